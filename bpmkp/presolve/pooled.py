"""The pooled optimum is a bound, and it is the optimum if its items can be packed."""

from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.model.search import Search
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer
from bpmkp.packing.top_up import top_up

STEPS_PER_EFFORT = 100_000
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
    answer = packer.pack(search, pooled.items, pooled.knapsacks, effort)
    assignment = answer.assignment
    if assignment is not None and answer.verdict is not Verdict.FITS and problem.rule is None:
        assignment = top_up(problem, assignment, search.deadline)
    search.offer(assignment)
