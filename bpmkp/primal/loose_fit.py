"""A good first solution: the pooled optimum with some room to spare, which is easy to pack."""

from dataclasses import dataclass, replace

from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver


@dataclass(frozen=True)
class LooseFitParameters:
    """Which loose fits are tried."""

    margins: tuple[float, ...] = (2e-3, 6e-4, 2e-4, 6e-5, 2e-5, 6e-6)
    """These shares of each capacity are spared in turn, from the easiest to the most valuable."""
    fewest_items_each: float = 2.2
    """With fewer items to a knapsack, the pooled optimum is far from fitting."""
    knapsack_steps: int = 200_000
    """Solving the pooled knapsack gets so many steps, a few milliseconds, since no bound is
    wanted."""


LOOSE_FIT = LooseFitParameters()


@Subsolver("loose-fit", "costs cardinalities required")
def try_loose_fits(search: Search, packer: Packer, effort: int) -> None:
    """Packs the pooled optimum with less and less room to spare, for as long as that works."""
    problem = search.problem
    for margin in LOOSE_FIT.margins:
        spared = (problem.capacities * margin).astype(problem.capacities.dtype)
        smaller = replace(problem, capacities=problem.capacities - spared)
        pooled = (
            pooled_optimum(smaller, search.deadline, LOOSE_FIT.knapsack_steps)
            if spared.any()
            else None
        )
        if pooled is None or len(pooled.items) < LOOSE_FIT.fewest_items_each * len(
            pooled.knapsacks
        ):
            return
        if pooled.value >= search.target:
            answer = packer.pack(search, pooled.items, pooled.knapsacks, effort)
            search.offer(answer.assignment)
            if answer.verdict is not Verdict.FITS:
                return
