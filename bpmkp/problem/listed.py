"""The listed form of a problem: integers only, one weight, and every copy and knapsack listed."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from bpmkp.common.arrays import UNPACKED, Floats, Ints, Mask, classes, members, sum_by, unpacked
from bpmkp.instance.features import PLAIN, Feature
from bpmkp.kernels.common.passes import is_within, renumber, survey, value_of
from bpmkp.problem.totals import Totals


class Shortcut(StrEnum):
    """A property of plain weights that a variant's rule may share."""

    LIGHTER_ITEMS = "lighter-items"
    """An allowed set stays allowed when an item is replaced by one that is no heavier."""
    ALIKE_KNAPSACKS = "alike-knapsacks"
    """The rule is the same in every knapsack."""


class Rule(Protocol):
    """A variant's limit on what may share a knapsack, in the user's numbering."""

    def allows(self, knapsack: int, items: Ints) -> bool: ...

    def checked_allows(self, knapsack: int, items: Ints) -> bool:
        """`allows`, with its answers watched for slips. The solver asks only this."""
        ...

    def penalty(self, knapsack: int, items: Ints) -> Any: ...

    def supports(self, shortcut: Shortcut) -> bool: ...

    @property
    def has_penalty(self) -> bool: ...

    @property
    def has_own_pricing(self) -> bool:
        """Whether `checked_pattern` knows more than a search over `allows` would."""
        ...

    def remembering(
        self, knapsack: int, items_of_kind: list[list[int]]
    ) -> Callable[[tuple[int, ...]], bool]:
        """`allows` for patterns of these kinds, which draws on all its answers in this solve."""
        ...

    def checked_pattern(self, knapsack: int, items: Ints, values: Floats) -> Ints | None:
        """The most valuable allowed set of these items at these values, or None if unknown."""
        ...


