"""A result in exact figures: what each knapsack holds, and what is left out."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from bpmkp.formats.numerals import numeral
from bpmkp.instance.instance import NO_LIMIT, Instance, exact, exact_resources
from bpmkp.search.result import Result


class Use(NamedTuple):
    """How much of one resource a load takes, the spacing included, and how much there is."""

    amount: Fraction
    capacity: Fraction | None

    def __str__(self) -> str:
        limit = "" if self.capacity is None else f" of {numeral(self.capacity)}"
        return f"{numeral(self.amount)}{limit}"


@dataclass(frozen=True)
class Load:
    """What one knapsack of a solution holds, or each of several equal ones."""

    places: list[int]
    """Of these knapsacks in the result's list. Without `counts`, a place is the type too."""
    type: int
    copies: dict[int, int]
    """Of each item in one of the knapsacks."""
    uses: tuple[Use, ...]
    """The weight, and then the further resources."""
    spacing: Fraction
    """The part of the weight that is lost between the items."""
    cardinality: int | None
    profit: Fraction
    cost: Fraction
    """What is paid for one of the knapsacks: 0 if it is empty."""

    @property
    def times(self) -> int:
        return len(self.places)

    @property
    def count(self) -> int:
        return sum(self.copies.values())

    @property
    def capacity(self) -> Fraction:
        return self.uses[0].capacity or Fraction(0)

    @property
    def free(self) -> Fraction:
        """The weight that is left over."""
        return self.capacity - self.uses[0].amount


def typed_knapsacks(result: Result) -> Iterator[tuple[int, list[int]]]:
    """The type and the items of each knapsack that the result lists."""
    knapsacks = result.knapsacks or []
    return zip(result.types or range(len(knapsacks)), knapsacks, strict=True)


def loads(result: Result, *, cutting_list: bool = False) -> list[Load]:
    """The loads of a result, with equal ones of one type joined.

    A cutting list has no empty knapsack, and also joins listed knapsacks that have equal figures.
    """
    instance = result.instance
    likeness = first_alike(instance) if cutting_list and instance.counts is None else None
    found: dict[Hashable, tuple[int, list[int], list[int]]] = {}
    for place, (kind, items) in enumerate(typed_knapsacks(result)):
        if items or not cutting_list:
            items = sorted(items)
            key = (likeness[kind] if likeness else kind, *items)
            found.setdefault(key, (kind, items, []))[2].append(place)
    measure = _Measure(instance)
    return [measure.load(*each) for each in sorted(found.values(), key=lambda each: each[0])]


def by_place(joined: list[Load]) -> list[tuple[int, Load]]:
    """Each knapsack's place and load, in the order of the result."""
    pairs = ((place, load) for load in joined for place in load.places)
    return sorted(pairs, key=lambda pair: pair[0])


def left_out(result: Result) -> dict[int, int]:
    """The copies of each item that are in no knapsack."""
    packed = np.fromiter(chain.from_iterable(result.knapsacks or ()), np.int64)
    copies = result.instance.quantities - np.bincount(packed, minlength=result.instance.num_items)
    items = np.flatnonzero(copies)
    return dict(zip(items.tolist(), copies[items].tolist(), strict=True))


def first_alike(instance: Instance) -> list[int]:
    """For each knapsack, the first one in which every load has the same weights and cost."""
    resources = exact_resources(instance)
    if any(len(each.weights) != instance.num_items for each in resources):
        return list(range(instance.num_knapsacks))
    columns = [exact(instance, "costs").digits]
    columns += [] if instance.cardinalities is None else [instance.cardinalities]
    columns += [column for each in resources for column in (each.capacities.digits, each.limited)]
    first: dict[Hashable, int] = {}
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [first.setdefault(row, knapsack) for knapsack, row in enumerate(rows)]


class _Measure:
    """Works out the figures of the loads of one instance."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.resources = instance, exact_resources(instance)
        self.spacing = exact(instance, "spacing")[0]

    def load(self, kind: int, items: list[int], places: list[int]) -> Load:
        instance, indices = self.instance, np.array(items, dtype=np.int64)
        amounts = [each.weights_in(kind).total(indices) for each in self.resources]
        spacing = self.spacing
        if spacing:
            spacing *= max(0, len(items) - 1)
            amounts[0] += spacing
        limits = (each.capacities[kind] if each.limited[kind] else None for each in self.resources)
        most = NO_LIMIT if instance.cardinalities is None else instance.cardinalities[kind]
        return Load(
            places,
            kind,
            copies=Counter(items),
            uses=tuple(map(Use, amounts, limits)),
            spacing=spacing,
            cardinality=None if most == NO_LIMIT else int(most),
            profit=exact(instance, "profits", kind).total(indices),
            cost=exact(instance, "costs")[kind] if items else Fraction(0),
        )
