"""Random small instances, and their optima by exhaustive search.

The search reads the keywords of `Instance` as plain lists, and shares no code with the solver.
"""

import math
from bisect import bisect_left
from collections import Counter
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, product
from operator import add, le, sub

import numpy as np

import bpmkp

FEATURES = ("costs", "cardinalities", "quantities", "required")


def random_instance(seed, features=(), items=8, knapsacks=3):
    """Up to this size, with ties, zeros and little slack."""
    rng = np.random.default_rng(seed)
    if "quantities" in features:
        items = items * 2 // 3
    n, m = rng.integers(items // 2, items + 1), rng.integers(1, knapsacks + 1)
    scale = rng.choice([6, 20, 100, 10**9])
    weights = rng.integers(rng.choice([0, 1, scale // 3]), scale + 1, n)
    profits = [
        rng.integers(-scale // 8, scale + 1, n),
        weights + rng.integers(-1, 3, n),
        weights + scale // 5,
        weights,
    ][rng.integers(4)]
    quantities = rng.integers(0, 4, n) if "quantities" in features else np.ones(n, dtype=int)
    share = max(2, int(weights @ quantities) // m)
    capacities = rng.integers(share // 4, share, m)
    if rng.random() < 0.3:
        capacities[:] = capacities[0]
    extras = {
        "costs": rng.integers(0, capacities + 2),
        "cardinalities": rng.integers(0, 4, m),
        "quantities": quantities,
        "required": rng.random(n) < 0.25,
    }
    return bpmkp.Instance(profits, weights, capacities, **{key: extras[key] for key in features})


def optimum(instance, allows=None):
    """The best value of an integer instance with `FEATURES` only, or None if it is infeasible."""
    columns = {
        key: getattr(instance, key) for key in ("profits", "weights", "capacities", *FEATURES)
    }
    keys = {key: column.tolist() for key, column in columns.items() if column is not None}
    return BruteForce(keys, allows=allows).optimum()


@lru_cache(typed=True)
def exactly(number):
    """The decimal that a float prints as."""
    return Fraction(str(number)) if isinstance(number, float) and number != math.inf else number


class BruteForce:
    """Tries every load in every knapsack. A load is a tuple of the copies of each item.

    `allows`, `penalty` and `cuts` are as a plug-in defines them.
    """

    def __init__(self, keys, allows=None, penalty=None, cuts=None):
        self.keys, self.allows, self.penalty, self.cuts = keys, allows, penalty, cuts
        self.types = range(len(keys["capacities"]))
        self.items = range(len(self._row("weights", 0)))
        self.quantities = tuple(keys.get("quantities", [1] * len(self.items)))
        every = list(product(*(range(copies + 1) for copies in self.quantities)))[1:]
        self.loads = [
            {load: worth for load in every if (worth := self._worth(type_, load)) is not None}
            for type_ in self.types
        ]
        """For each knapsack type, the worth of each load that it accepts, but for the empty one."""

    def optimum(self):
        """The best value, or None if the instance is infeasible."""
        values = self._final_values
        return max((values[taken] for taken in values if self._accepts(taken)), default=None)

    def least_share(self, taken, value):
        """The least share of the fullest knapsack, among plans of these copies and this value."""
        shares = [
            {load: self.share(type_, load) for load in loads if all(map(le, load, taken))}
            for type_, loads in enumerate(self.loads)
        ]

        def is_reached(most):
            loads = [
                {load: worth[load] for load in share if share[load] <= most}
                for worth, share in zip(self.loads, shares, strict=True)
            ]
            return self._values(loads, taken).get(taken, -math.inf) >= value

        ordered = sorted({0}.union(*(each.values() for each in shares)))
        return ordered[bisect_left(ordered, True, key=is_reached)]

    def judge(self, knapsacks, types):
        """The copies that a plan takes, its value and its fullest share. No rule may be broken."""
        loads = [
            (type_, tuple(map(items.count, self.items)))
            for type_, items in zip(types, knapsacks, strict=True)
            if items
        ]
        for type_, used in Counter(type_ for type_, _ in loads).items():
            assert used <= self.count(type_)
        assert all(load in self.loads[type_] for type_, load in loads)
        taken = tuple(sum(load[item] for _, load in loads) for item in self.items)
        assert all(map(le, taken, self.quantities)) and self._accepts(taken)
        value = sum(self.loads[type_][load] for type_, load in loads)
        return taken, value, max((self.share(*each) for each in loads), default=0)

    def share(self, type_, load):
        weight = self._weight(type_, load)
        return weight and Fraction(weight) / exactly(self.keys["capacities"][type_])

    @cached_property
    def _final_values(self):
        return self._values(self.loads, self.quantities)

    def _values(self, loads, most):
        """The best value of each choice of at most these copies that the loads can make up."""
        values = {(0,) * len(self.items): 0}
        for type_ in self.types:
            improved = dict(values)
            for _ in range(min(self.count(type_), sum(most))):
                sources, improved = improved, {}
                for before, value in sources.items():
                    within = product(*(range(left + 1) for left in map(sub, most, before)))
                    for load in filter(loads[type_].__contains__, within):
                        taken, total = tuple(map(add, before, load)), value + loads[type_][load]
                        if taken not in values or total > values[taken]:
                            values[taken] = improved[taken] = total
        return values

    def _accepts(self, taken):
        required = self.keys.get("required", [False] * len(taken))
        if any(required[item] and taken[item] < self.quantities[item] for item in self.items):
            return False
        least = self.keys.get("min_quantities", ())
        if any(fewest and copies < fewest for copies, fewest in zip(taken, least, strict=False)):
            return False
        for each in self.keys.get("conditions", ()):
            total = sum(exactly(factor) * taken[item] for item, factor in each.get("items", ()))
            if not exactly(each.get("min", total)) <= total <= exactly(each.get("max", total)):
                return False
        return not (self.cuts and list(self.cuts(np.array(taken))))

    def _worth(self, type_, load):
        """The profit of a load less its cost and penalty, or None if it breaks a rule."""
        if not (self._fits(type_, load) and self._keeps_the_rules(type_, load)):
            return None
        items = np.repeat(self.items, load)
        if self.allows and not self.allows(type_, items):
            return None
        penalty = exactly(self.penalty(type_, items)) if self.penalty else 0
        cost = exactly(self.keys["costs"][type_]) if "costs" in self.keys else 0
        profit = _total(load, self._row("profits", type_))
        return (
            None
            if penalty == math.inf
            else profit - cost - penalty - self._setups("setup_costs", load)
        )

    def _fits(self, type_, load):
        if self._weight(type_, load) > exactly(self.keys["capacities"][type_]):
            return False
        weight = {"weights": self._row("weights", type_), "min_loads": self.keys.get("min_loads")}
        for each in (weight, *self.keys.get("resources", {}).values()):
            least = each.get("min_loads") and each["min_loads"][type_]
            if least and _total(load, each["weights"]) < exactly(least):
                return False
        for each in self.keys.get("classes", {}).values():
            limit = each["limits"][type_] if "limits" in each else None
            if limit is not None and len(_held(each, load)) > limit:
                return False
        uses = [(sum(load), self.keys["cardinalities"])] if "cardinalities" in self.keys else []
        for resource in self.keys.get("resources", {}).values():
            uses.append((_total(load, resource["weights"]), resource["capacities"]))
        return all(limits[type_] is None or use <= exactly(limits[type_]) for use, limits in uses)

    def _keeps_the_rules(self, type_, load):
        keys, held = self.keys, [item for item in self.items if load[item]]
        allowed = [keys["allowed"][item] for item in held] if "allowed" in keys else []
        labels = {keys["categories"][item] for item in held} if "categories" in keys else set()
        pairs = (pair for items in keys.get("conflicts", ()) for pair in combinations(items, 2))
        begun = (items for items in keys.get("together", ()) if any(load[item] for item in items))
        return (
            all(types is None or type_ in types for types in allowed)
            and len(labels - {None}) <= 1
            and not any(load[a] > 1 if a == b else load[a] and load[b] for a, b in pairs)
            and all(load[item] == self.quantities[item] for items in begun for item in items)
        )

    def _weight(self, type_, load):
        spacing = self.keys.get("spacing", 0)
        spacing = exactly(spacing[type_] if isinstance(spacing, list) else spacing)
        lost = (sum(load) - 1) * spacing + self._setups("setup_weights", load)
        return _total(load, self._row("weights", type_)) + lost

    def _setups(self, part, load):
        groupings = self.keys.get("classes", {}).values()
        return sum(
            exactly(each.get(part, {}).get(it, 0)) for each in groupings for it in _held(each, load)
        )

    def count(self, type_):
        count = self.keys["counts"][type_] if "counts" in self.keys else 1
        return math.inf if count is None else count

    def _row(self, key, type_):
        values = self.keys[key]
        return values[type_] if values and isinstance(values[0], list) else values


def optimum_of(keys, **plugins):
    """As `BruteForce.optimum`, for conditions on knapsacks too. It tries every choice of counts."""
    conditions = keys.get("conditions", [])
    if not any("knapsacks" in each for each in conditions):
        return BruteForce(keys, **plugins).optimum()
    copies = sum(keys.get("quantities", [1] * len(keys["weights"])))
    most = [
        copies if it is None else it for it in keys.get("counts", [1] * len(keys["capacities"]))
    ]
    values = []
    for counts in product(*(range(count + 1) for count in most)):
        spent = [
            sum(exactly(it) * counts[at] for at, it in each.get("knapsacks", ()))
            for each in conditions
        ]
        left = [
            each | ({"max": exactly(each["max"]) - used} if used else {})
            for each, used in zip(conditions, spent, strict=True)
        ]
        values.append(
            BruteForce(keys | {"counts": counts, "conditions": left}, **plugins).optimum()
        )
    return max((value for value in values if value is not None), default=None)


def _held(grouping, load):
    return {label for label, copies in zip(grouping["labels"], load, strict=True) if copies} - {
        None
    }


def _total(load, numbers):
    return sum(copies * exactly(numbers[item]) for item, copies in enumerate(load) if copies)