@dataclass(frozen=True, eq=False)
class Problem:
    """An instance in integers, with each copy and each knapsack by itself.

    A solution is an *assignment*: each item's knapsack, or `UNPACKED`.
    """

    profits: Ints
    weights: Ints
    required: Mask
    item_ids: Ints
    """Each item has this number in the user's instance. Copies share it."""
    capacities: Ints
    costs: Ints
    cardinalities: Ints
    """Each knapsack holds at most so many items. Without a limit, this is at least the number of
    items."""
    knapsack_ids: Ints
    rule: Rule | None = None
    rounds_weights: bool = False
    """This is true if weights that are equal here may differ in the user's instance."""

    @property
    def num_items(self) -> int:
        return len(self.weights)

    @property
    def num_knapsacks(self) -> int:
        return len(self.capacities)

    @cached_property
    def totals(self) -> Totals:
        return Totals._make(survey(self))

    @cached_property
    def most_that_fit(self) -> Ints:
        """For each knapsack, the most items that its capacity admits."""
        return np.sort(self.weights).cumsum().searchsorted(self.capacities, side="right")

    @property
    def most_items(self) -> Ints:
        """For each knapsack, the most items that its capacity and its cardinality admit."""
        return np.minimum(self.cardinalities, self.most_that_fit)

    @cached_property
    def features(self) -> frozenset[Feature]:
        """The features that make a difference."""
        totals, features = self.totals, PLAIN
        if totals.cost:
            features |= {Feature.COSTS}
        if (
            totals.least_cardinality < len(self.weights)
            and (self.cardinalities < self.most_that_fit).any()
        ):
            features |= {Feature.CARDINALITIES}
        if totals.num_required:
            features |= {Feature.REQUIRED}
        if self.rule is not None:
            features |= {Feature.RULE}
        return features

    @property
    def step(self) -> int:
        """Every solution's value is a multiple of this."""
        return self.totals.value_divisor or 1

    @property
    def value_range(self) -> tuple[int, int]:
        """No solution is worth less than the first, or more than the second."""
        return self.totals.losses - self.totals.cost, self.totals.gains

    @property
    def nothing(self) -> Ints:
        """The assignment that packs nothing."""
        return unpacked(self.num_items)

    @cached_property
    def item_kinds(self) -> Ints:
        """Labels, increasing with weight, that are equal for items that pack alike."""
        if self.supports(Shortcut.LIGHTER_ITEMS):
            return classes(self.weights)
        return classes(self.weights, self.item_ids)

    @cached_property
    def knapsack_kinds(self) -> Ints:
        """Labels, increasing with capacity, that are equal for knapsacks that hold alike."""
        if self.supports(Shortcut.ALIKE_KNAPSACKS):
            return classes(self.capacities, self.most_items)
        return classes(self.capacities, self.knapsack_ids)

    def supports(self, shortcut: Shortcut) -> bool:
        if self.rule is None:
            return True
        # The rule sees the user's weights, whose order rounding has blurred.
        blurred = self.rounds_weights and shortcut is Shortcut.LIGHTER_ITEMS
        return not blurred and self.rule.supports(shortcut)

    def rule_for(self, knapsack: int) -> Callable[[Ints], bool] | None:
        """The variant's test of a set of this problem's items in one knapsack, if there is one."""
        rule, knapsack_id = self.rule, int(self.knapsack_ids[knapsack])
        if rule is None:
            return None
        return lambda items: (
            len(items) == 0 or rule.checked_allows(knapsack_id, self.item_ids[items])
        )

    def loads(self, assignment: Ints) -> Ints:
        return sum_by(assignment + 1, self.weights, self.num_knapsacks + 1)[1:]

    def counts(self, assignment: Ints) -> Ints:
        return np.bincount(assignment + 1, minlength=self.num_knapsacks + 1)[1:]

    def value(self, assignment: Ints) -> int:
        return value_of(_wide(assignment), self.profits, self.costs)

    def holds(self, assignment: Ints) -> bool:
        """Whether every knapsack can hold what it is assigned."""
        if not is_within(_wide(assignment), self.weights, self.capacities, self.cardinalities):
            return False
        if self.rule is None:
            return True
        for knapsack, items in enumerate(members(assignment, self.num_knapsacks)):
            allows = self.rule_for(knapsack)
            if allows and not allows(items):
                return False
        return True

    def is_solution(self, assignment: Ints) -> bool:
        if self.totals.num_required and (assignment[self.required] == UNPACKED).any():
            return False
        return self.holds(assignment)

    def select(self, items: Ints | None = None, knapsacks: Ints | None = None) -> "Problem":
        """The problem with only these items and knapsacks, in this order. None keeps all."""
        of_items = slice(None) if items is None else items
        of_knapsacks = slice(None) if knapsacks is None else knapsacks
        return Problem(
            profits=self.profits[of_items],
            weights=self.weights[of_items],
            required=self.required[of_items],
            item_ids=self.item_ids[of_items],
            capacities=self.capacities[of_knapsacks],
            costs=self.costs[of_knapsacks],
            cardinalities=self.cardinalities[of_knapsacks],
            knapsack_ids=self.knapsack_ids[of_knapsacks],
            rule=self.rule,
            rounds_weights=self.rounds_weights,
        )


def _wide(assignment: Ints) -> Ints:
    """The assignment in the integers that the kernels take. A plug-in's may be narrower."""
    return assignment.astype(np.int64, casting="safe", copy=False)


@dataclass(frozen=True, eq=False)
class Part:
    """A smaller problem, with the way back to the one it came from."""

    problem: Problem
    items: Ints
    """The part's items have these positions in the whole."""
    knapsacks: Ints
    settled: Ints
    """This assignment of the whole places the items that are outside the part."""
    offset: int
    """A solution of the part is worth at least this much more in the whole."""

    @classmethod
    def of(cls, whole: Problem, items: Ints, knapsacks: Ints, settled: Ints) -> "Part":
        """The part with these items and knapsacks, while `settled` fills some of the others."""
        return cls(whole.select(items, knapsacks), items, knapsacks, settled, whole.value(settled))

    def restore(self, assignment: Ints) -> Ints:
        whole = self.settled.copy()
        renumber(_wide(assignment), self.items, self.knapsacks, whole)
        return whole

    def project(self, assignment: Ints) -> Ints:
        """What an assignment of the whole puts of the part's items into the part's knapsacks."""
        homes = assignment[self.items]
        places = unpacked(max(homes.max(initial=0), self.knapsacks.max(initial=0)) + 2)
        places[self.knapsacks] = np.arange(len(self.knapsacks))
        return places[homes]
