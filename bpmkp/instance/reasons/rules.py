"""Why minimums, classes or conditions leave no plan, where a count or a sum shows it."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.amounts import plain
from bpmkp.instance.columns import NO_LIMIT
from bpmkp.instance.features import Feature
from bpmkp.instance.instance import (
    Instance,
    binding_keys,
    changed,
    data_of,
    exact,
    setup_weight,
)
from bpmkp.instance.reasons.demands import counts_of
from bpmkp.instance.reasons.details import name_of

_RULES = Feature.MIN_LOADS, Feature.CLASSES, Feature.CONDITIONS
MOST_PAIRS = 200_000  # of an item and a knapsack: a reason must not take longer than a proof


def names_of_rules(instance: Instance) -> str:
    """Those of these rules that the instance has, in words. It is empty without any."""
    return " and the ".join(
        str(key.feature) for key, _ in binding_keys(instance) if key.feature in _RULES
    )


def plainer(instance: Instance) -> Instance:
    """A relaxation that has one spacing, and in which a minimum quantity is a required one."""
    keys: dict[str, object] = {}
    if len(spacings := exact(instance, "spacing")) > 1:
        keys["spacing"] = min(spacings.tolist())
    if (least := data_of(instance, "min_quantities")) is not None:
        needed = _needed(instance)
        keys["quantities"] = np.where(least > 0, needed, instance.quantities)
        keys["required"] = instance.required | (least > 0)
    return changed(instance, **keys) if keys else instance


def reasons_of_rules(instance: Instance) -> Iterator[str]:
    """Clauses of which each proves the instance infeasible."""
    needed, counts = _needed(instance), counts_of(instance)
    yield from _conditions(instance, needed, counts)
    if needed.any() and counts.any():
        yield from _minimums(instance, counts)
        yield from _classes(instance, needed, counts)


def _needed(instance: Instance) -> Ints:
    least = data_of(instance, "min_quantities")
    return np.where(instance.required, instance.quantities, 0 if least is None else least.clip(0))


def _conditions(instance: Instance, needed: Ints, counts: Ints) -> Iterator[str]:
    data, ends = data_of(instance, "conditions"), (needed.tolist(), instance.quantities.tolist())
    for number, each in enumerate(data.conditions if data else ()):
        spans = [[Fraction(factor) * end[item] for end in ends] for item, factor in each.items]
        least, most = (Fraction(sum(map(pick, spans))) for pick in (min, max))
        title = each.title(number)
        if each.min is not None and most < each.min:
            yield f"{title} can come to {plain(most)} at most, under its min of {each.min}"
        if each.max is not None and least > each.max:
            yield f"{title} comes to {plain(least)} at least, over its max of {each.max}"
        factors = {kind: Fraction(factor) for kind, factor in each.knapsacks}
        kinds = np.flatnonzero(counts).tolist()
        if each.max is not None and kinds and all(factors.get(kind) for kind in kinds):
            rate = max(exact(instance, "capacities")[kind] / factors[kind] for kind in kinds)
            weight, room = _lightest_total(instance, needed), rate * (Fraction(each.max) - least)
            if weight > room:
                yield (
                    f"the required items weigh {plain(weight)}, but the knapsacks that "
                    f"{title} allows hold at most {plain(room)}"
                )


def _lightest_total(instance: Instance, copies: Ints) -> Fraction:
    weights = exact(instance, "weights")
    lightest = weights.digits.reshape(-1, instance.num_items).min(axis=0) if len(copies) else copies
    return Fraction(lightest.astype(object) @ copies.astype(object), 10**weights.decimals)


def _minimums(instance: Instance, counts: Ints) -> Iterator[str]:
    kinds = np.flatnonzero(counts).tolist()
    for resource in data_of(instance, "min_loads") or ():
        if (least := resource.minimums) is None:
            continue
        if all(
            resource.limited[kind] and least[kind] > resource.capacities[kind] for kind in kinds
        ):
            yield f"every knapsack has a minimum {resource.name} that is above its capacity"
        heaviest = resource.weights.digits.reshape(-1, instance.num_items).max(axis=0)
        digits = heaviest.astype(object) @ instance.quantities.astype(object)
        total, lowest = (
            Fraction(digits, 10**resource.weights.decimals),
            min(least[k] for k in kinds),
        )
        if total < lowest:
            yield (
                f"all items together have a {resource.name} of {plain(total)}, "
                f"but no knapsack goes with less than {plain(lowest)}"
            )


def _classes(instance: Instance, needed: Ints, counts: Ints) -> Iterator[str]:
    groupings, kinds = data_of(instance, "classes") or (), np.flatnonzero(counts).tolist()
    items, capacities = np.flatnonzero(needed), exact(instance, "capacities")
    for each in groupings:
        if each.limits is not None:
            places = each.limits.astype(object) @ counts.astype(object)
            if (labels := len(each.held(items))) > places:
                yield (
                    f"the required items have {labels} labels of {each.name!r}, "
                    f"but all knapsacks together take only {places}"
                )
    if not any(each.setup_weights for each in groupings):
        return
    for item in items[: MOST_PAIRS // len(kinds) // 10].tolist():
        setups = setup_weight(instance, np.array([item]))
        if all(exact(instance, "weights", k)[item] + setups > capacities[k] for k in kinds):
            name = name_of(instance.item_names, item)
            yield f"the required item {name} fits nowhere with its set-up of {plain(setups)}"
    weight = _lightest_total(instance, needed) + setup_weight(instance, items)
    room = sum((capacities[kind] * int(counts[kind]) for kind in kinds), Fraction(0))
    if counts.max() < NO_LIMIT and weight > room:
        yield (
            f"the required items weigh {plain(weight)} with one set-up for each label, "
            f"but all knapsacks hold {plain(room)}"
        )
