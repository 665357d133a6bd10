"""Strategy 1 of Yamada and Takeoka, §4: by falling c_i / f_i, and y_i = 0 first."""

from collections.abc import Sequence

from bpmkp.branchers.knapsack_rule import KnapsackRule
from bpmkp.tree.node import Candidate


class Strategy1(KnapsackRule):
    """The knapsack with the most capacity for its cost, closed first."""

    label = "strategy-1"

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        return max(candidates, key=self._capacity_per_cost)

    def first_value(self, candidate: Candidate) -> int:
        return 0

    def _capacity_per_cost(self, candidate: Candidate) -> float:
        assert self.node is not None
        problem, knapsack = self.node.master.search.problem, self.position(candidate)
        return float(problem.capacities[knapsack] / problem.costs[knapsack])
