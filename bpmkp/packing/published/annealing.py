"""Greedy packing with simulated annealing (Lalonde, Côté and Gendron, §4.1).

The greedy fills the knapsacks from the smallest up. It takes the first item of a sequence that
fills the room exactly, or else the first that fits. The sequence starts by falling weight, and
annealing swaps two items at a time to lessen the weight that is left over.
"""

import numpy as np

from bpmkp.kernels.annealing import Annealer
from bpmkp.model.deadline import Deadline
from bpmkp.model.problem import PLAIN, Problem
from bpmkp.packing.answer import UNDECIDED, Answer, Verdict

SWAPS = 2500  # as published
STEPS_PER_EFFORT = 500_000


class Annealing:
    features = PLAIN

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        items = np.argsort(-problem.weights, kind="stable")
        knapsacks = np.argsort(problem.capacities, kind="stable")
        deadline.check()
        annealer = Annealer(
            problem.weights[items], problem.capacities[knapsacks], seed, deadline.check
        )
        homes = annealer.pack(SWAPS, min(effort * STEPS_PER_EFFORT, 2**62))
        if homes is None:
            return UNDECIDED
        assignment = np.empty_like(homes)
        assignment[items] = knapsacks[homes]
        return Answer(Verdict.FITS, assignment)
