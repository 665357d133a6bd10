"""A result in exact figures: what each knapsack holds, and what is left out."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, chain, pairwise
from operator import add
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.collector import collector_paused
from bpmkp.formats.numerals import numeral
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.instance import (
    NO_LIMIT,
    Instance,
    data_of,
    exact,
    exact_resources,
    setup_cost,
    setup_weight,
)
from bpmkp.search.result import Result, copies_left, runs_of


class Use(NamedTuple):
    """How much of one resource a load takes, with spacing and set-ups, and how much there is."""

    amount: Fraction
    capacity: Fraction | None

    def __str__(self) -> str:
        limit = "" if self.capacity is None else f" of {numeral(self.capacity)}"
        return f"{numeral(self.amount)}{limit}"


class Load(NamedTuple):
    """What one knapsack of a solution holds, or each of several equal ones."""

    places: Sequence[int]
    """The knapsacks have these places in the result's list. Without `counts`, a place is a type."""
    type: int
    copies: dict[int, int]
    """One of the knapsacks holds so many copies of each item."""
    uses: tuple[Use, ...]
    """The use of the weight comes first, and then those of the further resources."""
    spacing: Fraction
    """This part of the weight is lost between the items."""
    cardinality: int | None
    profit: Fraction
    cost: Fraction
    """This much is paid for one of the knapsacks, which is 0 if it is empty."""

    @property
    def times(self) -> int:
        return len(self.places)

    @property
    def size(self) -> int:
        return sum(self.copies.values())

    @property
    def capacity(self) -> Fraction:
        return self.uses[0].capacity or Fraction(0)

    @property
    def free(self) -> Fraction:
        """The weight that is left over."""
        return self.capacity - self.uses[0].amount


@collector_paused()
def loads(result: Result, *, cutting_list: bool = False) -> list[Load]:
    """The loads of a result, with equal ones of one type joined.

    A cutting list has no empty knapsack, and also joins listed knapsacks that have equal figures.
    """
    instance = result.instance
    likeness = first_alike(instance) if cutting_list and instance.counts is None else None
    found: dict[Hashable, tuple[int, list[int], list[range]]] = {}
    place = 0
    for kind, items, times in runs_of(result):
        if items or not cutting_list:
            items = sorted(items)
            key = (likeness[kind] if likeness else kind, *items)
            found.setdefault(key, (kind, items, []))[2].append(range(place, place + times))
        place += times
    joined = sorted(found.values(), key=lambda each: each[0])
    measure = Measure(instance, [each[0] for each in joined], [each[1] for each in joined])
    places = (runs[0] if len(runs) == 1 else list(chain(*runs)) for _, _, runs in joined)
    return measure.loads(places)


def by_place(joined: list[Load]) -> list[tuple[int, Load]]:
    """Each knapsack's place and load, in the order of the result."""
    pairs = ((place, load) for load in joined for place in load.places)
    return sorted(pairs, key=lambda pair: pair[0])


def left_out(result: Result) -> dict[int, int]:
    """The copies of each item that are in no knapsack."""
    copies = copies_left(result)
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
    columns.append(np.resize(exact(instance, "spacing").digits, instance.num_knapsacks))
    columns += [it.minimums.digits for it in data_of(instance, "min_loads") or () if it.minimums]
    columns += [it.limits for it in data_of(instance, "classes") or () if it.limits is not None]
    first: dict[Hashable, int] = {}
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [first.setdefault(row, knapsack) for knapsack, row in enumerate(rows)]


class Measure:
    """Works out the figures of many loads by columns, which is far quicker than one by one."""

    def __init__(self, instance: Instance, kinds: list[int], contents: list[list[int]]) -> None:
        """Load k is in a knapsack of the type `kinds[k]`, and holds the items `contents[k]`."""
        self.instance, self.contents = instance, contents
        self.kinds = np.array(kinds, dtype=np.int64)
        self.sizes = list(map(len, contents))
        self.items = np.fromiter(chain.from_iterable(contents), np.int64)

    def totals(self, amounts: Amounts) -> list[int]:
        """For each load, the digits of the sum over its items. `amounts` may be a matrix."""
        places, count = self.items, self.instance.num_items
        if len(amounts) != count:
            places = places + np.repeat(self.kinds, self.sizes) * count
        sums = [0, *accumulate(amounts.digits[places].tolist())]
        return [sums[end] - sums[start] for start, end in pairwise([0, *accumulate(self.sizes)])]

    def loads(self, places: Iterable[Sequence[int]]) -> list[Load]:
        """The loads, given the places of each."""
        instance, spacings = self.instance, self._spacings()
        profits, costs = exact(instance, "profits"), exact(instance, "costs")
        paid = costs.digits[self.kinds] * np.array(self.sizes, dtype=np.bool_)
        prices, has_classes = _fractions(paid.tolist(), costs.decimals), bool(instance.classes)
        rows = zip(
            places,
            self.kinds.tolist(),
            map(_copies, self.contents),
            self._uses(
                list(map(add, spacings, self._setups(setup_weight))) if has_classes else spacings
            ),
            spacings,
            self._cardinalities(),
            _fractions(self.totals(profits), profits.decimals),
            map(add, prices, self._setups(setup_cost)) if has_classes else prices,
            strict=True,
        )
        return list(map(Load._make, rows))

    def _setups(self, total: Callable[[Instance, Ints], Fraction]) -> list[Fraction]:
        return [total(self.instance, np.array(items, dtype=np.int64)) for items in self.contents]

    def _spacings(self) -> list[Fraction]:
        spacing = exact(self.instance, "spacing")
        each = spacing.digits.take(self.kinds, mode="wrap").tolist()
        return _fractions(
            [it * max(0, size - 1) for it, size in zip(each, self.sizes, strict=True)],
            spacing.decimals,
        )

    def _uses(self, losses: list[Fraction]) -> Iterable[tuple[Use, ...]]:
        columns: list[Iterable[Use]] = []
        for each in exact_resources(self.instance):
            amounts = _fractions(self.totals(each.weights), each.weights.decimals)
            if not columns and any(losses):
                amounts = list(map(add, amounts, losses))
            limits = each.capacities
            capacities = _fractions(limits.digits[self.kinds].tolist(), limits.decimals)
            pairs = zip(capacities, each.limited[self.kinds].tolist(), strict=True)
            columns.append(
                map(Use, amounts, [most if limited else None for most, limited in pairs])
            )
        return zip(*columns, strict=True)

    def _cardinalities(self) -> list[int | None]:
        if self.instance.cardinalities is None:
            return [None] * len(self.kinds)
        limits = self.instance.cardinalities[self.kinds].tolist()
        return [None if most == NO_LIMIT else most for most in limits]


def _copies(items: list[int]) -> dict[int, int]:
    copies = dict.fromkeys(items, 1)
    return copies if len(copies) == len(items) else Counter(items)


def _fractions(digits: list[int], decimals: int) -> list[Fraction]:
    """Each different number is made only once, since a `Fraction` is slow to make."""
    fractions = {each: Fraction(each, 10**decimals) for each in set(digits)}
    return [fractions[each] for each in digits]
