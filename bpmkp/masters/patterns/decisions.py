"""Decisions on where items go, and the problem that they leave for pricing.

A decision speaks of the items of its node. An item that has absorbed others keeps its number and
stands for them all. One copy of an item with several is singled out by a *tag*: an item without
weight, numbered after the problem's own, that absorbs the copy. So "some knapsack holds both" and
"none does" is a complete choice at any quantity (da Silva and Schouery, 2023).
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.instance.conflict_matrix import Conflicts
from bpmkp.instance.keys import KEYS
from bpmkp.instance.keys.categories import NO_CATEGORY
from bpmkp.instance.lists import Lists
from bpmkp.problem.typed import TypedProblem

Rows = TypeVar("Rows", Floats, Ints)


class Together(NamedTuple):
    """An item that has one copy is packed, and absorbs one copy of another."""

    item: int
    other: int


class Apart(NamedTuple):
    """No knapsack holds both, or two copies if they are the same."""

    item: int
    other: int


class Into(NamedTuple):
    """An item that has one copy is packed, in a knapsack of this type."""

    item: int
    type: int


class OutOf(NamedTuple):
    """No knapsack of this type holds the item."""

    item: int
    type: int


class Fixed(NamedTuple):
    """So many knapsacks of this type hold just this pattern. Only a dive decides that."""

    type: int
    pattern: tuple[int, ...]
    times: int


Decision = Together | Apart | Into | OutOf | Fixed


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A node's decisions as data: merged items, conflicts and allowed types.

    Its items are the root's and then the tags in use. What is absorbed has no quantity left.
    """

    problem: TypedProblem
    merges: list[Together]
    parts: dict[int, list[int]]
    """Each item that has absorbed others stands for these of the root's items and tags."""

    @classmethod
    def of(cls, root: TypedProblem, decisions: tuple[Decision, ...]) -> "Subproblem":
        if all(isinstance(each, Fixed) for each in decisions):
            return cls(_without(root, decisions), [], {})
        touched = {item for each in decisions for item in items_of(each)}
        problem = _editable(root, max(root.num_items, max(touched) + 1), sorted(touched))
        assert problem.allowed is not None and problem.conflicts is not None
        merges: list[Together] = []
        parts: dict[int, list[int]] = {}
        for decision in decisions:
            match decision:
                case Together(item, other):
                    _absorb(problem, item, other)
                    merges.append(decision)
                    parts[item] = parts.get(item, [item]) + parts.get(other, [other])
                case Apart(item, other):
                    problem.conflicts.separate(item, other)
                case Into(item, kind):
                    problem.allowed[np.arange(problem.num_types) != kind, item] = False
                case OutOf(item, kind):
                    problem.allowed[kind, item] = False
        if root.further_rules:
            rules = root.further_rules.items()
            own = _members(root.num_items, problem.num_items, parts)
            joined = {name: KEYS[name].joined(it, own) for name, it in rules if it is not None}
            problem = replace(problem, further_rules=joined)
        merged = {
            item: tuple(root.user_items(part for part in each if part < root.num_items).tolist())
            for item, each in parts.items()
        }
        problem = replace(problem, merged={**root.merged, **merged})
        if root.variant is not None and merges:
            own = _members(root.num_items, problem.num_items, parts)
            held = [root.variant.members.joined(np.array(each, dtype=np.int64)) for each in own]
            members = Lists(np.concatenate(held), np.array([len(each) for each in held]))
            problem = replace(problem, variant=replace(root.variant, members=members))
        return cls(problem, merges, parts)

    def values(self, of_rows: Rows) -> Rows:
        """What its items are worth, given rows of values for the root's items and the tags."""
        values = of_rows[:, : self.problem.num_items].copy()
        for item, other in self.merges:
            values[:, item] += values[:, other]
        return values

    def expanded(self, pattern: list[int]) -> tuple[int, ...]:
        """A pattern of its items, in the root's items and the tags."""
        if self.parts:
            pattern = [part for item in pattern for part in self.parts.get(item, [item])]
        return tuple(sorted(pattern))


def items_of(decision: Decision) -> tuple[int, ...]:
    if isinstance(decision, Fixed):
        return ()
    return decision if isinstance(decision, Together | Apart) else (decision.item,)


def _members(own: int, size: int, parts: dict[int, list[int]]) -> Lists:
    """For each of so many items and tags, those of the root's `own` items that it stands for."""
    lists = [[part for part in parts.get(item, [item]) if part < own] for item in range(size)]
    entries = np.array([part for each in lists for part in each], dtype=np.int64)
    return Lists(entries, np.array([len(each) for each in lists], dtype=np.int64))


def _without(root: TypedProblem, decisions: tuple[Decision, ...]) -> TypedProblem:
    """What the fixed patterns leave."""
    fixed = [each for each in decisions if isinstance(each, Fixed)]
    if not fixed:
        return root
    items = [item for each in fixed for item in each.pattern]
    times = [each.times for each in fixed for _ in each.pattern]
    taken = np.bincount(items, times, root.num_items).astype(np.int64)
    used = np.bincount(
        [each.type for each in fixed], [each.times for each in fixed], root.num_types
    )
    return replace(
        root, quantities=root.quantities - taken, counts=root.counts - used.astype(np.int64)
    )


def _editable(root: TypedProblem, size: int, touched: list[int]) -> TypedProblem:
    """A copy with arrays of its own, and with tags up to this number of items."""

    def padded(array: Ints, value: int, axis: int = 0) -> Ints:
        shape = list(array.shape)
        shape[axis] = size - root.num_items
        return np.concatenate([array, np.full(shape, value, dtype=array.dtype)], axis)

    allowed = np.ones((root.num_types, size), dtype=np.bool_)
    if root.allowed is not None:
        allowed[:, : root.num_items] = root.allowed
    return replace(
        root,
        profits=padded(root.profits, 0, axis=1),
        uses=padded(root.uses, 0, axis=1),
        quantities=padded(root.quantities, 1),
        required=np.append(root.required, np.ones(size - root.num_items, dtype=np.bool_)),
        item_ids=padded(root.item_ids, 0),
        allowed=allowed,
        conflicts=(root.conflicts or Conflicts.none(root.num_items)).editable(size, touched),
        categories=None if root.categories is None else padded(root.categories, NO_CATEGORY),
    )


def _absorb(problem: TypedProblem, item: int, other: int) -> None:
    assert problem.allowed is not None and problem.conflicts is not None
    problem.profits[:, item] += problem.profits[:, other]
    problem.uses[:, item] += problem.uses[:, other]
    problem.quantities[other] -= 1
    problem.item_ids[item] = problem.item_ids[other]
    problem.allowed[:, item] &= problem.allowed[:, other]
    problem.conflicts.inherit(item, other)
    if problem.categories is not None:
        problem.categories[item] = problem.categories[[item, other]].max()
