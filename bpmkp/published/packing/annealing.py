"""Greedy packing with simulated annealing (Lalonde, Côté and Gendron, §4.1).

The greedy fills the knapsacks from the smallest up. It takes the first item of a sequence that
fills the room exactly, or else the first that fits. The sequence starts by falling weight, and
annealing swaps two items at a time to lessen the weight that is left over.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.instance.features import PLAIN
from bpmkp.kernels.classical.annealing import Annealer
from bpmkp.packing.answer import UNDECIDED, Answer, Stage, Verdict
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline


@dataclass(frozen=True)
class Annealing(Stage):
    """The first stage: a greedy packer, and annealing on its order of the items."""

    swaps: int = 2500
    """The number of swaps is the published one."""
    steps_per_effort: int = 500_000
    """So many steps for each unit of effort stand in for the paper's limit in seconds."""

    features = PLAIN

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        items = np.argsort(-problem.weights, kind="stable")
        knapsacks = np.argsort(problem.capacities, kind="stable")
        deadline.metered()()
        annealer = Annealer(
            problem.weights[items], problem.capacities[knapsacks], seed, deadline.metered()
        )
        homes = annealer.pack(self.swaps, min(effort * self.steps_per_effort, 2**62))
        if homes is None:
            return UNDECIDED
        assignment = np.empty_like(homes)
        assignment[items] = knapsacks[homes]
        return Answer(Verdict.FITS, assignment)
