"""The packer as a turn, where every item is required and only the knapsacks are to choose."""

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.plan import Plan
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer
from bpmkp.problem.listed import Problem
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import TypedSearch
from bpmkp.search.subsolver import Subsolver

MOST_COPIES = 5000  # the packer lists every copy


class Packing:
    """A search that asks whether the items fit the knapsacks that the bound would pay for.

    At most one type may have a cost. Among several, the tree has to choose.
    """

    def __init__(self, search: TypedSearch, packer: Packer) -> None:
        self.search, self._packer, problem = search, packer, search.problem
        self._applies = bool(
            problem.required.all()
            and problem.quantities.sum() <= MOST_COPIES
            and np.count_nonzero(problem.costs) <= 1
        )
        self._listing: _Listing | None = None

    @Subsolver("packing", "costs counts required", when=lambda self: self._applies)
    def run(self, effort: int) -> None:
        """Asks the packer whether all items fit the knapsacks that the bound would pay for."""
        search, problem = self.search, self.search.problem
        counts, costly = problem.counts.copy(), np.flatnonzero(problem.costs)
        profit = int(problem.profits[0] @ problem.quantities)
        paid_for = (profit - search.bound) // problem.costs[costly]
        counts[costly] = np.minimum(counts[costly], paid_for)
        if counts.sum() > MOST_COPIES or self._pack(counts, effort) is not Verdict.DOES_NOT_FIT:
            return
        if (counts == problem.counts).all():
            search.close()
        else:
            search.tighten(profit - int(problem.costs @ counts) - 1)

    def _pack(self, counts: Ints, effort: int) -> Verdict:
        """Whether all items fit so many knapsacks of each type. If they do, that is offered."""
        search = self.search
        if self._listing is None or (self._listing.counts != counts).any():
            self._listing = _Listing(search.problem, counts)
        listing = self._listing
        answer = self._packer.check(search, listing.problem, effort)
        if answer.assignment is not None:
            plan = Plan.from_homes(listing.types, listing.items, answer.assignment)
            if not search.offer(plan):
                search.hints.append(plan)
        return answer.verdict


class _Listing:
    """Every copy and so many knapsacks of each type, as the listed problem that a packer takes."""

    def __init__(self, whole: TypedProblem, counts: Ints) -> None:
        self.counts = counts
        self.items = items = np.repeat(np.arange(whole.num_items), whole.quantities)
        self.types = types = np.repeat(np.arange(whole.num_types), counts)
        self.problem = Problem(
            profits=0 * items,
            weights=whole.uses[0, items, 0],
            required=whole.required[items],
            item_ids=whole.item_ids[items],
            capacities=whole.capacities[types, 0],
            costs=0 * types,
            cardinalities=np.full(len(types), len(items)),
            knapsack_ids=whole.knapsack_ids[types],
        )
