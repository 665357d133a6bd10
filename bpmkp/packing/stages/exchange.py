"""The exchange search as a stage: it finds packings where knapsacks hold three items or more."""

import numpy as np

from bpmkp.kernels.exchange import Exchange
from bpmkp.model.arrays import UNPACKED
from bpmkp.model.deadline import Deadline
from bpmkp.model.problem import Feature, Problem
from bpmkp.packing.answer import UNDECIDED, Answer, Verdict

STEPS_PER_EFFORT = 900_000  # its share shrinks as the effort grows: it succeeds soon or never
FEW_ITEMS = 2.2  # to a knapsack; with fewer it rarely succeeds
SPARSE_DIVISOR = 5
MANY_COUNTED = 4  # items to a knapsack; with more, rebalancing deals better with cardinalities


class ExchangeSearch:
    features = frozenset({Feature.CARDINALITIES})

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        counted = Feature.CARDINALITIES in problem.features
        if problem.num_knapsacks < 2 or (
            counted and problem.num_items > MANY_COUNTED * problem.num_knapsacks
        ):
            return UNDECIDED
        order = np.argsort(problem.capacities, kind="stable")
        search = Exchange(
            problem.weights,
            problem.capacities[order],
            problem.cardinalities[order],
            counted,
            seed,
        )
        sparse = problem.num_items < FEW_ITEMS * problem.num_knapsacks
        steps = int(STEPS_PER_EFFORT * effort**0.5 / (SPARSE_DIVISOR if sparse else 1))
        fits, homes = search.run(steps, deadline.check)
        return Answer(
            Verdict.FITS if fits else Verdict.UNDECIDED, np.append(order, UNPACKED)[homes]
        )
