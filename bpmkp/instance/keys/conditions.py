"""The key `conditions`: limits on sums over the copies packed and the knapsacks used."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import EntryError, InputError, unknown_name
from bpmkp.common.limits import MAX_CONDITIONS, MAX_COPIES, MAX_TERMS, MAX_TOTAL
from bpmkp.instance import columns
from bpmkp.instance.amounts import entries, plain
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.key import Key, ModelKnapsack
from bpmkp.instance.keys.units import Units
from bpmkp.instance.lists import is_position
from bpmkp.instance.plan import Plan
from bpmkp.instance.renumbering import Renumbering
from bpmkp.instance.rows import Rows, Terms

PARTS = ("name", "items", "knapsacks", "min", "max")
Exact = int | Decimal
Pairs = tuple[tuple[int, Exact], ...]


class Condition(NamedTuple):
    """One condition, with every digit. A part that was not given is None or empty."""

    name: str | None
    items: Pairs
    knapsacks: Pairs
    min: Exact | None
    max: Exact | None

    def title(self, number: int) -> str:
        """How a message names it."""
        return f"condition {number}" + (f" ({self.name!r})" if self.name else "")

    def total(self, taken: list[int], used: list[int]) -> Exact | Fraction:
        """Its sum, for so many copies of each item and knapsacks of each type."""
        sides = (self.items, taken), (self.knapsacks, used)
        return sum(_ratio(factor) * of[at] for pairs, of in sides for at, factor in pairs)


class Sums(NamedTuple):
    """The conditions as they were given, and as rows over the user's items and knapsacks."""

    conditions: tuple[Condition, ...]
    rows: Rows


class Conditions(Key):
    """Its data are `Sums`, and its rule is `Rows`."""

    name = "conditions"
    feature = Feature.CONDITIONS
    is_hereditary = True

    def read(self, value: Any, instance: Core) -> Sums:
        given = entries(self.name, value)
        columns.check_count("conditions", len(given), MAX_CONDITIONS)
        conditions = tuple(_condition(at, each, instance) for at, each in enumerate(given))
        terms = sum(len(each.items) + len(each.knapsacks) for each in conditions)
        columns.check_count("terms in the conditions", terms, MAX_TERMS)
        return Sums(conditions, _rows(conditions, instance))

    def shown(self, data: Sums) -> tuple[dict[str, Any], ...]:
        return tuple(_as_mapping(each, lambda it: plain(Fraction(it))) for each in data.conditions)

    def given(self, data: Sums) -> list[dict[str, Any]]:
        return [_as_mapping(each, lambda number: number) for each in data.conditions]

    def binds(self, data: Sums, instance: Core) -> bool:
        return len(data.rows) > 0

    def needed_copies(self, data: Sums, instance: Core) -> Ints:
        """Only an item that helps to keep some row can be worth a loss."""
        terms, helps = data.rows.items, np.zeros(instance.num_items, dtype=np.bool_)
        helps[terms.rows.owners[terms.factors < 0]] = True
        return instance.quantities * helps

    def renumbered(self, data: Sums, new: Renumbering) -> list[dict[str, Any]]:
        given = self.given(data)
        for each in given:
            for part, copies in (("items", new.parts), ("knapsacks", new.copies)):
                each[part] = [[at, it] for old, it in each.get(part, ()) for at in copies[old]]
        return given

    def faults(self, data: Sums, instance: Core, contents: Contents) -> Iterator[str]:
        plan = contents.plan()
        taken, used = plan.taken(instance.num_items), plan.used(instance.num_knapsacks)
        amounts = taken.tolist(), used.tolist()
        for number, each in enumerate(data.conditions):
            total = Fraction(each.total(*amounts))
            if each.min is not None and total < each.min:
                yield f"{each.title(number)} comes to {plain(total)}, under its min of {each.min}"
            if each.max is not None and total > each.max:
                yield f"{each.title(number)} comes to {plain(total)}, over its max of {each.max}"

    def scaled(self, data: Sums, instance: Core, groups: Groups, units: Units) -> Rows:
        rows, items = data.rows.items.rows, data.rows.items.rows.owners
        factors = data.rows.items.factors * groups.copies[items]
        terms = Terms.of(groups.labels[items], rows.entries, factors, len(groups))
        return Rows(terms, data.rows.types, data.rows.limits)

    def select(self, rule: Rows, items: Ints | None, types: Ints | None) -> Rows:
        return Rows(rule.items.select(items), rule.types.select(types), rule.limits)

    def joined(self, rule: Rows, members: Any) -> None:
        return None

    def admits(self, rule: Rows, plan: Plan) -> bool:
        return True

    def rows(self, rule: Rows, types: int) -> Rows:
        return rule

    def after(self, rule: Rows, taken: Ints, used: Ints) -> Rows:
        return rule.after(taken, used)

    def item_signature(self, rule: Rows, items: int) -> list[Ints]:
        return [rule.items.signature()]

    def type_signature(self, rule: Rows, types: int) -> list[Ints]:
        return [rule.types.signature()]

    def add_rows(self, rule: Rows, knapsack: ModelKnapsack) -> None:
        """`rows` says all."""


def _ratio(number: Exact) -> int | Fraction:
    return number if isinstance(number, int) else Fraction(number)


