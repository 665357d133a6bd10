"""What a solve returns, and what it reports on the way."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from itertools import repeat
from typing import Any, NamedTuple, TypedDict

import numpy as np

from bpmkp.common.arrays import Ints, sum_by
from bpmkp.instance.amounts import Number, plain
from bpmkp.instance.instance import Instance, data_of, exact, setup_cost
from bpmkp.instance.listing import Listing, Run
from bpmkp.instance.reasons.clash import clash_clause
from bpmkp.instance.reasons.infeasible import is_cured_by_more_knapsacks, why_infeasible
from bpmkp.search.changes import Change, Earlier, changes_between
from bpmkp.search.scheduler import Account

BY_HAND = "verify"
"""This is the method of a result whose plan was only checked."""


class Status(StrEnum):
    """How a solve ended. `optimal` and `infeasible` are proofs."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


def relative_gap(objective: Number | None, bound: Number | None) -> float | None:
    """(bound − objective) / max(|bound|, |objective|), and 0 if they are equal."""
    if objective is None or bound is None:
        return None
    return 0.0 if bound == objective else (bound - objective) / max(abs(bound), abs(objective))


@dataclass(frozen=True)
class Progress:
    """The state of a running solve, in the user's units."""

    seconds: float
    objective: Number | None
    bound: Number
    nodes: int
    source: str | None = None
    """The component of this name made the last improvement."""

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


class Goal(TypedDict):
    """What a plan has reached of a further goal."""

    value: Number
    proven: bool
    """This is true if no plan that keeps the value and the goals before it has less."""


