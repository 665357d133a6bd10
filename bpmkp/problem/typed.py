"""The typed form of a problem: items with quantities, and knapsack types with counts."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints, Mask, sum_by
from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_TOTAL
from bpmkp.instance.conflict_matrix import Conflicts
from bpmkp.instance.features import Feature
from bpmkp.instance.keys import KEYS
from bpmkp.instance.keys.key import Key
from bpmkp.instance.keys.min_loads import Minimums
from bpmkp.instance.labels import Labels
from bpmkp.instance.plan import Plan
from bpmkp.instance.rows import Rows
from bpmkp.problem.cuts import KnownCuts
from bpmkp.problem.variant import Variant

_RULES_IN_FIELDS = ("allowed", "conflicts", "categories")  # the kernels and plug-ins read these


@dataclass(frozen=True, eq=False)
class TypedProblem:
    """Every key of an instance, in integers. A solution is a `Plan`.

    Resource 0 is the weight, with the spacing added. A cardinality is one more resource, and items
    that stay together are one item. `profits` and `uses` have a row for each knapsack type, or
    just one row that holds for all.
    """

    profits: Ints
    """The profits are by row and item."""
    uses: Ints
    """The uses are by row, item and resource."""
    quantities: Ints
    required: Mask
    item_ids: Ints
    """Each item stands for this one of the user's items, and perhaps for others."""
    capacities: Ints
    """The capacities are by type and resource."""
    costs: Ints
    counts: Ints
    knapsack_ids: Ints
    """Each type stands for this one of the user's knapsacks, and perhaps for others."""
    allowed: Mask | None = None
    """This marks the pairs that are allowed, by type and item."""
    conflicts: Conflicts | None = None
    categories: Ints | None = None
    """Each item's category is a number from 0, or `NO_CATEGORY`."""
    variant: Variant | None = None
    """This holds a user's rule, penalty and constraints."""
    rounds_weights: bool = False
    """This is true if uses that are equal here may differ in the user's instance."""
    further_rules: Mapping[str, Any] = field(default_factory=dict)
    """The rules of the keys that have no field here stand under their names."""
    merged: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """An item whose copy is several of the user's has them here, each once for each copy."""

    @cached_property
    def rules(self) -> list[tuple[Key, Any]]:
        """The keys that restrict this problem, each with its rule."""
        named = {name: getattr(self, name) for name in _RULES_IN_FIELDS} | dict(self.further_rules)
        return [(KEYS[name], rule) for name, rule in named.items() if rule is not None]

    def with_rules(self, rules: Mapping[str, Any], **changes: Any) -> "TypedProblem":
        """The problem with just these rules, by the names of their keys, and other changes."""
        further = dict(rules)
        changes |= {name: further.pop(name, None) for name in _RULES_IN_FIELDS}
        return replace(self, further_rules=further, **changes)

    @property
    def minimums(self) -> Minimums | None:
        """The rule of `min_loads`."""
        return self.further_rules.get("min_loads")

    @property
    def labels(self) -> Labels | None:
        """The rule of `classes`."""
        return self.further_rules.get("classes")

    @cached_property
    def rows(self) -> Rows | None:
        """What all keys ask of a plan as a whole."""
        found = (key.rows(rule, self.num_types) for key, rule in self.rules)
        kept = [each for each in found if each is not None]
        return reduce(Rows.beside, kept) if kept else None

    @cached_property
    def needed(self) -> Ints:
        """For each item, the copies that must be packed."""
        least = self.further_rules.get("min_quantities")
        return np.where(self.required, self.quantities, 0 if least is None else least)

    @property
    def setup_costs(self) -> Ints:
        """For each label, what a load pays for holding it."""
        return np.empty(0, dtype=np.int64) if self.labels is None else self.labels.costs

    @property
    def has_exact_loads(self) -> bool:
        """Whether a load may become invalid or dearer if a copy is taken out of it."""
        return self.has_penalty or not all(key.is_hereditary for key, _ in self.rules)

    @property
    def num_items(self) -> int:
        return len(self.quantities)

    @property
    def num_types(self) -> int:
        return len(self.counts)

    @property
    def num_resources(self) -> int:
        return self.capacities.shape[1]

    @property
    def has_rule(self) -> bool:
        """Whether only `penalty` can tell if a load is accepted."""
        return self.variant is not None and self.variant.rule is not None

    @property
    def has_penalty(self) -> bool:
        return self.variant is not None and self.variant.has_penalty

    @property
    def has_cuts(self) -> bool:
        return self.variant is not None and len(self.variant.constraints) > 0

    @cached_property
    def features(self) -> frozenset[Feature]:
        present = {
            Feature.COSTS: self.costs.any(),
            Feature.REQUIRED: self.required.any(),
            Feature.COUNTS: True,
            Feature.RESOURCES: self.num_resources > 1,
            Feature.MATRICES: len(self.profits) > 1 or len(self.uses) > 1,
            Feature.RULE: self.has_rule,
            Feature.PENALTY: self.has_penalty,
            Feature.CUTS: self.has_cuts,
        }
        present |= {key.feature: True for key, _ in self.rules if key.feature is not None}
        return frozenset(feature for feature, has in present.items() if has)

    @cached_property
    def step(self) -> int:
        """Every solution's value is a multiple of this."""
        if self.has_penalty:
            return 1
        amounts = self.profits.ravel(), self.costs, self.setup_costs
        return max(1, int(np.gcd.reduce([np.gcd.reduce(each) for each in amounts])))

    @property
    def value_range(self) -> tuple[int, int]:
        """No solution is worth less than the first, or more than the second."""
        losses = self.profits.min(axis=0, initial=0) @ self.quantities - self.costs @ self.counts
        if self.labels is not None:
            losses -= self.labels.costs @ self.labels.totals(self.quantities)
        gains = self.profits.max(axis=0, initial=0) @ self.quantities
        return int(losses) - MAX_TOTAL * self.has_penalty, int(gains)

    @property
    def nothing(self) -> Plan:
        """The plan that packs nothing."""
        return Plan(*[np.empty(0, dtype=np.int64)] * 5)

    def user_items(self, items: Iterable[int]) -> Ints:
        """The user's items that these items stand for, each once for each copy."""
        members = (self.merged.get(item) or [self.item_ids[item]] for item in items)
        return np.array([member for each in members for member in each], dtype=np.int64)

    def profits_in(self, kind: int) -> Ints:
        """The items' profits in a knapsack of this type."""
        return self.profits[kind % len(self.profits)]

    def uses_in(self, kind: int) -> Ints:
        """By item and resource, the use in a knapsack of this type."""
        return self.uses[kind % len(self.uses)]

    def most_copies(self, kind: int) -> Ints:
        """For each item, the copies that fit a knapsack of this type. Plug-ins are not asked."""
        uses = self.uses_in(kind)
        room = np.where(uses > 0, self.capacities[kind] // np.maximum(uses, 1), MAX_TOTAL)
        copies = np.minimum(self.quantities, room.min(axis=1))
        for key, rule in self.rules:
            copies = key.most_copies(rule, kind, copies)
        return copies

    def clashes(self, items: Ints) -> Mask | None:
        """For each two of these copies, whether a key keeps them apart. None if no key can."""
        found = [each for key, rule in self.rules if (each := key.clashes(rule, items)) is not None]
        return reduce(np.logical_or, found) if found else None

    def allows(self, kind: int, items: Ints) -> bool:
        """Whether a user's rule admits these items, each once for each copy, as part of a load."""
        return self.variant is None or self.variant.allows(int(self.knapsack_ids[kind]), items)

    def penalty(self, kind: int, items: Ints) -> int | None:
        """What a user's plug-in charges for a whole load. None if it does not accept the load."""
        if self.variant is None or len(items) == 0:
            return 0
        if not self.allows(kind, items):
            return None
        return self.variant.penalty(int(self.knapsack_ids[kind]), items)

    @cached_property
    def free_of_charge(self) -> "TypedProblem":
        """The same problem, but a load that is accepted has no penalty."""
        if self.variant is None or not self.has_penalty:
            return self
        return replace(self, variant=replace(self.variant, charges=False))

    def cuts(self, taken: Ints) -> Iterator[tuple[Ints, int]]:
        """A user's cuts against taking these copies, as coefficients and a limit. None is broken
        by any solution, and there is none if the choice is acceptable."""
        if self.variant is not None and self.has_cuts:
            for cut in self.variant.cuts(taken):
                self.known_cuts.add(*cut)
                yield cut

    def conditions_and_cuts(self) -> Rows | None:
        """The rows of `conditions`, and then those of the cuts that are known."""
        conditions, cuts = self.further_rules.get("conditions"), self.known_cuts.rows()
        return conditions.beside(cuts) if conditions and cuts else conditions or cuts

    @cached_property
    def known_cuts(self) -> KnownCuts:
        """All that `cuts` has yielded so far."""
        return KnownCuts(self.num_items, self.num_types)

    def value(self, plan: Plan) -> int:
        """The plan's profits, less its costs and the penalties of the loads that are accepted."""
        profits = self.profits[plan.types[plan.loads] % len(self.profits), plan.items]
        value = int(
            profits @ (plan.copies * plan.times[plan.loads]) - self.costs[plan.types] @ plan.times
        )
        if self.labels is not None:
            value -= int(self.labels.costs_of(plan) @ plan.times)
        if not self.has_penalty:
            return value
        penalties = sum((self.penalty(kind, items) or 0) * times for kind, items, times in plan)
        if penalties > MAX_TOTAL:
            raise InputError("the penalties of a plan add up to more than 2^53; use a larger unit")
        return value - penalties

    def usage(self, plan: Plan) -> Ints:
        """By load and resource, what the load uses, with its set-ups."""
        places = plan.types[plan.loads] % len(self.uses) * self.num_items + plan.items
        uses = self.uses.reshape(-1, self.num_resources).take(places, axis=0).T
        usage = np.column_stack([sum_by(plan.loads, it * plan.copies, len(plan)) for it in uses])
        if self.labels is not None:
            usage[:, 0] += self.labels.weights_of(plan)
        return usage

    def fits(self, plan: Plan, *, as_part: bool = False) -> bool:
        """Whether each load by itself keeps to the data. Plug-ins are not asked.

        With `as_part`, a load need only keep the rules that hold for the parts of a load too.
        """
        if (self.usage(plan) > self.capacities[plan.types]).any():
            return False
        rules = (each for each in self.rules if each[0].is_hereditary or not as_part)
        return all(key.admits(rule, plan) for key, rule in rules)

    def holds(self, plan: Plan) -> bool:
        """Whether the knapsacks and the copies are there, and every load is accepted."""
        if (plan.used(self.num_types) > self.counts).any():
            return False
        if (plan.taken(self.num_items) > self.quantities).any() or not self.fits(plan):
            return False
        return not self.has_rule or all(self.penalty(*load[:2]) is not None for load in plan)

    def is_solution(self, plan: Plan) -> bool:
        taken = plan.taken(self.num_items)
        complete = not (taken < self.quantities)[self.required].any()
        if not complete or self.broken_rows(plan):
            return False
        return self.holds(plan) and not any(self.cuts(taken))

    def broken_rows(self, plan: Plan) -> int:
        """How many of the `rows` the plan breaks."""
        if self.rows is None:
            return 0
        rooms = self.rows.rooms(plan.taken(self.num_items), plan.used(self.num_types))
        return int((rooms < 0).sum())

    def select(self, items: Ints | None = None, types: Ints | None = None) -> "TypedProblem":
        """The problem with only these items and types, in this order. None keeps all."""
        profits, uses, changes = self.profits, self.uses, dict[str, Any]()
        if items is not None:
            profits, uses = profits.take(items, axis=1), uses.take(items, axis=1)
            changes |= {
                "quantities": self.quantities[items],
                "required": self.required[items],
                "item_ids": self.item_ids[items],
                "variant": None if self.variant is None else self.variant.select(items),
            }
            if merged := self.merged:
                places = enumerate(items.tolist())
                changes["merged"] = {new: merged[old] for new, old in places if old in merged}
        if types is not None:
            profits, uses = _rows(profits, types), _rows(uses, types)
            changes |= {
                "capacities": self.capacities[types],
                "costs": self.costs[types],
                "counts": self.counts[types],
                "knapsack_ids": self.knapsack_ids[types],
            }
        rules = {key.name: key.select(rule, items, types) for key, rule in self.rules}
        return self.with_rules(rules, profits=profits, uses=uses, **changes)


def _rows(matrix: Ints, types: Ints) -> Ints:
    return matrix[types] if len(matrix) > 1 and len(types) else matrix[:1]
