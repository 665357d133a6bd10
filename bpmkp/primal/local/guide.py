"""The pooled LP's prices, as the scales that the local search measures by."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bpmkp.bounds.pooled.prices import Prices
from bpmkp.common.arrays import Floats, Ints
from bpmkp.problem.typed import TypedProblem

FLOOR = 0.05  # of the worth, in every resource's price: one that does not bind still takes room
REGRETS_PER_WORTH = 5  # a copy's regret is what it loses in its second-best type


@dataclass(frozen=True, eq=False)
class Scales:
    """What things are worth in one problem, in its unit of profit."""

    prices: Floats
    """These are the LP's prices, by type and resource."""
    units: Floats
    """At its price here, a typical copy's use of each resource is worth as much as the copy."""
    gains: Floats
    """An item gains its profit less the price of what it uses, where that is best."""
    worth: float
    """A typical copy that is packed is worth this much."""

    @classmethod
    def of(cls, problem: TypedProblem, lp: Prices) -> "Scales":
        likely = problem.required | (lp.gains >= -1e-6 * np.abs(problem.profits).max())
        copies = problem.quantities * (likely if likely.any() else 1.0)
        use = copies @ problem.uses.mean(axis=0) / copies.sum()
        worth = float(use @ lp.resources.mean(axis=0))
        optional = problem.profits.max(axis=0)[likely & ~problem.required]
        if len(optional):
            worth = max(worth, float(np.median(optional)) / 2)
        worth = worth or float(problem.profits.std(axis=0).mean() or problem.costs.mean() or 1)
        return cls(lp.resources, worth / np.where(use > 0, use, 1), lp.gains, worth)

    @property
    def full_prices(self) -> Floats:
        """The prices, with none at 0."""
        return self.prices + FLOOR * self.units


class Guide(NamedTuple):
    """The scales for one part, whose knapsacks and copies it numbers."""

    prices: Floats
    """The prices are by knapsack and resource."""
    units: Floats
    worth: float
    """Temperatures are shares of this worth."""
    favourites: Ints
    """Each copy has here some knapsacks that suit it. The whole table may be empty."""
    suitors: Ints
    """Each knapsack has here the copies that it suits. The whole table may be empty."""


def regret_worth(gains: Floats) -> float:
    """The worth under matrices, from what a copy loses in its second-best type. 0 if unknown."""
    if len(gains) < 2:
        return 0
    second, best = np.partition(gains, len(gains) - 2, axis=0)[-2:]
    choice = second > -np.inf
    return REGRETS_PER_WORTH * float((best[choice] - second[choice]).sum() / max(choice.sum(), 1))
