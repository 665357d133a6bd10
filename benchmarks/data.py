"""An instance as plain lists of integers, for the code that must not depend on bpmkp."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

ITEM_FIELDS = ("profits", "weights", "quantities", "required")
KNAPSACK_FIELDS = ("capacities", "costs", "cardinalities")


@dataclass(frozen=True)
class Rule:
    """What a variant adds. Each part may be absent."""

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
class Data:
    """The fields of `bpmkp.Instance`, all present but for the cardinalities, and a rule."""

    profits: list[int]
    weights: list[int]
    quantities: list[int]
    required: list[bool]
    capacities: list[int]
    costs: list[int]
    cardinalities: list[int] | None = None
    rule: Rule | None = None

    @classmethod
    def of(cls, instance: Any, rule: Rule | None = None) -> "Data":
        arrays = {name: getattr(instance, name) for name in ITEM_FIELDS + KNAPSACK_FIELDS}
        return cls(**{name: a.tolist() for name, a in arrays.items() if a is not None}, rule=rule)

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Data":
        """The reverse of `dataclasses.asdict`."""
        return replace(cls(**fields), rule=fields["rule"] and Rule(**fields["rule"]))

    def arguments(self) -> dict[str, Any]:
        """Those of `bpmkp.Instance`."""
        return {name: getattr(self, name) for name in ITEM_FIELDS + KNAPSACK_FIELDS}

    def value(self, knapsacks: list[list[int]]) -> int:
        profit = sum(self.profits[item] for items in knapsacks for item in items)
        return profit - sum(cost for cost, load in zip(self.costs, knapsacks, strict=True) if load)

    def broken_rule(self, knapsacks: list[list[int]]) -> str | None:
        """Why this is no solution, or None if it is one."""
        if len(knapsacks) != len(self.capacities):
            return f"it lists {len(knapsacks)} knapsacks of {len(self.capacities)}"
        packed = Counter(item for items in knapsacks for item in items)
        for item, copies in packed.items():
            if not 0 <= item < len(self.weights) or copies > self.quantities[item]:
                return f"item {item} is packed more often than it exists"
        for item, required in enumerate(self.required):
            if required and packed[item] < self.quantities[item]:
                return f"item {item} is required, but left out"
        for knapsack, items in enumerate(knapsacks):
            if sum(self.weights[item] for item in items) > self.capacities[knapsack]:
                return f"knapsack {knapsack} is over its capacity"
            if self.cardinalities and len(items) > self.cardinalities[knapsack]:
                return f"knapsack {knapsack} is over its cardinality"
            if self.rule and not self.rule.allows(knapsack, items):
                return f"knapsack {knapsack} breaks the variant's rule"
        return None
