"""Dominance: some optimum takes, with each item or knapsack, all that dominate it.

An item dominates one that is no lighter and no more profitable (Lalonde, Côté and Gendron, §3.7).
A knapsack dominates one that is no larger, no cheaper and takes no more items (Yamada and Takeoka,
§4). Ties go by index. In both cases an exchange keeps a solution and loses nothing.

Sorted by the first key, a dominates b if it comes earlier and its rank and level are at least as
high. So a running maximum over those fixed to 0 finds all that they dominate.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import Floats, Ints, Mask
from bpmkp.instance.features import Feature
from bpmkp.problem.listed import Problem, Shortcut

_LOWEST = np.iinfo(np.int64).min


@dataclass(frozen=True, eq=False)
class Dominance:
    """A dominance order among items or among knapsacks."""

    order: Ints
    """These items or knapsacks take part. The other fields are in this order."""
    ranks: Ints
    levels: Ints | None = None
    """The levels are a third key to compare by. Each of their values costs one more pass."""

    @classmethod
    def of_items(cls, problem: Problem) -> "Dominance":
        """The order among optional items, or among copies only if a rule tells items apart."""
        if problem.supports(Shortcut.LIGHTER_ITEMS):
            order, ranks = np.lexsort((-problem.profits, problem.weights)), problem.profits
        else:
            order, ranks = np.argsort(problem.item_ids, kind="stable"), problem.item_ids
        order = order[~problem.required[order]]
        return cls(order, ranks[order])

    @classmethod
    def of_knapsacks(cls, problem: Problem) -> "Dominance":
        """The order among knapsacks, which is empty under a rule that tells them apart."""
        limits = problem.most_items
        order = np.lexsort((-limits, problem.costs, -problem.capacities))
        if not problem.supports(Shortcut.ALIKE_KNAPSACKS):
            order = order[:0]
        levels = limits[order] if Feature.CARDINALITIES in problem.features else None
        return cls(order, -problem.costs[order], levels)

    def propagate(self, lower: Floats, upper: Floats) -> bool:
        """Close the 0/1 bounds under the order, in place. False if they contradict it."""
        out = _dominated(upper[self.order] < 0.5, self.ranks, self.levels)
        backwards = self.order[::-1]
        levels = None if self.levels is None else -self.levels[::-1]
        taken = _dominated(lower[backwards] > 0.5, -self.ranks[::-1], levels)
        upper[self.order[out]] = 0
        lower[backwards[taken]] = 1
        return not (lower > upper + 0.5).any()


def _dominated(sources: Mask, ranks: Ints, levels: Ints | None) -> Mask:
    """The sources, and all that one of them dominates."""
    if levels is None:
        return ranks <= np.maximum.accumulate(np.where(sources, ranks, _LOWEST))
    reached = sources.copy()
    for level in np.unique(levels[sources]):
        reached |= _dominated(sources & (levels == level), ranks, None) & (levels <= level)
    return reached