class Question(NamedTuple):
    """What a result is the answer to."""

    kind: str
    """This is "why_not" or "one_more"."""
    subject: int
    """This is the item or the knapsack that was asked about."""
    before: "Result"
    """The question was asked of this result."""


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The answer to an instance, in the user's units and numbering.

    Attributes:
        status: What was found and proven.
        objective: The value of `knapsacks`, or None without a solution.
        bound: No solution is worth more. None if the instance is infeasible.
        knapsacks: The items in each knapsack, an item once for each copy, or None. Under
            `counts` it lists only the knapsacks that hold something, and those of `previous`.
        seconds: The time that the solve took.
        method: The method's name.
        stopped_by: None, "time_limit", "effort_limit", "gap" or "interrupt".
        stats: Counts of the work done.
        instance: The instance that was solved.
        types: For each entry of `knapsacks`, which of the instance's knapsacks it is, or None.
        from_pack: Whether `pack` gave it. Then `instance` is as `pack` sees it.
        share: After balancing, the fullest knapsack's share of its capacity. Otherwise None.
        share_proven: Whether it is proven that no plan of these items and this value has less.
        components: By name, the account of each step and search that ran.
        goals: For each goal of `then`, its `value` and whether that is `proven` the least.
        moves: With `previous`, the copies that are no longer where it had them. Otherwise None.
        moves_proven: Whether it is proven that no plan of this value has fewer moves.
        missing: Under `best_effort`, the required copies that are left out, an item once for each.
        missing_proven: Whether it is proven that no plan lacks fewer.
        clash: If infeasible, items that cannot all be required. Otherwise None.
        clash_proven: Whether it is proven that none of them can be spared.
        question: After `why_not` or `one_more`, what was asked, and of which result.
    """

    status: Status
    objective: Number | None
    bound: Number | None
    knapsacks: list[list[int]] | None
    seconds: float
    method: str
    stopped_by: str | None
    stats: dict[str, int]
    instance: Instance
    types: list[int] | None = None
    from_pack: bool = False
    share: float | None = None
    share_proven: bool = False
    _has_own_rules: bool = False
    components: dict[str, Account] = field(default_factory=dict)
    goals: dict[str, Goal] = field(default_factory=dict)
    moves: int | None = None
    moves_proven: bool = False
    missing: list[int] = field(default_factory=list)
    missing_proven: bool = False
    clash: list[int] | None = None
    clash_proven: bool = False
    question: Question | None = None
    _earlier: Earlier | None = None
    _move_costs: Fraction = Fraction(0)
    _is_bound_to_earlier: bool = False
    _is_traded: bool = False
    _min_offcut: Fraction | None = None

    def __post_init__(self) -> None:
        if self.types is None and self.knapsacks is not None:
            object.__setattr__(self, "types", list(range(len(self.knapsacks))))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The pickles of the first two releases have no accounts and no goals."""
        self.__dict__.update({"components": {}, "goals": {}, "missing": []} | state)

    @property
    def gap(self) -> float | None:
        """The share by which the optimum may exceed the objective."""
        return relative_gap(self.objective, self.bound)

    @property
    def loads(self) -> list[Number] | None:
        """The weight of the items in each knapsack, without the spacing."""
        if not has_plan(self):
            return None
        loads: list[Number] = []
        for kind, items, times in runs_of(self):
            weight = exact(self.instance, "weights", kind).total(np.array(items, dtype=np.int64))
            loads += [plain(weight)] * times
        return loads

    @property
    def cost(self) -> Number | None:
        """The cost of the knapsacks that hold something, with their set-ups."""
        return plain(exact_cost(self)) if has_plan(self) else None

    @property
    def reason(self) -> str | None:
        """Why the instance is infeasible, in words. None under any other status."""
        if self.status != Status.INFEASIBLE:
            return None
        is_free = not (self._has_own_rules or self._is_bound_to_earlier)
        reason = why_infeasible(
            self.instance, own_rules=self._has_own_rules, has_earlier=self._is_bound_to_earlier
        )
        if self.from_pack and is_free and is_cured_by_more_knapsacks(self.instance):
            reason += "; with --unlimited, as many of each knapsack as needed, everything fits"
            reason += ", and `solve` would pack a part into those that there are"
        return reason + clash_clause(self.instance, self.clash or [], is_proven=self.clash_proven)

    @property
    def unpacked(self) -> list[int] | None:
        """The items of which at least one copy is left out, each once."""
        return np.flatnonzero(copies_left(self)).tolist() if has_plan(self) else None

    @property
    def changes(self) -> list[Change] | None:
        """With `previous`, the copies that are moved, then those added, then those dropped."""
        if self._earlier is None or self.knapsacks is None:
            return None
        return changes_between(self._earlier.knapsacks, self.knapsacks)

    @property
    def notes(self) -> list[str]:
        """A sentence on each thing of `previous` that no longer exists."""
        return [] if self._earlier is None else list(self._earlier.notes)

    @property
    def gain(self) -> Number | None:
        """For the answer to a question, its objective less that of the result before."""
        before = None if self.question is None else self.question.before.objective
        if before is None or self.objective is None:
            return None
        return plain(Fraction(str(self.objective)) - Fraction(str(before)))

    def to_dict(self) -> dict[str, Any]:
        """The fields of the command line's JSON, without the file's name."""
        return self._fields(self.knapsacks, self.types)

    def _fields(self, knapsacks: object, types: object) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "status": str(self.status),
            "objective": self.objective,
            "bound": self.bound,
            "gap": self.gap,
            "cost": self.cost,
            "knapsacks": knapsacks,
            "types": types,
            "seconds": round(self.seconds, 6),
            "method": self.method,
            "stopped_by": self.stopped_by,
            "stats": dict(self.stats),
        }
        if self._has_own_rules and has_plan(self):
            from bpmkp.formats.plans.views import penalty

            fields |= {"penalty": plain(charged)} if (charged := penalty(self)) else {}
        if self.share is not None:
            fields |= {"share": self.share, "share_proven": self.share_proven}
        if self.status == Status.INFEASIBLE:
            fields |= {
                "reason": self.reason,
                "clash": self.clash,
                "clash_proven": self.clash_proven,
            }
        return fields | self._planning_fields()

    def _planning_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"goals": self.goals} if self.goals else {}
        if self.missing:
            fields |= {"missing": self.missing, "missing_proven": self.missing_proven}
        if self.moves is not None:
            changes = [{"kind": each.kind, **each._asdict()} for each in self.changes or ()]
            fields |= {"moves": self.moves, "moves_proven": self.moves_proven, "changes": changes}
        if self._move_costs:
            fields["move_costs"] = plain(self._move_costs)
        if (asked := self.question) is not None:
            fields["question"] = {
                asked.kind: asked.subject,
                "before": asked.before.objective,
                "gain": self.gain,
                "proven": is_proven_answer(self),
            }
        return fields

    def to_frame(self, library: str | None = None) -> Any:
        """The plan as a data frame: a row for each item in each knapsack, and for each left out.

        `library` is "pandas" or "polars". By default it is the first of them that is installed.
        """
        from bpmkp.formats.plans.views import frame

        return frame(self, library)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """The picture of the plan as a matplotlib figure, also saved if a .png or .svg is named."""
        from bpmkp.formats.plans.views import figure

        return figure(self, path)

    def _repr_html_(self) -> str:
        from bpmkp.formats.plans.views import summary

        return summary(self)

    def __repr__(self) -> str:
        parts = [str(self.status)]
        if has_plan(self):
            packed = sum(len(items) * times for _, items, times in runs_of(self))
            used, listed = knapsacks_used(self), len(self.types or ())
            parts.append(f"cost {self.cost}" if self.from_pack else f"objective {self.objective}")
            parts.append(f"{packed} items in {used} of {listed} knapsacks")
        if self.status in (Status.FEASIBLE, Status.UNKNOWN):
            parts.append(f"bound {self.bound}")
        if self.stopped_by:
            parts.append(f"stopped by {self.stopped_by}")
        return f"<Result: {', '.join(parts)}, {self.seconds:.3f} s>"


