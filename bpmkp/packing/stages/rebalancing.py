"""The stage for knapsacks that hold many items and have a limit on their count."""

import numpy as np

from bpmkp.kernels.rebalance import Rebalance
from bpmkp.model.deadline import Deadline
from bpmkp.model.problem import Feature, Problem
from bpmkp.packing.answer import UNDECIDED, Answer, Verdict

MOVES_PER_EFFORT = 30_000  # its share shrinks as the effort grows
MOVES_PER_ITEM = 500


class Rebalancing:
    features = frozenset({Feature.CARDINALITIES})

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        limits = problem.most_items
        if Feature.CARDINALITIES not in problem.features or limits.sum() < problem.num_items:
            return UNDECIDED
        # To start, the heaviest items go to the knapsacks with the most capacity for each place.
        order = np.argsort(-problem.capacities / np.maximum(limits, 1), kind="stable")
        ends = np.cumsum(limits[order])
        start = np.empty(problem.num_items, dtype=np.int64)
        places = np.searchsorted(ends, np.arange(problem.num_items), side="right")
        start[np.argsort(-problem.weights, kind="stable")] = order[places]
        search = Rebalance(problem.weights, problem.capacities, limits, start, seed)
        moves = int(MOVES_PER_EFFORT * effort**0.5) + MOVES_PER_ITEM * problem.num_items
        fits, assignment = search.run(moves, deadline.check)
        return Answer(Verdict.FITS if fits else Verdict.UNDECIDED, assignment)
