"""Putting a derived instance to `auto`, for so much of the solve's own time and effort."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.contents import Contents
from bpmkp.instance.instance import Instance
from bpmkp.instance.verify import checked_objective
from bpmkp.methods.request import Request
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import CHECK_EFFORT, Deadline, Stopped
from bpmkp.search.search import AnySearch, SearchOf

EXACT_DIGITS = 15  # whole numbers whose total is longer are left to the solver's own rounding


@dataclass
class Derived:
    """An instance whose objective, times `unit`, is `constant` less some weighted criteria."""

    instance: Instance
    request: Request
    """It has stand-ins for the user's plug-ins."""
    constant: Fraction | int = 0
    unit: int = 1
    start: Contents | None = None
    most: Fraction | int | None = None
    """Only plans whose weighted criteria come to at most this are of interest."""
    wants_any: bool = False
    """If this is true, the first plan ends the search."""
    is_guess: bool = False
    """If this is true, only the local search runs, since no proof is wanted."""


@dataclass(frozen=True)
class Answer:
    """What a search has proven of a derived instance."""

    least: Fraction | float = -math.inf
    """The weighted criteria of any plan come to at least this."""
    is_final: bool = True
    """This is true if more effort would not change the answer."""


def in_units(*columns: Any, total: int) -> tuple[int, list[Amounts]]:
    """A unit in which whole numbers with this total are not too large, and the numbers in it."""
    decimals = max(0, len(str(total)) - EXACT_DIGITS)
    return 10**decimals, [
        Amounts.of(np.array(it, dtype=object).ravel(), decimals) for it in columns
    ]


def ask(
    derived: Derived,
    whole: AnySearch,
    effort: float,
    found: Callable[[Contents], object],
    *,
    hears_all: bool = False,
) -> Answer:
    """Search a derived instance, and pass on its best plan, or else every plan as it is found."""
    request, deadline = (
        derived.request,
        _Allowance(whole.deadline, math.inf if derived.is_guess else effort),
    )
    whole.deadline.spend(PARAMETERS.posing_effort * (1 + derived.instance.profits.size / 1000))
    scaling = Scaling.of(derived.instance, request.rule, request.conditions).cautious()
    for plugin in request.plugins:
        plugin._attach(scaling, deadline)
    problem = scaling.problem if _suits_the_packer(scaling) else request.form(scaling)
    search: AnySearch = SearchOf(problem, deadline, whole.seed(), whole.scheduler)
    unit, heard = scaling.profit_unit * derived.unit, None
    if derived.most is not None:
        search.demand(math.ceil((derived.constant - derived.most) / unit))

    def hear() -> None:
        nonlocal heard
        if search.solution is not heard:
            heard = search.solution
            found(scaling.contents(heard))

    def on_change() -> None:
        if derived.wants_any and search.solution is not None:
            deadline.stop("found")
        elif hears_all:
            hear()

    with suppress(Stopped):
        if derived.start is not None:
            _offer_start(search, scaling, derived.start)
        search.on_change = on_change
        if derived.is_guess:
            request.options(scaling).local_search(search)(int(effort))
        elif not search.closed:
            request.recipe.run(search, request.options(scaling))
    search.on_change = None
    whole.stats.update(search.stats, derived_solves=1)
    if deadline.reason == "time_limit":
        whole.deadline.stop("time_limit")
    hear()
    if scaling.rounds_weights:  # they were rounded up, which gives plans but no proof
        return Answer(is_final=search.closed)
    if search.closed and search.solution is None and derived.most is None:
        return Answer(math.inf)
    is_final = search.closed or deadline.reason == "found"
    return Answer(derived.constant - search.bound * unit, is_final)


def _offer_start(search: AnySearch, scaling: Scaling, contents: Contents) -> None:
    with suppress(InvalidSolution):
        checked_objective(scaling.instance, contents)
        search.offer(scaling.from_contents(contents, search.problem))


def _suits_the_packer(scaling: Scaling) -> bool:
    """Whether to give `auto` the listed form, on which it asks the packer first."""
    instance = scaling.instance
    if scaling.typed_features or scaling.rule is not None or instance.costs.any():
        return False
    least = PARAMETERS.long_load * scaling.counts.sum()
    return not instance.profits.any() and least <= scaling.copies.sum() <= PARAMETERS.listed_copies


class _Allowance(Deadline):
    """A deadline within another, which also passes after some effort of its own."""

    def __init__(self, whole: Deadline, effort: float) -> None:
        super().__init__(effort=effort)
        self.start, self.end = whole.start, whole.end
        self.catches_interrupts = whole.catches_interrupts
        self._whole = whole

    @property
    def is_limited(self) -> bool:
        return super().is_limited or self._whole.is_limited

    def spend(self, effort: float) -> None:
        self.effort += effort
        self._whole.spend(effort)

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._whole.paused(), super().paused():
            yield

    def check(self) -> None:
        if self._whole.has_passed():
            self.stop("stopped")
        self.effort += CHECK_EFFORT
        if self.effort >= self.most_effort:
            self.stop("effort_limit")
        if self.reason:
            raise Stopped
