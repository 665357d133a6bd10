"""The exchange search as a stage: it finds packings where knapsacks hold three items or more."""

import numpy as np

from bpmkp.kernels.exchange import Exchange
from bpmkp.model.arrays import UNPACKED
from bpmkp.model.deadline import Deadline
from bpmkp.model.problem import Feature, Problem
from bpmkp.packing.answer import UNDECIDED, Answer, Verdict

STEPS_PER_EFFORT = 400_000


class ExchangeSearch:
    can_refute = False
    features = frozenset({Feature.CARDINALITIES})

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        if problem.num_knapsacks < 2:
            return UNDECIDED
        order = np.argsort(problem.capacities, kind="stable")
        search = Exchange(
            problem.weights,
            problem.capacities[order],
            problem.cardinalities[order],
            Feature.CARDINALITIES in problem.features,
            seed,
        )
        fits, homes = search.run(effort * STEPS_PER_EFFORT, deadline.check)
        return Answer(
            Verdict.FITS if fits else Verdict.UNDECIDED, np.append(order, UNPACKED)[homes]
        )
