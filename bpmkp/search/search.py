"""The state that all steps of a solve share: the best solution and the best bound."""

from collections import Counter, deque
from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.plan import Plan
from bpmkp.problem.listed import Problem
from bpmkp.problem.merging import Listed, Merged
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline
from bpmkp.search.scheduler import Scheduler
from bpmkp.search.seeds import Seeds
from bpmkp.search.team import Team

Form = TypeVar("Form", bound=Problem | TypedProblem)
PartForm_co = TypeVar("PartForm_co", bound=Problem | TypedProblem, covariant=True)
Solution = TypeVar("Solution", bound=Ints | Plan)
PartSolution = TypeVar("PartSolution", bound=Ints | Plan)

MOST_HINTS = 8
TYPED_STREAM = 1


class Link(Protocol[PartForm_co, PartSolution, Solution]):
    """A problem that was made from another, with the way between their solutions."""

    @property
    def problem(self) -> PartForm_co: ...

    @property
    def offset(self) -> int:
        """A solution of the part is worth at least this much more in the whole."""
        ...

    def restore(self, solution: PartSolution, /) -> Solution: ...

    def project(self, solution: Solution, /) -> PartSolution: ...


class SearchOf(Generic[Form, Solution]):
    """The search of one problem. A step reads `problem`, offers solutions and tightens the bound.

    `value` starts below the worst possible solution. So a proof that nothing is better than
    `value` closes the search either way: as optimal with a `solution`, as infeasible without.
    """

    stages: tuple[Any, ...] = ()
    """In `top`, these are the user's packing stages, which every packer runs before its own."""
    team: Team | None = None
    """In `top`, these are the other workers on this instance, if there may be any."""
    _is_credited = False

    def __init__(
        self, problem: Form, deadline: Deadline, seed: int = 0, scheduler: Scheduler | None = None
    ) -> None:
        self.scheduler = scheduler or Scheduler(deadline)
        self.stats: Counter[str] = Counter(nodes=0, columns=0, no_goods=0, packings=0)
        self._seeds = Seeds(seed)
        self._begin(problem, deadline)
        self._is_credited = True  # the empty solution is nobody's merit, and a part reports to this

    def _begin(self, problem: Form, deadline: Deadline) -> None:
        self.problem: Form = problem
        self.deadline = deadline
        self.solution: Solution | None = None
        """This is the best solution that was offered here."""
        self.hints: deque[Solution] = deque(maxlen=MOST_HINTS)
        """A heuristic may start from these hints. They may lack required items, or be
        overloaded."""
        self.on_change: Callable[[], None] | None = None
        worst, self._bound = problem.value_range
        self._value, self._step = worst - 1, problem.step
        nothing: Any = problem.nothing
        self.offer(nothing)

    @property
    def value(self) -> int:
        """Only solutions worth more than this are of interest."""
        return self._value

    @property
    def top(self) -> "SearchOf[Any, Any]":
        """The search of the whole instance."""
        return self

    @property
    def offset(self) -> int:
        """What a value here lacks of its worth in `top`."""
        return 0

    @property
    def incumbent(self) -> Solution | None:
        """The best solution of the whole instance, as far as it lies in this problem.

        It is the same object until a better one is found.
        """
        return self.solution

    @property
    def target(self) -> int:
        """The least that a better solution is worth."""
        return (self.value // self._step + 1) * self._step

    @property
    def bound(self) -> int:
        """No solution is worth more than this."""
        return max(self._bound, self.value)

    @property
    def closed(self) -> bool:
        """Whether it is proven that no better solution exists."""
        return self._bound < self.target

    @property
    def typed(self) -> "TypedSearch":
        """The same search on types, with equal items and equal knapsacks merged."""
        return self._typed

    @cached_property
    def _typed(self) -> "TypedSearch":
        return self.scheduler.run("merging", self._merged)

    def _merged(self) -> "TypedSearch":
        whole: Any = self
        if isinstance(self.problem, Problem):
            whole = whole.reduced(Listed.of(self.problem))
            whole._seeds = self.top._typed_seeds
        merged = Merged.of(whole.problem, self.deadline.check)
        return _MergedSearch(whole, merged, shares_bound=True)

    @cached_property
    def _typed_seeds(self) -> Seeds:
        """Seeds for typed views of a listed search, whose own path then does not hang on their
        turns."""
        return Seeds(self._seeds.seed, TYPED_STREAM)

    def seed(self) -> int:
        """A fresh seed for a randomised step; the solve's seed fixes the sequence."""
        return self._seeds.draw()

    def offer(self, solution: Solution | None) -> bool:
        """Keep this if it is a solution and better than the best. Say whether it was."""
        if solution is None:
            return False
        problem: Any = self.problem
        value = problem.value(solution)
        if value <= self.value or not problem.is_solution(solution):
            return False
        kept: Any = solution.copy() if isinstance(solution, np.ndarray) else solution
        self._keep(kept, value)
        return True

    def demand(self, least: int) -> None:
        """From now on, only solutions worth at least this are of interest."""
        self._value = max(self._value, least - 1)

    def tighten(self, bound: int) -> None:
        """Record a proof that no solution is worth more than both `bound` and `value`."""
        bound = int(bound) - int(bound) % self._step
        if bound < self._bound:
            self._bound = bound
            self._changed(solution=False)

    def close(self) -> None:
        """Record a proof that no solution is worth more than `value`."""
        self.tighten(self.value)

    def reduced(
        self, part: Link[PartForm_co, PartSolution, Solution]
    ) -> "SearchOf[PartForm_co, PartSolution]":
        """The search of a part that holds an optimum, if any solution beats `value`."""
        return _PartSearch(self, part, shares_bound=True)

    def restricted(
        self, part: Link[PartForm_co, PartSolution, Solution]
    ) -> "SearchOf[PartForm_co, PartSolution]":
        """The search of just any part: its solutions count here, but not its bounds."""
        return _PartSearch(self, part, shares_bound=False)

    def beside(self, problem: TypedProblem) -> "TypedSearch":
        """The search of another problem within this solve, which reports nothing to this one."""
        other: TypedSearch = SearchOf(problem, self.deadline, self.seed(), self.scheduler)
        other.stats, other.stages, other._is_credited = self.stats, self.top.stages, False
        return other

    def _keep(self, solution: Solution, value: int) -> None:
        self.solution, self._value = solution, value
        self._changed(solution=True)

    def _changed(self, *, solution: bool) -> None:
        if self._is_credited:
            self.scheduler.credit(solution=solution)
        if self.on_change:
            self.on_change()


Search = SearchOf[Problem, Ints]
TypedSearch = SearchOf[TypedProblem, Plan]
AnySearch = SearchOf[Any, Any]


class _PartSearch(SearchOf[Form, Solution]):
    """The search of a part, which passes its solutions on to that of the whole.

    Its `value` is the whole's, so it may stand for a solution that lies outside the part.
    """

    def __init__(
        self, whole: AnySearch, part: Link[Form, Solution, Any], *, shares_bound: bool
    ) -> None:
        self._whole, self._part, self._shares_bound = whole, part, shares_bound
        self.stats, self._seeds, self.scheduler = whole.stats, whole._seeds, whole.scheduler
        self._projected: tuple[Any, Solution | None] = None, None
        self._begin(part.problem, whole.deadline)
        self.tighten(whole.bound - part.offset)

    @property
    def value(self) -> int:
        return max(self._value, self._whole.value - self._part.offset)

    @property
    def top(self) -> AnySearch:
        return self._whole.top

    @property
    def offset(self) -> int:
        return self._whole.offset + self._part.offset

    @property
    def incumbent(self) -> Solution | None:
        if self.solution is not None and self._value >= self.value:
            return self.solution
        whole = self._whole.incumbent
        if whole is not self._projected[0]:
            self._projected = whole, self._part.project(whole)
        return self._projected[1]

    @property
    def bound(self) -> int:
        return max(min(self._bound, self._whole.bound - self._part.offset), self.value)

    @property
    def closed(self) -> bool:
        bound = min(self._bound, self._whole.bound - self._part.offset)
        return bound < self.target or self._whole.closed

    def _keep(self, solution: Solution, value: int) -> None:
        super()._keep(solution, value)
        self._whole.offer(self._part.restore(solution))
        self._share_bound()

    def tighten(self, bound: int) -> None:
        super().tighten(bound)
        self._share_bound()

    def _share_bound(self) -> None:
        if self._shares_bound:
            self._whole.tighten(
                self._whole.value if self.closed else self.bound + self._part.offset
            )


class _MergedSearch(_PartSearch[TypedProblem, Plan]):
    """The search of a problem with its equals merged, which is its own typed view."""

    @property
    def typed(self) -> TypedSearch:
        return self
