"""The *core* of a pooled LP: the items whose reduced costs leave them in doubt.

The other items are fixed as the LP has them. What is left is one small knapsack under rows, which
SCIP solves far sooner than the whole.
"""

from typing import NamedTuple

import numpy as np

from bpmkp.bounds.pooled.pools import Pool
from bpmkp.common.arrays import Floats, Ints
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan
from bpmkp.instance.rows import Rows, Terms
from bpmkp.problem.typed import TypedProblem

NO_GAIN = 1e-7  # of the largest profit


class Core(NamedTuple):
    """One knapsack that has the room of all, and the items that are free to go into it."""

    problem: TypedProblem
    items: Ints
    fixed: Ints
    """For each item of the whole, so many copies are taken in any case."""
    offset: int
    is_whole: bool
    """Whether it has every item that the bounds leave free, so that its bound holds for all."""

    def taken(self, plan: Plan) -> Ints:
        """The copies of each item of the whole that one of its plans stands for."""
        taken = self.fixed.copy()
        taken[self.items] += plan.taken(len(self.items))
        return taken


def core_of(
    whole: TypedProblem, bounds: tuple[Floats, Floats], gains: Floats, size: int
) -> Core | None:
    """With so many items beside those of no reduced cost. None if the others do not fit.

    `bounds` are the fewest and the most copies of each item in any better solution.
    """
    pool = Pool.of(whole, np.flatnonzero(whole.counts))
    lower, upper = (np.rint(each).astype(np.int64) for each in bounds)
    doubts = np.where(lower < upper, np.abs(gains), np.inf)
    ranked = np.sort(doubts[doubts > NO_GAIN * np.abs(pool.profits).max()])
    is_free = (doubts < np.inf) & (doubts <= (ranked[size] if size < len(ranked) else np.inf))
    items, fixed = np.flatnonzero(is_free), np.where(is_free | (gains < 0), lower, upper)
    left, uses = (upper - lower)[items], pool.uses[items]
    rooms = whole.counts[pool.types].astype(object) @ pool.capacities - fixed @ pool.uses
    if len(items) == 0 or (rooms < 0).any():
        return None
    one, rows = np.ones(1, dtype=np.int64), _rows_left(whole, fixed, items)
    problem = TypedProblem(
        profits=pool.profits[None, items],
        uses=uses[None],
        quantities=left,
        required=np.zeros(len(items), dtype=np.bool_),
        item_ids=whole.item_ids[items],
        capacities=np.minimum(rooms, left @ uses).astype(np.int64)[None],
        costs=0 * one,
        counts=one,
        knapsack_ids=0 * one,
        further_rules={"conditions": rows},
    )
    is_whole = bool((is_free | (lower == upper)).all())
    return Core(problem, items, fixed, int(pool.profits @ fixed), is_whole)


def _rows_left(whole: TypedProblem, fixed: Ints, items: Ints) -> Rows | None:
    """The conditions and the cuts, as far as they still speak of these items or are broken."""
    if (rows := whole.conditions_and_cuts()) is None:
        return None
    rooms, terms = rows.rooms(fixed, 0 * whole.counts), rows.items.select(items)
    kept = np.union1d(terms.rows.entries, np.flatnonzero(rooms < 0))
    places = Lists(np.searchsorted(kept, terms.rows.entries), terms.rows.lengths)
    return Rows(Terms(places, terms.factors), Terms.none(1), rooms[kept])
