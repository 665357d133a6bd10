"""The question that balancing keeps asking: do these items fit in smaller knapsacks?"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.contents import Contents
from bpmkp.instance.instance import changed, exact
from bpmkp.methods.request import Request
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.problem.listed import Rule, Shortcut
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline, Stopped
from bpmkp.search.outcome import exact_value
from bpmkp.search.scheduler import Scheduler
from bpmkp.search.search import AnySearch, SearchOf
from bpmkp.tree.pricer import Pricer


class NoPlan(Enum):
    """Why a restricted solve gave no plan."""

    REFUTED = auto()
    UNDECIDED = auto()


class Restricted:
    """A plan's items, all required, with a floor on the value. `auto` solves it, as any instance.

    A user's constraints have accepted these items already, and so they are left out.
    """

    def __init__(
        self, whole: Scaling, contents: Contents, search: AnySearch, request: Request
    ) -> None:
        self._whole, self._search, self._request = whole, search, request
        instance, rule = whole.instance, whole.rule
        self.taken = np.zeros(instance.num_items, dtype=np.int64)
        for each in contents:
            np.add.at(self.taken, each.items, each.times)
        keys: dict[str, Any] = {"quantities": self.taken, "required": self.taken > 0}
        if instance.profits.ndim == 1 and not (rule is not None and rule.has_penalty):
            keys["profits"] = 0 * self.taken  # a constant, without which more items are equal
        self._instance = changed(instance, **keys)
        self._scaling = Scaling.of(self._instance, rule)
        self._floor = exact_value(self._scaling, contents)
        self.checks = 0
        """The last solve checked the deadline so often, which is a measure of its effort."""

    @property
    def budget(self) -> Fraction:
        """No plan that reaches the floor pays more than this for its knapsacks."""
        profits = exact(self._instance, "profits")
        best = profits.digits.reshape(-1, len(self.taken)).max(axis=0).astype(object)
        return Fraction(best @ self.taken.astype(object), 10**profits.decimals) - self._floor

    def admit(self, contents: Contents) -> bool:
        """Whether a plan reaches the floor. If so, the floor rises to it."""
        value = exact_value(self._scaling, contents)
        self._floor = max(self._floor, value)
        return value == self._floor

    def solve(self, capacities: Amounts, checks: float = math.inf) -> Contents | NoPlan:
        """A plan within these capacities, or why there is none after so many checks."""
        request = Request(pricer=_stand_in(self._whole.rule), shortcuts=self._request.shortcuts)
        instance = changed(self._instance, capacities=capacities)
        scaling = Scaling.of(instance, request.rule).cautious()
        deadline = _Allowance(self._search.deadline, checks)
        for plugin in request.plugins:
            plugin._attach(scaling, deadline)
        problem = scaling.problem if _suits_the_packer(scaling) else request.form(scaling)
        scheduler = Scheduler(deadline, self._request.disable)
        search: AnySearch = SearchOf(problem, deadline, self._search.seed(), scheduler)
        search.demand(math.ceil(self._floor / scaling.profit_unit))
        search.on_change = lambda: None if search.solution is None else deadline.stop("found")
        with suppress(Stopped):
            if not search.closed:
                request.recipe.run(search, request.options(scaling))
        search.on_change, self.checks = None, deadline.checks
        self._search.stats.update(search.stats, balance_solves=1)
        if deadline.reason == "time_limit":
            self._search.deadline.stop("time_limit")
        if search.solution is None:
            is_proof = search.closed and not scaling.rounds_weights
            return NoPlan.REFUTED if is_proof else NoPlan.UNDECIDED
        contents = scaling.contents(search.solution)
        return contents if self.admit(contents) else NoPlan.UNDECIDED


def _suits_the_packer(scaling: Scaling) -> bool:
    """Whether to give `auto` the listed form, on which it asks the packer first."""
    if scaling.typed_features or scaling.rule is not None or scaling.instance.costs.any():
        return False
    least = PARAMETERS.long_load * scaling.counts.sum()
    return bool(least <= scaling.copies.sum() <= PARAMETERS.listed_copies)


class _Allowance(Deadline):
    """A deadline that also passes after a number of checks."""

    def __init__(self, whole: Deadline, most: float) -> None:
        super().__init__()
        self.start, self.end = whole.start, whole.end
        self.catches_interrupts = whole.catches_interrupts
        self._whole, self._most, self.checks = whole, most, 0

    def spend(self, effort: float) -> None:
        self._whole.spend(effort)

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._whole.paused(), super().paused():
            yield

    def check(self) -> None:
        self._whole.check()
        self.checks += 1
        if self.checks > self._most:
            self.stop("effort")
        if self.reason:
            raise Stopped


class _Allowing(Pricer):
    """Asks a user's pricer, which goes on seeing the user's own instance.

    Its `best_pattern` would fill the knapsacks to their own capacities, so it is not asked.
    """

    def __init__(self, rule: Rule) -> None:
        self.rule = rule

    def allows(self, knapsack: int, items: Ints) -> bool:
        return self.rule.allows(knapsack, items)

    def supports(self, shortcut: Shortcut) -> bool:
        return self.rule.supports(shortcut)


class _Charging(_Allowing):
    """Asks a user's pricer that has a penalty, and which goes on seeing the user's own instance."""

    def penalty(self, knapsack: int, items: Ints) -> float:
        return self.rule.penalty(knapsack, items)


def _stand_in(rule: Rule | None) -> Pricer | None:
    if rule is None:
        return None
    return _Charging(rule) if rule.has_penalty else _Allowing(rule)
