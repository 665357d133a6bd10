"""The exchange search as a stage: it finds packings where knapsacks hold three items or more."""

from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import UNPACKED
from bpmkp.instance.features import Feature
from bpmkp.kernels.local.exchange import Exchange
from bpmkp.packing.answer import Answer, Stage, Verdict
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline


@dataclass(frozen=True)
class ExchangeSearch(Stage):
    """A local search that exchanges a few items between a knapsack and those left over."""

    steps_per_effort: int = 1_600_000
    """The steps are this times the effort's fourth root, since the search succeeds soon or
    never."""
    sparse_items_each: float = 2.2
    """With fewer items to a knapsack a problem is sparse, and the search rarely succeeds."""
    sparse_divisor: int = 5
    """On a sparse problem, the steps are divided by this."""
    most_counted_each: int = 4
    """With more items to a knapsack, rebalancing deals better with cardinalities."""

    _name = "exchange"
    features = frozenset({Feature.CARDINALITIES})

    def _suits(self, problem: Problem, effort: int) -> bool:
        is_long = problem.num_items > self.most_counted_each * problem.num_knapsacks
        is_counted = Feature.CARDINALITIES in problem.features
        return problem.num_knapsacks > 1 and not (is_counted and is_long)

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        counted = Feature.CARDINALITIES in problem.features
        order = np.argsort(problem.capacities, kind="stable")
        search = Exchange(
            problem.weights,
            problem.capacities[order],
            problem.cardinalities[order],
            counted,
            seed,
        )
        sparse = problem.num_items < self.sparse_items_each * problem.num_knapsacks
        steps = int(self.steps_per_effort * effort**0.25 / (self.sparse_divisor if sparse else 1))
        fits, homes = search.run(steps, deadline.metered())
        return Answer(
            Verdict.FITS if fits else Verdict.UNDECIDED, np.append(order, UNPACKED)[homes]
        )