def _as_mapping(condition: Condition, shown: Any) -> dict[str, Any]:
    parts: dict[str, Any] = {} if condition.name is None else {"name": condition.name}
    for part, pairs in (("items", condition.items), ("knapsacks", condition.knapsacks)):
        parts |= {part: [[at, shown(factor)] for at, factor in pairs]} if pairs else {}
    limits = {"min": condition.min, "max": condition.max}
    return parts | {part: shown(limit) for part, limit in limits.items() if limit is not None}


def _condition(number: int, given: Any, instance: Core) -> Condition:
    field = f"conditions[{number}]"
    if not isinstance(given, Mapping):
        example = '{"items": [[0, 1], [1, 1]], "max": 1}'
        raise InputError(f"{field} is {given!r:.60}; give an object like {example}")
    for part in given:
        if part not in PARTS:
            raise InputError(f"{field} has an {unknown_name('key', str(part)[:40], PARTS)}")
    if not isinstance(name := given.get("name"), str | None):
        raise InputError(f"{field}.name is {name!r:.60}; give text")
    items = _pairs(f"{field}.items", given.get("items"), "item", instance.num_items)
    kinds = _pairs(f"{field}.knapsacks", given.get("knapsacks"), "knapsack", instance.num_knapsacks)
    least, most = (
        None if columns.is_gap(it) or it == none else _number(f"{field}.{part}", it)
        for part, it, none in (
            ("min", given.get("min"), -math.inf),
            ("max", given.get("max"), math.inf),
        )
    )
    for place, (_, factor) in enumerate(kinds):
        if factor < 0:
            raise InputError(
                f"{field}.knapsacks[{place}] has the factor {factor}; it must not be negative"
            )
    if kinds and least is not None:
        raise InputError(
            f"{field} has knapsacks and a min; a condition on knapsacks takes only a max"
        )
    if least is not None and most is not None and least > most:
        raise InputError(f"{field} has a min of {least}, which is above its max of {most}")
    return Condition(name, items, kinds, least, most)


def _pairs(field: str, given: Any, what: str, size: int) -> Pairs:
    pairs = []
    given = given.tolist() if isinstance(given, np.ndarray) else given
    for place, pair in enumerate(() if given is None else entries(field, given)):
        if not isinstance(pair, list | tuple | np.ndarray) or len(pair) != 2:
            raise InputError(f"{field}[{place}] is {pair!r:.60}; give a pair [{what}, factor]")
        if not is_position(pair[0], size):
            raise InputError(
                f"{field}[{place}] names {pair[0]!r:.60}, which is no {what}: "
                f"there are {size}, numbered from 0"
            )
        pairs.append((int(pair[0]), _number(f"the factor of {field}[{place}]", pair[1])))
    return tuple(pairs)


def _number(field: str, value: Any) -> Exact:
    if type(value) is int and abs(value) <= MAX_TOTAL:
        return value
    try:
        return columns.numbers(field, [value]).tolist()[0]
    except EntryError as error:
        raise InputError(f"{field} {error.cause}") from None


def _rows(conditions: tuple[Condition, ...], instance: Core) -> Rows:
    """Each side of a condition as a row of the smallest integers, unless no plan can break it."""
    copies = np.minimum(instance.quantities, MAX_COPIES).tolist()
    most = min(sum(copies), MAX_COPIES)
    counts = [1] * instance.num_knapsacks
    if instance.counts is not None:
        counts = np.minimum(instance.counts, most).tolist()
    triples: tuple[list[tuple[int, int, int]], ...] = [], []
    limits: list[int] = []
    for number, each in enumerate(conditions):
        ratios = [_ratio(factor) for _, factor in (*each.items, *each.knapsacks)]
        scale = math.lcm(*(ratio.denominator for ratio in ratios))
        divisor = math.gcd(*(int(ratio * scale) for ratio in ratios)) or 1
        sides = [
            [(at, int(_ratio(factor) * scale) // divisor) for at, factor in pairs if amounts[at]]
            for pairs, amounts in ((each.items, copies), (each.knapsacks, counts))
        ]
        spans = [
            it * of[at]
            for pairs, of in zip(sides, (copies, counts), strict=True)
            for at, it in pairs
        ]
        if (reach := sum(map(abs, spans))) > MAX_TOTAL:
            raise InputError(
                f"conditions[{number}] can add up to more than 2^53 times the last digit of its "
                "factors; round them"
            )
        for sign, given in ((1, each.max), (-1, each.min)):
            limit = reach if given is None else sign * _ratio(given) * scale // divisor
            if limit < sum(max(0, sign * span) for span in spans):
                for kept, pairs in zip(triples, sides, strict=True):
                    kept.extend((at, len(limits), sign * factor) for at, factor in pairs)
                limits.append(max(limit, -reach - 1))
    items, types = map(_terms, triples, (instance.num_items, instance.num_knapsacks))
    return Rows(items, types, np.array(limits, dtype=np.int64))


def _terms(triples: list[tuple[int, int, int]], size: int) -> Terms:
    owners, rows, factors = np.array(triples, dtype=np.int64).reshape(-1, 3).T
    return Terms.of(owners, rows, factors, size)
