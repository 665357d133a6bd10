"""A result, summed up for people: what each knapsack holds, and what is left out."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bpmkp.formats.numerals import Numeral, numeral
from bpmkp.model.arrays import Mask
from bpmkp.model.instance import NO_LIMIT, Instance, exact
from bpmkp.model.result import Result, Status

_STOPS = {
    "time_limit": "the time limit was reached",
    "gap": "the gap was reached",
    "interrupt": "interrupted",
}


@dataclass(frozen=True)
class Load:
    """One knapsack of a solution."""

    knapsack: int
    copies: dict[int, int]
    """Of each item in it."""
    weight: Fraction
    capacity: Fraction
    cardinality: int | None
    profit: Fraction
    cost: Fraction
    """What is paid: 0 if it is empty."""

    @property
    def count(self) -> int:
        return sum(self.copies.values())


def loads(result: Result) -> list[Load]:
    instance, found = result.instance, []
    for knapsack, items in enumerate(result.knapsacks or ()):
        indices = np.array(items, dtype=np.int64)
        limit = NO_LIMIT if instance.cardinalities is None else instance.cardinalities[knapsack]
        load = Load(
            knapsack,
            copies=Counter(sorted(items)),
            weight=exact(instance, "weights").total(indices),
            capacity=exact(instance, "capacities")[knapsack],
            cardinality=None if limit == NO_LIMIT else int(limit),
            profit=exact(instance, "profits").total(indices),
            cost=exact(instance, "costs")[knapsack] if items else Fraction(0),
        )
        found.append(load)
    return found


def left_out(result: Result) -> dict[int, int]:
    """The copies of each item that are in no knapsack."""
    packed = np.array([item for items in result.knapsacks or () for item in items], dtype=np.int64)
    copies = result.instance.quantities - np.bincount(packed, minlength=result.instance.num_items)
    items = np.flatnonzero(copies)
    return dict(zip(items.tolist(), copies[items].tolist(), strict=True))


def fits_nowhere(instance: Instance) -> Mask:
    """The items that even an empty knapsack cannot take."""
    weights = exact(instance, "weights")
    capacities = exact(instance, "capacities").scaled(weights.decimals)
    if instance.cardinalities is not None:
        capacities = capacities[instance.cardinalities > 0]
    return np.asarray(weights.digits > int(capacities.max(initial=-1)), dtype=np.bool_)


def objective_and_bound(result: Result) -> tuple[Numeral | None, Numeral | None]:
    """With every digit of the objective, of which a float may keep too few."""
    bound = None if result.bound is None else numeral(result.bound)
    if result.knapsacks is None:
        return None, bound
    packed = np.array([item for items in result.knapsacks for item in items], dtype=np.int64)
    used = np.flatnonzero([len(items) for items in result.knapsacks])
    instance = result.instance
    objective = exact(instance, "profits").total(packed) - exact(instance, "costs").total(used)
    reached = bound is None or result.bound == result.objective or Fraction(bound) < objective
    return numeral(objective), numeral(objective) if reached else bound


def verdict(result: Result) -> str:
    """The status, the value and what was proven, in one line."""
    objective, bound = objective_and_bound(result)
    stop = _STOPS.get(result.stopped_by or "", f"the method {result.method} proves no more")
    if result.status == Status.OPTIMAL:
        rounding = "" if bound == objective else f" but for rounding; no plan exceeds {bound}"
        return f"optimal: value {objective}, proven the best possible{rounding}"
    if result.status == Status.FEASIBLE:
        gap = f"{100 * (result.gap or 0):.3g}%"
        return f"feasible: value {objective}; no plan exceeds {bound} (gap {gap}); {stop}"
    if result.status == Status.INFEASIBLE:
        return f"infeasible: {_why_infeasible(result.instance)}"
    return f"unknown: no plan was found, and none exceeds {bound}; {stop}"


def labels(names: tuple[str, ...] | None, count: int) -> list[str]:
    """Printable names, with the number where a name is missing or is not the only one."""
    if names is None:
        return list(map(str, range(count)))
    uses = Counter(names)
    return [
        printable(name) if name and uses[name] == 1 else f"{printable(name)} #{index}".lstrip()
        for index, name in enumerate(names)
    ]


def printable(text: str) -> str:
    """On one line, and without anything that would steer a terminal."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else " " for each in text)


def _why_infeasible(instance: Instance) -> str:
    needed = np.where(instance.required, instance.quantities, 0)
    weights, capacities = exact(instance, "weights"), exact(instance, "capacities")
    for item in np.flatnonzero(fits_nowhere(instance) & (needed > 0))[:1]:
        name = labels(instance.item_names, instance.num_items)[item]
        return f"the required item {name}, of weight {numeral(weights[item])}, fits in no knapsack"
    digits = (weights.digits.astype(object) * needed.astype(object)).sum()
    weight = Fraction(int(digits), 10**weights.decimals)
    room = capacities.total(np.arange(instance.num_knapsacks))
    if weight > room:
        return f"the required items weigh {numeral(weight)}, but all knapsacks hold {numeral(room)}"
    count = sum(needed.tolist())
    if instance.cardinalities is not None and count > sum(instance.cardinalities.tolist()):
        places = sum(instance.cardinalities.tolist())
        return f"{count} items are required, but all knapsacks take {places}"
    return "the required items fit in sum, but there is no way to divide them among the knapsacks"
