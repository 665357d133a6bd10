"""How the greedy comes to keep the rows on a whole plan, which its filling does not see.

After each plan, a broken row takes its poorest copies away, or demands the best of those that would
mend it. A row on knapsacks first makes them dearer, and then fewer.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bpmkp.common.arrays import Floats, Ints, Mask
from bpmkp.instance.plan import Plan
from bpmkp.instance.rows import Rows, Terms
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline

ROUNDS = 30
OPEN_ROUNDS = 4  # after these, no optional copy comes in that the last plan lacked
PRICED_ROUNDS = 8  # in these, the surcharge on a counted knapsack doubles
FIRST_SURCHARGE = 0.1  # of the mean cost


class Steering:
    """The quantities, demands, costs and counts that the next plan is made with."""

    def __init__(self, problem: TypedProblem, deadline: Deadline) -> None:
        self._problem, self._deadline, self._round = problem, deadline, 0
        self._most, self._least = problem.quantities.copy(), problem.needed.copy()
        self._costs, self._counts = problem.costs.copy(), problem.counts.copy()
        self._merits = problem.profits.max(axis=0, initial=0) / (problem.uses.sum(axis=(0, 2)) + 1)

    def stages(self) -> Iterator[TypedProblem]:
        """The problems to fill in turn: one of what is demanded, if that is a part of an item."""
        most, least = self._most, self._least
        problem = replace(self._problem, costs=self._costs, counts=self._counts)
        if ((least > 0) & (least < most)).any():
            yield replace(problem, quantities=least, required=least > 0)
        yield replace(problem, quantities=most, required=(least >= most) & (least > 0))

    def correct(self, plan: Plan) -> bool:
        """Learn from a plan. Say whether another is worth making."""
        problem, self._round = self._problem, self._round + 1
        taken, used = plan.taken(problem.num_items), plan.used(problem.num_types)
        for _ in problem.cuts(taken):
            self._deadline.check()
        before = [each.copy() for each in (self._most, self._least, self._costs, self._counts)]
        for rows in (problem.rows, problem.known_cuts.rows()):
            if rows is not None:
                self._mend(rows, taken, used)
        after = self._most, self._least, self._costs, self._counts
        if all(map(np.array_equal, before, after)) or self._round >= ROUNDS:
            return False
        if self._round >= OPEN_ROUNDS:
            self._most = np.minimum(self._most, np.maximum(taken, self._least))
        return True

    def _mend(self, rows: Rows, taken: Ints, used: Ints) -> None:
        excess = np.maximum(-rows.rooms(taken, used), 0)
        spare = np.maximum(taken - self._least, 0)
        dropped, excess = _shares(rows.items, 1, spare, self._merits, excess)
        self._most = np.where(dropped > 0, taken - dropped, self._most)
        self._spare_knapsacks(rows, excess, used)
        # What was taken away may come back if a row can be mended in no other way.
        unused = np.where(dropped > 0, 0, self._problem.quantities - np.maximum(taken, self._least))
        added, _ = _shares(rows.items, -1, unused, -self._merits - (self._most > taken), excess)
        self._least = np.where(added > 0, np.maximum(taken, self._least) + added, self._least)
        self._most = np.maximum(self._most, self._least)

    def _spare_knapsacks(self, rows: Rows, excess: Ints, used: Ints) -> None:
        problem, terms = self._problem, rows.types
        is_broken: Mask = excess[terms.rows.entries] > 0
        if not is_broken.any():
            return
        factors = np.bincount(terms.rows.owners, terms.factors * is_broken, problem.num_types)
        if self._least.any() and self._round <= PRICED_ROUNDS:
            surcharge = FIRST_SURCHARGE * 2**self._round * (problem.costs.mean() + 1)
            surcharges = np.minimum(surcharge * factors / factors.max(), 2.0**53)
            self._costs = problem.costs + np.ceil(surcharges).astype(np.int64)
            return
        closed, _ = _shares(terms, 1, used, problem.capacities[:, 0] / (factors + 1e-9), excess)
        self._counts = np.where(factors > 0, used - closed, self._counts)


def _shares(terms: Terms, sign: int, stock: Ints, ranks: Floats, excess: Ints) -> tuple[Ints, Ints]:
    """How much of each owner's stock ends the excess of the rows, and the excess that is left.

    Each row draws on the owners whose factor has this sign, those of the lowest rank first.
    """
    owners, rows, factors = terms.rows.owners, terms.rows.entries, sign * terms.factors
    kept = np.flatnonzero((factors > 0) & (excess[rows] > 0) & (stock[owners] > 0))
    kept = kept[np.lexsort((ranks[owners[kept]] / factors[kept], rows[kept]))]
    owners, rows, factors = owners[kept], rows[kept], factors[kept]
    amounts = factors * stock[owners].astype(np.float64)
    before = np.cumsum(amounts) - amounts
    lacking = excess[rows] - (before - before[np.searchsorted(rows, rows)])
    shares = np.zeros(len(stock), dtype=np.int64)
    np.maximum.at(
        shares, owners, np.clip(np.ceil(lacking / factors), 0, stock[owners]).astype(np.int64)
    )
    mended = np.bincount(rows, factors * shares[owners], len(excess)).astype(np.int64)
    return shares, np.maximum(excess - mended, 0)
