"""The packer as a turn, where every item is required and only the knapsacks are to choose."""

import numpy as np

from bpmkp.model.arrays import Ints
from bpmkp.model.plan import Plan
from bpmkp.model.problem import Feature, Problem
from bpmkp.model.search import TypedSearch
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer

MOST_COPIES = 5000  # the packer lists every copy


class Packing:
    """A search that asks whether the items fit the knapsacks that the bound would pay for."""

    def __init__(self, search: TypedSearch, packer: Packer) -> None:
        self.search, self.packer, problem = search, packer, search.problem
        self.applies = bool(
            problem.features <= {Feature.COSTS, Feature.COUNTS, Feature.REQUIRED}
            and problem.required.all()
            and problem.quantities.sum() <= MOST_COPIES
        )

    def run(self, effort: int) -> None:
        """With several types that have a cost, the tree has to choose among them."""
        search, problem = self.search, self.search.problem
        costly = np.flatnonzero(problem.costs)
        if self.applies and len(costly) <= 1 and not search.closed:
            counts, bound = problem.counts.copy(), search.bound
            profit = int(problem.profits[0] @ problem.quantities)
            counts[costly] = np.minimum(counts[costly], (profit - bound) // problem.costs[costly])
            if self.verdict(counts, effort) is Verdict.DOES_NOT_FIT:
                is_all = (counts == problem.counts).all()
                search.tighten(search.value if is_all else profit - int(problem.costs @ counts) - 1)

    def verdict(self, counts: Ints, effort: int) -> Verdict:
        """Whether all items fit so many knapsacks of each type. If they do, that is offered."""
        search, problem = self.search, self.search.problem
        if not self.applies or counts.sum() > MOST_COPIES:
            return Verdict.UNDECIDED
        items = np.repeat(np.arange(problem.num_items), problem.quantities)
        types = np.repeat(np.arange(problem.num_types), counts)
        listed = Problem(
            profits=0 * items,
            weights=problem.uses[0, items, 0],
            required=problem.required[items],
            item_ids=problem.item_ids[items],
            capacities=problem.capacities[types, 0],
            costs=0 * types,
            cardinalities=np.full(len(types), len(items)),
            knapsack_ids=problem.knapsack_ids[types],
        )
        answer = self.packer.check(search, listed, effort)
        if answer.assignment is not None:
            plan = Plan.from_homes(types, items, answer.assignment)
            if not search.offer(plan):
                search.hints.append(plan)
        return answer.verdict
