"""Rounding the pooled LP, which is nearly a solution where knapsacks are few and loads are long.

Each knapsack in turn takes its share of the copies that are left. The shares are rounded along the
items by rising size, carrying the remainder, so that the errors in count and in weight cancel. A
few copies then come out of each knapsack, and a search fills the room with the best that are left.
"""

import math
from dataclasses import dataclass

import numpy as np

from bpmkp.bounds.pooled.prices import Prices, pooled_solution
from bpmkp.common.arrays import Floats, Ints
from bpmkp.instance.plan import Plan
from bpmkp.kernels.knapsack.loads import LoadSearch
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import AnySearch, TypedSearch
from bpmkp.search.subsolver import Subsolver


@dataclass(frozen=True)
class RoundingParameters:
    """When the pooled LP is rounded, and how the last room is filled."""

    most_knapsacks: int = 64
    """At most so many knapsacks are rounded, since each type needs a pool of its own."""
    least_copies: int = 100
    """With fewer copies than this for each knapsack, rounding errors outweigh what the LP knows."""
    released: int = 4
    """So many copies come out of a knapsack that fits, to give the search a choice."""
    discounts: tuple[float, ...] = (0.9, 0, 0)
    """In each pass, this share of an item's dual comes off its profit. Without it, the first
    knapsack would take all the good items that rounding has left, whatever room they waste."""
    candidates: int = 300
    """The search chooses among so many items, those with the best gains."""
    steps: int = 300_000
    """One search gets so many steps."""


ROUNDING = RoundingParameters()


def _has_long_loads(search: AnySearch) -> bool:
    problem = search.typed.problem
    knapsacks, copies = int(problem.counts.sum()), int(problem.quantities.sum())
    return 0 < knapsacks <= min(ROUNDING.most_knapsacks, copies / ROUNDING.least_copies)


@Subsolver(
    "pooled-rounding", "costs cardinalities counts resources allowed matrices", when=_has_long_loads
)
def try_pooled_rounding(search: AnySearch) -> None:
    """Rounds the pooled LP, where the knapsacks are few and their loads are long."""
    typed = search.typed
    problem = typed.problem
    solution = pooled_solution(problem, typed.deadline)
    if solution is None:
        return
    contents, opened, prices = solution
    typed.tighten(math.floor(prices.bound))
    counts = np.rint(opened).astype(np.int64)
    types = np.repeat(np.arange(problem.num_types), counts)
    shares = contents[types] / np.maximum(opened, counts)[types, None]
    loads = _Loads(typed, types, _rounded(problem, shares), prices)
    for discount in ROUNDING.discounts:
        if typed.closed:
            return
        for knapsack in range(len(types)):
            loads.refill(knapsack, discount)
        typed.offer(loads.plan())


def _rounded(problem: TypedProblem, shares: Floats) -> Ints:
    """Whole copies for these shares, which are knapsacks by items in the order of their weight."""
    left, unshared = problem.quantities.copy(), problem.quantities.astype(np.float64)
    loads = np.zeros(shares.shape, dtype=np.int64)
    for load, share in zip(loads, shares, strict=True):
        wanted = left * np.minimum(1, share / np.maximum(unshared, 1e-9))
        load += np.minimum(left, np.diff(np.rint(np.cumsum(wanted)).astype(np.int64), prepend=0))
        left, unshared = left - load, unshared - share
    return loads


class _Loads:
    """The copies in each knapsack, which always fit it, and those that are left."""

    def __init__(self, search: TypedSearch, types: Ints, loads: Ints, prices: Prices) -> None:
        self._problem, self._deadline = search.problem, search.deadline
        self._types, self._loads, self._prices = types.tolist(), loads, prices
        self._rng = np.random.default_rng(search.seed())
        for kind, load in zip(self._types, loads, strict=True):
            while (self._room(kind, load) < 0).any():
                self._deadline.check()
                load -= self._sample(load)
        self._left = self._problem.quantities - loads.sum(axis=0)

    def plan(self) -> Plan:
        homes, items = np.nonzero(self._loads)
        used, loads = np.unique(homes, return_inverse=True)
        types = np.array(self._types, dtype=np.int64)[used]
        return Plan(types, np.ones_like(types), loads, items, self._loads[homes, items])

    def refill(self, knapsack: int, discount: float) -> None:
        """Trade a few copies for better ones, at their profits less this share of their duals."""
        problem, kind, load = self._problem, self._types[knapsack], self._loads[knapsack]
        released, profits = self._sample(load), problem.profits_in(kind)
        room, uses = self._room(kind, load - released), problem.uses_in(kind)
        most = np.minimum(self._left + released, problem.most_copies(kind))
        most = (
            np.where(uses > 0, room // np.maximum(uses, 1), most[:, None]).min(axis=1).clip(0, most)
        )
        gains = profits - (uses * self._prices.resources[kind]).sum(axis=1)
        items = np.flatnonzero(most)
        items = items[np.argsort(-gains[items], kind="stable")[: ROUNDING.candidates]]
        values = profits - discount * self._prices.items
        search = LoadSearch(uses[items], room, most[items], self._deadline.metered())
        found, _ = search.best(values[items], float((released * values).sum()), ROUNDING.steps)
        if found:
            change = np.bincount(items[found[0]], minlength=len(load)) - released
            load += change
            self._left -= change

    def _room(self, kind: int, load: Ints) -> Ints:
        return self._problem.capacities[kind] - load @ self._problem.uses_in(kind)

    def _sample(self, load: Ints) -> Ints:
        """A few of the load's copies, at random."""
        ends = np.cumsum(load)
        copies = self._rng.choice(ends[-1], min(ends[-1], ROUNDING.released), replace=False)
        return np.bincount(np.searchsorted(ends, copies, side="right"), minlength=len(load))
