"""An instance as plain lists of integers, for the code that must not depend on bpmkp."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

Plan = list[list[int]]
"""The items in each knapsack, an item once for each copy."""


@dataclass(frozen=True)
class Rule:
    """What a variant adds through a pricer. Each part may be absent."""

    volumes: list[int] | None = None
    rooms: list[int] | None = None
    """For each knapsack, the total volume that it holds."""
    barred: list[list[int]] | None = None
    """For each item, the knapsacks that it may not enter."""
    colours: list[int] | None = None
    """Items whose colours are neighbouring numbers conflict, and may not share a knapsack."""

    def allows(self, knapsack: int, items: Sequence[int]) -> bool:
        if self.barred and any(knapsack in self.barred[item] for item in items):
            return False
        if self.colours:
            present = {self.colours[item] for item in items}
            if any(colour + 1 in present for colour in present):
                return False
        if self.volumes and self.rooms:
            return sum(self.volumes[item] for item in items) <= self.rooms[knapsack]
        return True


@dataclass(frozen=True)
class Penalty:
    """What a pricer asks of a whole load."""

    minimums: list[int]
    """For each knapsack, the fewest copies in a load."""
    families: list[int]
    """For each item."""
    setup: int
    """The charge for each family in a load."""

    def charge(self, load: Sequence[int]) -> int:
        return self.setup * len({self.families[item] for item in load})


Cut = tuple[list[int], int]
"""A coefficient for the packed copies of each item, and the limit on their sum."""
PLUGINS = {"rule": Rule, "penalty": Penalty}


@dataclass(frozen=True)
class Data:
    """The keys of `bpmkp.Instance` as JSON has them, and what plug-ins add.

    With `counts`, a method's argument `knapsack` is a type.
    """

    profits: list[Any]
    weights: list[Any]
    quantities: list[int]
    required: list[bool]
    capacities: list[int]
    costs: list[int]
    cardinalities: list[int] | None = None
    rule: Rule | None = None
    counts: list[int | None] | None = None
    resources: dict[str, dict[str, list[Any]]] | None = None
    spacing: int | list[int] = 0
    allowed: list[list[int] | None] | None = None
    conflicts: list[list[int]] | None = None
    categories: list[Any] | None = None
    together: list[list[int]] | None = None
    profit_scale: int = 1
    """The power of ten that made the user's profits and costs whole."""
    penalty: Penalty | None = None
    cuts: list[Cut] | None = None
    min_loads: list[int | None] | None = None
    min_quantities: list[int | None] | None = None
    classes: dict[str, dict[str, Any]] | None = None
    conditions: list[dict[str, Any]] | None = None

    @classmethod
    def from_json(cls, keys: dict[str, Any]) -> "Data":
        """The reverse of `to_json`."""
        parts = {name: kind(**keys[name]) for name, kind in PLUGINS.items() if keys.get(name)}
        return cls(**keys | parts)

    def to_json(self) -> dict[str, Any]:
        keys = {field.name: getattr(self, field.name) for field in fields(self)}
        return keys | {name: keys[name] and vars(keys[name]) for name in PLUGINS}

    def arguments(self) -> dict[str, Any]:
        """Those of `bpmkp.Instance` that are in use."""
        keys = self.to_json() | dict.fromkeys([*PLUGINS, "cuts", "profit_scale"])
        keys["spacing"] = self.spacing or None
        return {name: value for name, value in keys.items() if value is not None}

    @property
    def items(self) -> range:
        return range(len(self.quantities))

    @property
    def knapsacks(self) -> range:
        return range(len(self.capacities))

    @property
    def has_matrix(self) -> bool:
        further = (resource["weights"] for resource in (self.resources or {}).values())
        is_spaced = isinstance(self.spacing, list)
        return is_spaced or any(map(is_matrix, (self.profits, self.weights, *further)))

    def profits_in(self, knapsack: int) -> list[int]:
        return row_of(self.profits, knapsack)

    def weights_in(self, knapsack: int) -> list[int]:
        return row_of(self.weights, knapsack)

    def spacing_in(self, knapsack: int) -> int:
        return self.spacing[knapsack] if isinstance(self.spacing, list) else self.spacing

    def minimums(self, knapsack: int) -> Iterator[tuple[str, list[int], int]]:
        """Each minimum of a load: its name, what each item counts, and the least sum."""
        weight: dict[str, Any] = {"weights": self.weights, "min_loads": self.min_loads}
        for name, each in (("weight", weight), *(self.resources or {}).items()):
            if (least := each.get("min_loads")) and least[knapsack]:
                yield name, row_of(each["weights"], knapsack), least[knapsack]

    def setups(self, part: str, load: Sequence[int]) -> int:
        """The "setup_weights" or the "setup_costs" of a load."""
        return sum(
            each.get(part, {}).get(label, 0)
            for each in (self.classes or {}).values()
            for label in {each["labels"][item] for item in load}
        )

    @property
    def needed(self) -> list[int]:
        """For each item, the copies that must be packed."""
        least = self.min_quantities or [None] * len(self.quantities)
        return [
            copies if required else fewest or 0
            for copies, required, fewest in zip(self.quantities, self.required, least, strict=True)
        ]

    def count(self, knapsack: int) -> int:
        """How many of this type a plan can use. None uses more than there are copies."""
        count = 1 if self.counts is None else self.counts[knapsack]
        return sum(self.quantities) if count is None else count

    def admits(self, knapsack: int, item: int) -> bool:
        homes = self.allowed and self.allowed[item]
        return homes is None or knapsack in homes

    def limits(self, knapsack: int) -> Iterator[tuple[str, list[int], int]]:
        """Each limit on a sum over a load: its name, the use of each item, and the room."""
        yield (
            "capacity",
            self._spaced[knapsack],
            self.capacities[knapsack] + self.spacing_in(knapsack),
        )
        if self.cardinalities:
            yield "cardinality", self._ones, self.cardinalities[knapsack]
        for name, resource in (self.resources or {}).items():
            if resource["capacities"][knapsack] is not None:
                yield name, row_of(resource["weights"], knapsack), resource["capacities"][knapsack]

    def in_user_units(self, value: int | None) -> float | None:
        if value is None or value % self.profit_scale == 0:
            return value and value // self.profit_scale
        return float(Fraction(value, self.profit_scale))

    def value(self, knapsacks: Plan, types: Sequence[int] | None = None) -> int:
        return sum(
            sum(map(self.profits_in(knapsack).__getitem__, load))
            - self.costs[knapsack]
            - self.setups("setup_costs", load)
            - (self.penalty.charge(load) if self.penalty else 0)
            for knapsack, load in zip(types or range(len(knapsacks)), knapsacks, strict=True)
            if load
        )

    def solution(self, knapsacks: Plan, types: Sequence[int]) -> dict[str, Any]:
        """The objective, knapsacks and types as a result has them, from loads in any order."""
        held = {place: load for place, load in enumerate(knapsacks) if load}
        objective = self.value(knapsacks, types)
        if self.counts is None:
            by_knapsack = {types[place]: load for place, load in held.items()}
            listed = [by_knapsack.get(knapsack, []) for knapsack in self.knapsacks]
            return {"objective": objective, "knapsacks": listed, "types": None}
        used = [types[place] for place in held]
        return {"objective": objective, "knapsacks": list(held.values()), "types": used}

    def broken_rule(self, knapsacks: Plan, types: Sequence[int] | None = None) -> str | None:
        """Why this is no solution, or None if it is one."""
        if self.counts is None:
            if len(knapsacks) != len(self.capacities):
                return f"it lists {len(knapsacks)} knapsacks of {len(self.capacities)}"
            if types is not None and list(types) != list(self.knapsacks):
                return "its types are not 0, 1, 2, ..., though there are no counts"
            types = self.knapsacks
        elif types is None or len(types) != len(knapsacks) or not all(knapsacks):
            return "it must list only knapsacks that hold something, each with its type"
        for knapsack, used in Counter(types).items():
            if knapsack not in self.knapsacks or used > self.count(knapsack):
                return f"type {knapsack} is used more often than it exists"
        packed = Counter(item for load in knapsacks for item in load)
        for item, copies in packed.items():
            if item not in self.items or copies > self.quantities[item]:
                return f"item {item} is packed more often than it exists"
        for item, needed in enumerate(self.needed):
            if packed[item] < needed:
                return f"item {item} is required, but left out"
        opened = Counter(kind for kind, load in zip(types, knapsacks, strict=True) if load)
        for each in self.conditions or ():
            total = sum(factor * packed[item] for item, factor in each.get("items", ()))
            total += sum(factor * opened[kind] for kind, factor in each.get("knapsacks", ()))
            if not each.get("min", total) <= total <= each.get("max", total):
                return "it breaks a condition"
        for row, limit in self.cuts or ():
            if sum(row[item] * copies for item, copies in packed.items()) > limit:
                return "it breaks a cut"
        for knapsack, load in dict.fromkeys(zip(types, map(tuple, knapsacks), strict=True)):
            if load and (broken := self.broken_by_load(knapsack, load)):
                return f"knapsack {knapsack} {broken}"
        return None

    def broken_by_load(self, knapsack: int, load: Sequence[int]) -> str | None:
        """Why that knapsack cannot hold these copies, or None if it can."""
        for name, sizes, room in self.limits(knapsack):
            setups = self.setups("setup_weights", load) if name == "capacity" else 0
            if sum(sizes[item] for item in load) + setups > room:
                return f"is over its {name}"
        for name, sizes, least in self.minimums(knapsack):
            if sum(sizes[item] for item in load) < least:
                return f"is under its minimum {name}"
        for name, each in (self.classes or {}).items():
            limit = each["limits"][knapsack] if "limits" in each else None
            if limit is not None and len({each["labels"][item] for item in load} - {None}) > limit:
                return f"holds too many labels of {name}"
        if self.allowed and not all(self.admits(knapsack, item) for item in load):
            return "holds an item that is not allowed there"
        if self.rule and not self.rule.allows(knapsack, load):
            return "breaks the variant's rule"
        if self.penalty and len(load) < self.penalty.minimums[knapsack]:
            return "holds fewer copies than its minimum"
        return self.broken_by_company(load)

    def broken_by_company(self, load: Sequence[int]) -> str | None:
        """Why no knapsack at all can hold just these copies, or None."""
        if self.categories and len({self.categories[item] for item in load} - {None}) > 1:
            return "mixes categories"
        if self.conflicts and self.has_conflict(load):
            return "holds items in conflict"
        copies = Counter(load if self.together else ())
        for number in {number for item in copies for number in self._together_of[item]}:
            if any(copies[item] != self.quantities[item] for item in (self.together or [])[number]):
                return "holds only a part of what belongs together"
        return None

    def has_conflict(self, load: Sequence[int]) -> bool:
        """Two copies of one item conflict only in a list that names it twice."""
        members: Counter[int] = Counter()
        for item, copies in Counter(load).items():
            for number, mentions in self.conflicts_of[item].items():
                members[number] += min(mentions, copies)
        return max(members.values(), default=0) > 1

    @cached_property
    def conflicts_of(self) -> dict[int, Counter[int]]:
        """For each item, how often each list of conflicts names it."""
        return _mentions(self.conflicts)

    @cached_property
    def _together_of(self) -> dict[int, Counter[int]]:
        return _mentions(self.together)

    @cached_property
    def _spaced(self) -> list[list[int]]:
        @cache
        def row(knapsack: int, spacing: int) -> list[int]:
            return [weight + spacing for weight in self.weights_in(knapsack)]

        return [row(k * is_matrix(self.weights), self.spacing_in(k)) for k in self.knapsacks]

    @cached_property
    def _ones(self) -> list[int]:
        return [1] * len(self.quantities)


def is_matrix(values: list[Any]) -> bool:
    return bool(values) and isinstance(values[0], list)


def mapped(function: Callable[[Any], Any], values: Any) -> Any:
    """A column or a matrix with the function applied to each number. None stays."""
    if not isinstance(values, list):
        return None if values is None else function(values)
    if is_matrix(values):
        return [mapped(function, row) for row in values]
    return [None if value is None else function(value) for value in values]


def with_setups(classes: Any, part: str, function: Callable[[Any], Any]) -> Any:
    """The classes with the function applied to each of their "setup_weights" or "setup_costs"."""
    return classes and {
        name: each
        | ({part: {k: function(v) for k, v in each[part].items()}} if part in each else {})
        for name, each in classes.items()
    }


def row_of(values: list[Any], knapsack: int) -> list[int]:
    return values[knapsack] if is_matrix(values) else values


def _mentions(lists: list[list[int]] | None) -> dict[int, Counter[int]]:
    mentions: dict[int, Counter[int]] = defaultdict(Counter)
    for number, items in enumerate(lists or ()):
        for item in items:
            mentions[item][number] += 1
    return mentions
