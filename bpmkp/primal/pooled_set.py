"""The pooled optimum is a bound, and it is the optimum if its items can be packed."""

from dataclasses import dataclass

import numpy as np

from bpmkp.bounds.surrogate import Pooled, pooled_optimum
from bpmkp.common.arrays import Ints, stable_order
from bpmkp.instance.features import Feature
from bpmkp.kernels.knapsack.expanding_core import bounded_knapsack
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver

STEPS_PER_EFFORT = 100_000


@dataclass(frozen=True)
class PooledTryParameters:
    """How hard presolve looks for a pooled optimum that is easy to pack."""

    hard_items_each: int = 4
    """With more items to a knapsack any set packs, so a lighter one is not worth finding."""
    last_items: int = 4
    """The exact knapsack is left the room of so many of the heaviest items."""
    steps_per_item: int = 200
    """Whatever the effort, the knapsack may take a few times as long as sorting its items."""


POOLED = PooledTryParameters()


@Subsolver("pooled-set", "costs cardinalities required rule")
def try_pooled(search: Search, packer: Packer, effort: int) -> None:
    """Solves all knapsacks as one, which is a bound, and tries to pack that set of items."""
    problem = search.problem
    steps = STEPS_PER_EFFORT * effort + POOLED.steps_per_item * problem.num_items
    pooled = pooled_optimum(problem, search.deadline, steps)
    if pooled is None:
        search.close()
        return
    search.tighten(pooled.bound)
    if search.closed or pooled.value < search.target:
        return
    # The packer counts items against cardinalities and capacities before any stage runs.
    answer = packer.pack(search, _lighter(search, pooled, steps), pooled.knapsacks, effort)
    assignment = answer.assignment
    if assignment is not None and answer.verdict is not Verdict.FITS:
        from bpmkp.primal.top_up import top_up  # an easy instance ends without it

        assignment = top_up(problem, assignment, search.deadline)
    search.offer(assignment)


def _lighter(search: Search, pooled: Pooled, steps: int) -> Ints:
    """A lighter pooled optimum. Where profit is weight, optima abound, and one of many light items
    is the easiest to pack."""
    problem = search.problem
    profits, weights = problem.profits, problem.weights
    few = len(pooled.items) <= POOLED.hard_items_each * len(pooled.knapsacks)
    if not few or problem.features - {Feature.COSTS} or problem.totals.lightest == 0:
        return pooled.items
    ratios = profits / weights
    if ratios[ratios.argmax()] - ratios[ratios.argmin()] > 1e-12:
        return pooled.items
    capacity = sum(problem.capacities[pooled.knapsacks].tolist())
    order, reserve = stable_order(weights), POOLED.last_items * problem.totals.heaviest
    loads = weights[order].cumsum()
    count = loads.searchsorted(capacity - reserve)
    light, rest = order[:count], order[count:]
    room = capacity - (int(loads[count - 1]) if count else 0)
    chosen, _ = bounded_knapsack(profits[rest], weights[rest], room, steps, search.deadline.check)
    items = np.concatenate((light, rest[chosen]))
    items.sort()
    return items if profits[items].sum() >= profits[pooled.items].sum() else pooled.items
