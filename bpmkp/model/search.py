"""The state that all steps of a solve share: the best solution and the best bound."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from bpmkp.model.arrays import Ints, unpacked
from bpmkp.model.deadline import Deadline
from bpmkp.model.problem import Part, Problem


class Search:
    """A step reads `problem`, offers solutions and tightens the bound.

    `value` starts below the worst possible solution. So a proof that nothing is better than
    `value` closes the search either way: as optimal with an `assignment`, as infeasible without.
    """

    def __init__(self, problem: Problem, deadline: Deadline, seed: int = 0) -> None:
        self.problem = problem
        self.deadline = deadline
        self.stats: Counter[str] = Counter(nodes=0, columns=0, no_goods=0, packings=0)
        self.assignment: Ints | None = None
        self.on_change: Callable[[], None] | None = None
        self._seeds = np.random.SeedSequence(seed)
        self._value = _worst_value(problem) - 1
        self._bound = int(np.maximum(problem.profits, 0).sum())
        self.offer(unpacked(problem.num_items))

    @property
    def value(self) -> int:
        """Only solutions worth more than this are of interest."""
        return self._value

    @property
    def top(self) -> "Search":
        """The search of the whole instance."""
        return self

    @property
    def offset(self) -> int:
        """What a value here lacks of its worth in `top`."""
        return 0

    @property
    def target(self) -> int:
        """The least that a better solution is worth."""
        return (self.value // self.problem.step + 1) * self.problem.step

    @property
    def bound(self) -> int:
        """No solution is worth more than this."""
        return max(self._bound, self.value)

    @property
    def closed(self) -> bool:
        """Whether it is proven that no better solution exists."""
        return self.bound < self.target

    def seed(self) -> int:
        """A fresh seed for a randomised step; the solve's seed fixes the sequence."""
        return int(self._seeds.spawn(1)[0].generate_state(1)[0])

    def offer(self, assignment: Ints | None) -> bool:
        """Keep an assignment if it is a solution and better than the best. Say whether it was."""
        if assignment is None:
            return False
        value = self.problem.value(assignment)
        if value <= self.value or not self.problem.is_solution(assignment):
            return False
        self._keep(assignment.copy(), value)
        return True

    def tighten(self, bound: int) -> None:
        """Record a proof that no solution is worth more than both `bound` and `value`."""
        bound = int(bound) // self.problem.step * self.problem.step
        if bound < self._bound:
            self._bound = bound
            if self.on_change:
                self.on_change()

    def close(self) -> None:
        """Record a proof that no solution is worth more than `value`."""
        self.tighten(self.value)

    def reduced(self, part: Part) -> "Search":
        """The search of a part that holds an optimum, if any solution beats `value`."""
        return _PartSearch(self, part, shares_bound=True)

    def restricted(self, part: Part) -> "Search":
        """The search of just any part: its solutions count here, but not its bounds."""
        return _PartSearch(self, part, shares_bound=False)

    def _keep(self, assignment: Ints, value: int) -> None:
        self.assignment, self._value = assignment, value
        if self.on_change:
            self.on_change()


class _PartSearch(Search):
    """Its `value` is the whole's, so it may stand for a solution that lies outside the part."""

    def __init__(self, whole: Search, part: Part, *, shares_bound: bool) -> None:
        self._whole, self._part, self._shares_bound = whole, part, shares_bound
        self.problem, self.deadline, self.stats = part.problem, whole.deadline, whole.stats
        self.assignment, self.on_change, self._seeds = None, None, whole._seeds
        self._value = _worst_value(part.problem) - 1
        self._bound = whole.bound - part.offset
        self.offer(unpacked(part.problem.num_items))
        self.tighten(int(np.maximum(part.problem.profits, 0).sum()))

    @property
    def value(self) -> int:
        return max(self._value, self._whole.value - self._part.offset)

    @property
    def top(self) -> Search:
        return self._whole.top

    @property
    def offset(self) -> int:
        return self._whole.offset + self._part.offset

    @property
    def closed(self) -> bool:
        return super().closed or self._whole.closed

    def _keep(self, assignment: Ints, value: int) -> None:
        super()._keep(assignment, value)
        self._whole.offer(self._part.restore(assignment))
        self._share_bound()

    def tighten(self, bound: int) -> None:
        super().tighten(bound)
        self._share_bound()

    def _share_bound(self) -> None:
        if self._shares_bound:
            self._whole.tighten(
                self._whole.value if self.closed else self.bound + self._part.offset
            )


def _worst_value(problem: Problem) -> int:
    return int(np.minimum(problem.profits, 0).sum() - problem.costs.sum())
