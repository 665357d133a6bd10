"""The pooled optimum is a bound, and it is the optimum if its items can be packed."""

import numpy as np

from bpmkp.bounds.surrogate import Pooled, pooled_optimum
from bpmkp.kernels.knapsack import bounded_knapsack
from bpmkp.model.arrays import Ints
from bpmkp.model.problem import Feature
from bpmkp.model.search import Search
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer
from bpmkp.packing.top_up import top_up

STEPS_PER_EFFORT = 100_000
FEW_ITEMS = 4  # to a knapsack; with more, any set packs
LAST_ITEMS = 4  # the room, in heaviest items, that is left to the exact knapsack
STEPS_PER_ITEM = 200
"""Whatever the effort, the knapsack may take a few times as long as sorting its items."""


def try_pooled(search: Search, packer: Packer, effort: int) -> None:
    problem = search.problem
    steps = STEPS_PER_EFFORT * effort + STEPS_PER_ITEM * problem.num_items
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
        assignment = top_up(problem, assignment, search.deadline)
    search.offer(assignment)


def _lighter(search: Search, pooled: Pooled, steps: int) -> Ints:
    """Where profit is weight, optima abound, and one of many light items is the easiest to pack."""
    problem = search.problem
    profits, weights = problem.profits, problem.weights
    few = len(pooled.items) <= FEW_ITEMS * len(pooled.knapsacks)
    if not few or problem.features - {Feature.COSTS} or weights.min() == 0:
        return pooled.items
    if np.ptp(profits / weights) > 1e-12:
        return pooled.items
    capacity = int(problem.capacities[pooled.knapsacks].sum())
    order = np.argsort(weights, kind="stable")
    count = np.searchsorted(np.cumsum(weights[order]), capacity - LAST_ITEMS * weights.max())
    light, rest = order[:count], order[count:]
    room = capacity - int(weights[light].sum())
    chosen, _ = bounded_knapsack(profits[rest], weights[rest], room, steps, search.deadline.check)
    items = np.sort(np.append(light, rest[chosen]))
    return items if profits[items].sum() >= profits[pooled.items].sum() else pooled.items