def _knapsacks(result: Result) -> list[list[int]] | None:
    fields = vars(result)
    if isinstance(given := fields["knapsacks"], Listing):
        fields["knapsacks"] = given.knapsacks()
    return fields["knapsacks"]


# A solve may give a `Listing` for this field, which becomes lists when it is first read. The
# functions below answer without that.
Result.knapsacks = property(  # type: ignore[assignment]
    _knapsacks, lambda result, given: vars(result).update(knapsacks=given)
)


def is_proven_answer(result: Result) -> bool:
    """Whether both the answer to a question and the result that it was asked of are proven."""
    both = [result] if result.question is None else [result, result.question.before]
    both = both if has_plan(result) else [result]
    return all(each.status in (Status.OPTIMAL, Status.INFEASIBLE) for each in both)


def has_plan(result: Result) -> bool:
    """Whether `knapsacks` is not None."""
    return vars(result)["knapsacks"] is not None


def runs_of(result: Result) -> Iterable[Run]:
    """The result's knapsacks in their order. Equal neighbours may come as several runs."""
    given = vars(result)["knapsacks"] or []
    if isinstance(given, Listing):
        return given.runs
    return zip(result.types or range(len(given)), given, repeat(1), strict=False)


def knapsacks_used(result: Result) -> int:
    """The number of knapsacks that hold something."""
    return sum(times for _, items, times in runs_of(result) if items)


def exact_cost(result: Result) -> Fraction:
    """The cost of the knapsacks that hold something, with every digit."""
    costs = exact(result.instance, "costs")
    digits = costs.digits.tolist()
    total = sum(digits[kind] * times for kind, items, times in runs_of(result) if items)
    runs = runs_of(result) if data_of(result.instance, "classes") else ()
    setups = (setup_cost(result.instance, np.array(it, np.int64)) * times for _, it, times in runs)
    return sum(setups, Fraction(total, 10**costs.decimals))


def copies_left(result: Result) -> Ints:
    """For each item, the copies that are in no knapsack."""
    packed = np.array([item for _, items, _ in runs_of(result) for item in items], dtype=np.int64)
    repeats = np.array([times for _, items, times in runs_of(result) for _ in items], np.int64)
    return result.instance.quantities - sum_by(packed, repeats, result.instance.num_items)
