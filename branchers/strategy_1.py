"""Strategy 1 of Yamada and Takeoka, §4: by falling c_i / f_i, and y_i = 0 first."""

import math
from collections.abc import Sequence

from bpmkp import Candidate
from bpmkp.branchers.knapsack_rule import KnapsackRule


class Strategy1(KnapsackRule):
    """The knapsack with the most capacity for its cost, closed first."""

    label = "strategy-1"

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        return max(candidates, key=self._capacity_per_cost)

    def first_value(self, candidate: Candidate) -> int:
        return 0

    def _capacity_per_cost(self, candidate: Candidate) -> float:
        cost = self.instance.costs[candidate.knapsack]
        return float(self.instance.capacities[candidate.knapsack] / cost) if cost else math.inf
