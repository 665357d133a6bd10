"""The arguments of a solve, checked against each other and against the instance."""

import numbers
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.methods import method_named
from bpmkp.problem.listed import Problem, Rule
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.typed import TypedProblem
from bpmkp.recipe import Method, Options, resolved
from bpmkp.search.deadline import Deadline
from bpmkp.search.result import Progress
from bpmkp.search.scheduler import Scheduler
from bpmkp.search.search import AnySearch, SearchOf


@dataclass
class Request:
    """The arguments of one solve.

    `bpmkp.solve` describes the fields. Plug-ins given by name are replaced by objects.
    """

    time_limit: float | None = None
    gap: float | None = None
    method: str = "auto"
    seed: int = 0
    pricer: Any = None
    brancher: Any = None
    heuristics: Any = ()
    progress: Callable[[Progress], None] | None = None
    shortcuts: bool = True
    max_backtracks: int | None = None
    constraints: Any = ()
    stages: Any = ()
    jobs: int = 1
    scheduler: str | None = None
    disable: Any = ()
    effort_limit: float | None = None

    def __post_init__(self) -> None:
        _check_number("the time limit", self.time_limit, numbers.Real)
        _check_number("the effort limit", self.effort_limit, numbers.Real)
        _check_number("the gap", self.gap, numbers.Real)
        _check_number("the seed", self.seed, numbers.Integral)
        _check_number("max_backtracks", self.max_backtracks, numbers.Integral)
        if not _is_number(self.jobs, numbers.Integral):
            raise InputError(f"jobs must be a whole number, not {self.jobs!r}")
        if self.jobs < 1:
            raise InputError(f"jobs must be at least 1, not {self.jobs}")
        if self.scheduler is not None and not isinstance(self.scheduler, str):
            raise InputError(f"the scheduler must be an address, not {self.scheduler!r}")
        if self.has_workers:
            self._refuse_unless(self.recipe.takes_workers, "several workers on one instance")
        if self.progress is not None and not callable(self.progress):
            raise InputError(f"progress must be a function, not {self.progress!r}")
        self.disable = _known_components(self.disable)
        self.heuristics = _all_resolved("heuristic", self.heuristics)
        self.constraints = _all_resolved("constraint", self.constraints)
        self.stages = _checked_stages(self.stages)
        if self.pricer is not None:
            self.pricer = resolved("pricer", self.pricer)
            self._refuse_unless(self.recipe.takes_pricer, "a pricer")
        if self.brancher is not None:
            name = self.brancher if isinstance(self.brancher, str) else type(self.brancher).__name__
            self.brancher = resolved("brancher", self.brancher)
            applies = bool(self.recipe.branches_on & self.brancher.branches_on)
            self._refuse_unless(applies, f"the brancher {name!r}")
        self._refuse_unless(
            self.recipe.takes_max_backtracks or self.max_backtracks is None, "max_backtracks"
        )

    @property
    def recipe(self) -> Method:
        return method_named(self.method)

    @property
    def has_workers(self) -> bool:
        return self.jobs > 1 or self.scheduler is not None

    @property
    def rule(self) -> Rule | None:
        return self.pricer if self.pricer is not None and self.pricer.adds_rule else None

    @property
    def conditions(self) -> list[Any]:
        """The constraints that are part of the problem, and not just a help in solving it."""
        return [each for each in self.constraints if each.adds_rule]

    def search_of(
        self, scaling: Scaling, deadline: Deadline, scheduler: Scheduler | None = None
    ) -> AnySearch:
        """A new search of the instance in these units, to which the plug-ins are attached."""
        for plugin in self.plugins:
            plugin._attach(scaling, deadline)
        scheduler = scheduler or Scheduler(deadline, self.disable)
        return SearchOf(self.form(scaling), deadline, self.seed, scheduler)

    def form(self, scaling: Scaling) -> Problem | TypedProblem:
        """The form of the problem that the method works on, if it can handle the instance."""
        features, recipe = scaling.typed_features, self.recipe
        typed = bool(features) or recipe.prefers_types(self._options(scaling))
        if not (refused := features - recipe.features):
            problem = scaling.typed if typed else scaling.problem
            if not (refused := problem.features - recipe.features):
                return problem
        cure = "; use 'auto'" * (self.method != "auto")
        raise InputError(f"the method {self.method!r} cannot handle {min(refused)}{cure}")

    def options(self, scaling: Scaling) -> Options:
        """The method's options, once it is clear that they apply to the instance."""
        if self.brancher is not None:
            self.brancher.check_applies(scaling.instance)
        return self._options(scaling)

    def _options(self, scaling: Scaling) -> Options:
        return Options(
            scaling,
            self.pricer,
            self.brancher,
            tuple(self.heuristics),
            self.shortcuts,
            self.max_backtracks,
            tuple(self.constraints),
        )

    @property
    def plugins(self) -> list[Any]:
        given = self.pricer, self.brancher, *self.heuristics, *self.constraints
        return [each for each in given if each is not None]

    def holding_plugins(self) -> AbstractContextManager[None]:
        """Meanwhile the plug-ins are this request's alone."""
        return self._holding_plugins() if self.plugins else nullcontext()

    @contextmanager
    def _holding_plugins(self) -> Iterator[None]:
        from bpmkp.tree.plugin import exclusive

        with ExitStack() as stack:
            self.pricer, self.brancher, *self.heuristics = [
                None if each is None else stack.enter_context(exclusive(each))
                for each in (self.pricer, self.brancher, *self.heuristics)
            ]
            self.constraints = [stack.enter_context(exclusive(each)) for each in self.constraints]
            yield

    def _refuse_unless(self, applies: bool, what: str) -> None:
        if not applies:
            raise InputError(f"the method {self.method!r} cannot use {what}")


def _all_resolved(kind: str, given: Any) -> list[Any]:
    """The objects for one plug-in, or for several."""
    return [resolved(kind, each) for each in _one_or_several(given)] if given else []


def _checked_stages(given: Any) -> tuple[Any, ...]:
    if not (stages := _one_or_several(given)):
        return ()
    from bpmkp.packing.checked import Checked

    return tuple(map(Checked, stages))


def _known_components(given: Any) -> frozenset[str]:
    if given is None or not (names := _one_or_several(given)):
        return frozenset()
    from bpmkp.methods.components import components

    for name in names:
        if not isinstance(name, str) or name not in components():
            raise unknown_name("component", name, components())
    return frozenset(names)


def _one_or_several(given: Any) -> tuple[Any, ...]:
    is_several = isinstance(given, tuple | Iterable) and not isinstance(given, str)
    return tuple(given) if is_several else (given,)


def _is_number(value: Any, kind: Any) -> bool:
    return type(value) is int or (isinstance(value, kind) and not isinstance(value, bool))


def _check_number(what: str, value: Any, kind: Any) -> None:
    if value is None:
        return
    if not _is_number(value, kind):
        name = "a whole number" if kind is numbers.Integral else "a number"
        raise InputError(f"{what} must be {name}, not {value!r}")
    if not value >= 0:
        raise InputError(f"{what} must be at least 0, not {value!r}")
