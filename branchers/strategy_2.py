"""Strategy 2 of Yamada and Takeoka, §4: by rising |η_i|, and against the sign of η_i first.

η_i = λ c_i − f_i is what opening knapsack i adds to the Lagrangian bound.
"""

from collections.abc import Sequence

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.branchers.knapsack_rule import KnapsackRule
from bpmkp.model.arrays import Floats
from bpmkp.model.problem import Problem
from bpmkp.tree.node import Candidate


class Strategy2(KnapsackRule):
    """The knapsack that the Lagrangian bound is least sure of, against its verdict first."""

    label = "strategy-2"
    _known: tuple[Problem, Floats] | None = None

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        return min(candidates, key=lambda each: abs(self._gain(each)))

    def first_value(self, candidate: Candidate) -> int:
        return int(self._gain(candidate) <= 0)

    def _gain(self, candidate: Candidate) -> float:
        assert self.node is not None
        problem = self.node.master.search.problem
        if self._known is None or self._known[0] is not problem:
            self._known = problem, lagrangian(problem).knapsack_gains
        return float(self._known[1][self.position(candidate)])
