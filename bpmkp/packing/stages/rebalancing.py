"""The stage for knapsacks that hold many items and have a limit on their count."""

from dataclasses import dataclass

import numpy as np

from bpmkp.instance.features import Feature
from bpmkp.kernels.local.rebalance import Rebalance
from bpmkp.packing.answer import Answer, Stage, Verdict
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline


@dataclass(frozen=True)
class Rebalancing(Stage):
    """Annealing on the overload, among packings that keep to the cardinalities."""

    moves_per_effort: int = 30_000
    """The moves are this times the effort's square root, since the search succeeds soon or
    never."""
    moves_per_item: int = 500
    """Each item gets so many moves whatever the effort, so that a large problem has the time to
    cool."""

    _name = "rebalancing"
    features = frozenset({Feature.CARDINALITIES})

    def _suits(self, problem: Problem, effort: int) -> bool:
        is_counted = Feature.CARDINALITIES in problem.features
        return is_counted and problem.most_items.sum() >= problem.num_items

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        limits = problem.most_items
        # To start, the heaviest items go to the knapsacks with the most capacity for each place.
        order = np.argsort(-problem.capacities / np.maximum(limits, 1), kind="stable")
        ends = np.cumsum(limits[order])
        start = np.empty(problem.num_items, dtype=np.int64)
        places = np.searchsorted(ends, np.arange(problem.num_items), side="right")
        start[np.argsort(-problem.weights, kind="stable")] = order[places]
        search = Rebalance(problem.weights, problem.capacities, limits, start, seed)
        moves = int(self.moves_per_effort * effort**0.5) + self.moves_per_item * problem.num_items
        fits, assignment = search.run(moves, deadline.metered())
        return Answer(Verdict.FITS if fits else Verdict.UNDECIDED, assignment)
