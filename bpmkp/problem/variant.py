"""What a user's plug-ins add to a problem, asked in the solver's numbering and units."""

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

import numpy as np

from bpmkp.common.arrays import Ints, stable_order, sum_by
from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_COPIES, MAX_TOTAL
from bpmkp.instance.lists import Lists
from bpmkp.problem.listed import Rule

NOISE = Fraction(1, 10**6)  # of a unit of profit: what adding floats may leave in a penalty


class Cut(NamedTuple):
    """The inequality Σ coefficient · taken ≤ limit, where `taken` counts packed copies."""

    coefficients: Mapping[int, Any]
    """The coefficients are by item. Those that are left out are 0."""
    limit: Any
    knapsacks: Mapping[int, Any] = MappingProxyType({})
    """These coefficients are on whether each knapsack is open. Only `Conshdlr.enforce` may give
    them."""


class Constraint(Protocol):
    """A condition on which items are taken, in the user's numbering."""

    def cuts(self, taken: Ints) -> Iterable[Cut] | None: ...


@dataclass(frozen=True, eq=False)
class Variant:
    """A pricer's rule and penalty, and the constraints, for one typed problem."""

    rule: Rule | None
    constraints: Sequence[Constraint]
    members: Lists
    """One copy of each item of the problem stands for these of the user's items."""
    user_items: int
    profit_unit: Fraction = Fraction(1)
    rounds_profits: bool = False
    charges: bool = True
    """If this is false, no load that is accepted has a penalty."""

    @property
    def has_penalty(self) -> bool:
        return self.rule is not None and self.rule.has_penalty

    def select(self, items: Ints) -> "Variant":
        """The variant for a problem with only these items, in this order."""
        return replace(self, members=Lists(self.members.joined(items), self.members.lengths[items]))

    def allows(self, knapsack: int, items: Ints) -> bool:
        """Whether the rule lets these items of the problem share this knapsack of the user's."""
        return self.rule is None or self.rule.checked_allows(knapsack, self.members.joined(items))

    def penalty(self, knapsack: int, items: Ints) -> int | None:
        """What this whole load costs, in the problem's units. None if it is not accepted."""
        if self.rule is None or not self.rule.has_penalty:
            return 0
        penalty = exact_penalty(self.rule, knapsack, np.sort(self.members.joined(items)))
        if penalty is None or not self.charges:
            return None if penalty is None else 0
        units = penalty if self.profit_unit == 1 else penalty / self.profit_unit
        if units > MAX_TOTAL:
            raise InputError(
                f"penalty returned {float(penalty):g}, which is beyond 2^53 units of profit; "
                "return math.inf for a load that is not accepted"
            )
        if units.denominator == 1 or abs(units - round(units)) <= NOISE:
            return round(units)
        if not self.rounds_profits:
            raise InputError(
                f"penalty returned {float(penalty)!r}, which has more decimals than the profits "
                "and costs; round it, or give those in a smaller unit"
            )
        return math.floor(units)

    def cuts(self, taken: Ints) -> Iterator[tuple[Ints, int]]:
        """The cuts that these copies of the problem's items break, in whole numbers.

        Each has a coefficient for every item, so they are made only as they are needed.
        """
        members = self.members
        by_user = sum_by(members.entries, taken[members.owners], self.user_items)
        for constraint in self.constraints:
            name = f"{type(constraint).__name__}.cuts"
            cuts = [
                whole_cut(name, cut, self.user_items)
                for cut in constraint.cuts(by_user.copy()) or ()
            ]
            if cuts and all(factors @ by_user[items] <= limit for items, factors, limit in cuts):
                raise InputError(
                    f"{name} yielded no cut that the choice {by_user.tolist()!r:.80} breaks"
                )
            yield from ((self._row(items, factors), limit) for items, factors, limit in cuts)

    @cached_property
    def _holders(self) -> Lists:
        """For each of the user's items, the problem's items that have it as a member."""
        entries = self.members.entries
        lengths = np.bincount(entries, minlength=self.user_items)
        return Lists(self.members.owners[stable_order(entries)], lengths)

    def _row(self, items: Ints, coefficients: Ints) -> Ints:
        """Coefficients on some of the user's items, as one for each item of the problem."""
        holders, row = self._holders, np.zeros(len(self.members), dtype=np.int64)
        np.add.at(row, holders.joined(items), np.repeat(coefficients, holders.lengths[items]))
        return row


def exact_penalty(rule: Rule, knapsack: int, items: Ints) -> Fraction | None:
    """The rule's penalty for a load, in the user's numbering and units. None for infinity."""
    answer = rule.penalty(knapsack, items)
    if isinstance(answer, float | np.floating | Decimal) and answer == math.inf:
        return None
    penalty = _fraction(answer)
    if penalty is None or penalty < 0:
        raise InputError(
            f"penalty must return a number of at least 0 or math.inf, not {answer!r:.60}"
        )
    return penalty


def _fraction(value: Any) -> Fraction | None:
    """A finite number exactly, where a float stands for the decimal that it prints as."""
    if isinstance(value, numbers.Rational | np.bool_):
        return Fraction(value.item() if isinstance(value, np.generic) else value)
    if isinstance(value, numbers.Real | Decimal) and math.isfinite(value):
        return Fraction(str(value))
    return None


def whole_cut(name: str, cut: Any, items: int) -> tuple[Ints, Ints, int]:
    """A user's cut, checked: its items, their coefficients and its limit."""
    if not isinstance(cut, Cut) or not isinstance(cut.coefficients, Mapping):
        raise InputError(
            f"{name} must yield bpmkp.Cut({{item: coefficient}}, limit), not {cut!r:.60}"
        )
    if cut.knapsacks:
        raise InputError(f"{name} yielded a cut on knapsacks, which only enforce may do")
    for item in cut.coefficients:
        if not isinstance(item, int | np.integer) or not 0 <= item < items:
            raise InputError(f"{name} yielded a cut on {item!r:.60}, which is no item")
    given = [*cut.coefficients.values(), cut.limit]
    exact = [number for number in map(_fraction, given) if number is not None]
    if len(exact) < len(given):
        raise InputError(f"{name} yielded a cut with something other than finite numbers")
    scale = math.lcm(*(number.denominator for number in exact[:-1]))
    *whole, limit = (math.floor(number * scale) for number in exact)
    if max(map(abs, whole), default=0) > MAX_TOTAL // MAX_COPIES:
        raise InputError(
            f"{name} yielded a cut whose coefficients have more than 8 digits; round them"
        )
    named = np.array(list(cut.coefficients), dtype=np.int64)
    return named, np.array(whole, dtype=np.int64), max(-MAX_TOTAL, min(limit, MAX_TOTAL))
