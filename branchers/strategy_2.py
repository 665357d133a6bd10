"""Strategy 2 of Yamada and Takeoka, §4: by rising |η_i|, and against the sign of η_i first.

η_i = λ c_i − f_i is what opening knapsack i adds to the Lagrangian bound. A typed problem may
have several resources, so there the node's reduced profit stands in for it.
"""

from collections.abc import Sequence

from bpmkp import Candidate
from bpmkp.branchers.knapsack_rule import KnapsackRule
from bpmkp.plugins import Problem, lagrangian


class Strategy2(KnapsackRule):
    """The knapsack that the Lagrangian bound is least sure of, against its verdict first."""

    label = "strategy-2"
    _known: tuple[Problem, dict[int | None, float]] | None = None

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        return min(candidates, key=lambda each: abs(self._gain(each)))

    def first_value(self, candidate: Candidate) -> int:
        return int(self._gain(candidate) <= 0)

    def _gain(self, candidate: Candidate) -> float:
        assert self.node is not None
        problem = self.node.search.problem
        if not isinstance(problem, Problem):
            return self.node.loss(candidate, 0) - self.node.loss(candidate, 1)
        if self._known is None or self._known[0] is not problem:
            gains = lagrangian(problem).knapsack_gains.tolist()
            self._known = problem, dict(zip(problem.knapsack_ids.tolist(), gains, strict=True))
        return self._known[1].get(candidate.knapsack, 0.0)
