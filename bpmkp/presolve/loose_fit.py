"""A good first solution: the pooled optimum with some room to spare, which is easy to pack."""

from dataclasses import replace

from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.model.search import Search
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer

MARGINS = (2e-3, 4e-4, 8e-5, 16e-6)  # of each capacity
FEWEST_ITEMS_EACH = 2.2  # with fewer, the pooled optimum is far from fitting
KNAPSACK_STEPS = 200_000


def try_loose_fits(search: Search, packer: Packer, effort: int) -> None:
    """Spare less and less room, for as long as the items can be packed."""
    problem = search.problem
    for margin in MARGINS if problem.rule is None else ():
        spared = (problem.capacities * margin).astype(problem.capacities.dtype)
        smaller = replace(problem, capacities=problem.capacities - spared)
        pooled = pooled_optimum(smaller, search.deadline, KNAPSACK_STEPS) if spared.any() else None
        if pooled is None or len(pooled.items) < FEWEST_ITEMS_EACH * len(pooled.knapsacks):
            return
        if pooled.value >= search.target:
            answer = packer.pack(search, pooled.items, pooled.knapsacks, effort)
            search.offer(answer.assignment)
            if answer.verdict is not Verdict.FITS:
                return
