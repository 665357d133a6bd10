"""The aggregate knapsack P0 (Lalonde, Côté and Gendron, §3.3) holds too much for a table.

It is solved by the expanding core instead, on values rounded up to integers, so that the result
bounds the true optimum.
"""

import numpy as np

from bpmkp import Pricer
from bpmkp.plugins import Feature, Floats, Priced, TypedProblem, bounded_knapsack, unchecked

TOTAL_VALUE = 2.0**50  # the values are rounded up to integers of this sum
STEPS_PER_EFFORT = 20_000
MOST_COPIES = 10**7  # the expanding core lists each
WEIGHT_ALONE = frozenset({Feature.COSTS, Feature.REQUIRED, Feature.COUNTS})


class Aggregate(Pricer):
    """Prices one large knapsack at a time, such as the aggregate of all."""

    @unchecked
    def price(
        self, subproblem: TypedProblem, values: Floats, floors: Floats, effort: float
    ) -> list[Priced]:
        if subproblem.features - WEIGHT_ALONE or subproblem.quantities.sum() > MOST_COPIES:
            return super().price(subproblem, values, floors, effort)
        return [
            self._price(subproblem, capacity, values[kind % len(values)], effort)
            for kind, capacity in enumerate(subproblem.capacities[:, 0].tolist())
        ]

    def _price(self, problem: TypedProblem, capacity: int, values: Floats, effort: float) -> Priced:
        copies = np.repeat(np.arange(len(values)), problem.quantities * (values > 0))
        scale = TOTAL_VALUE / max(values[copies].sum(), 1e-200)
        profits = np.ceil(values[copies] * scale).astype(np.int64)
        steps = int(min(effort * STEPS_PER_EFFORT, 2**62))
        weights, check = problem.uses[0, copies, 0], self.deadline.check
        chosen, bound = bounded_knapsack(profits, weights, capacity, steps, check)
        spent = effort if profits @ chosen < bound else 0
        return Priced([copies[chosen].tolist()], bound / scale * (1 + 2.0**-50), spent)
