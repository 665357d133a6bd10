"""Packing by one subset sum for each knapsack, from the smallest up (after Pisinger, 1999).

Each knapsack may waste a share of the slack, and the largest takes what is left. One that holds
many items is first filled at random, so that only its last few items need an exact search. Heavy
items go early, since light ones make more sums for the last knapsacks. If items are left
over, they are split anew with those of a few knapsacks.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import UNPACKED, stable_order
from bpmkp.instance.features import PLAIN
from bpmkp.kernels.common.passes import renumber
from bpmkp.kernels.knapsack.subset_sum import split
from bpmkp.packing.answer import Answer, Stage, Verdict
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline


@dataclass(frozen=True)
class Split(Stage):
    """Fills one knapsack after another by subset sums."""

    repairs: int = 30
    """So many repairs are made, and one more for each knapsack. A set that needs more is better
    left to the other stages."""
    steps_per_effort: int = 100_000
    """So many steps take about a millisecond."""

    _name = "split"
    features = PLAIN

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        """Fill the knapsacks and then repair. The first pass is finished whatever the effort."""
        # Equal weights must keep their order, or the packing would depend on the processor.
        items = stable_order(problem.weights)
        knapsacks = stable_order(problem.capacities)
        homes = split(
            problem.weights[items],
            problem.capacities[knapsacks],
            self.repairs + problem.num_knapsacks,
            effort * self.steps_per_effort,
            seed,
            deadline.metered(),
        )
        assignment = np.empty(len(homes), dtype=np.int64)
        renumber(homes, items, knapsacks, assignment)
        return Answer(
            Verdict.UNDECIDED if homes[homes.argmin()] == UNPACKED else Verdict.FITS, assignment
        )
