"""The key `classes`: groupings of the items by labels, with set-ups and a limit for each load."""

import math
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints, stable_order, sum_by
from bpmkp.common.errors import EntryError, InputError, unknown_name
from bpmkp.common.limits import MAX_GROUPINGS, MAX_LABELS
from bpmkp.instance import columns
from bpmkp.instance.amounts import Amounts, end_to_end, entries, plain
from bpmkp.instance.contents import Content, Contents
from bpmkp.instance.core import Core, holder_label
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.key import Key, ModelKnapsack
from bpmkp.instance.keys.units import Units, whole
from bpmkp.instance.labels import Labels
from bpmkp.instance.limit import Resource
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan
from bpmkp.instance.renumbering import Renumbering

PARTS = ("labels", "limits", "setup_weights", "setup_costs")
NO_LABEL = -1


class Grouping(NamedTuple):
    """One entry of `classes`. A part that was not given is None."""

    name: str
    texts: tuple[str, ...]
    labels: Ints
    """For each item, this is the place of its label among the texts, or `NO_LABEL`."""
    limits: Ints | None
    setup_weights: Amounts | None
    setup_costs: Amounts | None
    """These two have an entry for each text."""

    def held(self, items: Ints) -> Ints:
        """The labels that these items have."""
        labels = np.unique(self.labels[items])
        return labels[labels != NO_LABEL]

    def setups(self, part: str) -> Amounts:
        """The "setup_weights" or the "setup_costs", even if they were not given."""
        return getattr(self, part) or Amounts(np.zeros(len(self.texts), dtype=np.int64))

    @property
    def binds(self) -> bool:
        is_limited = self.limits is not None and (self.limits < len(self.texts)).any()
        return bool(is_limited or any(self.setups(part).digits.any() for part in PARTS[2:]))


Groupings = tuple[Grouping, ...]


class Classes(Key):
    """Its data are a `Grouping` for each name, and its rule is `Labels`."""

    name = "classes"
    feature = Feature.CLASSES
    is_hereditary = True

    def read(self, value: Any, instance: Core) -> Groupings:
        if not isinstance(value, Mapping):
            raise InputError(
                f"classes must map each name to its labels, not be a {type(value).__name__}"
            )
        columns.check_count("groupings in classes", len(value), MAX_GROUPINGS)
        data = tuple(_grouping(name, parts, instance) for name, parts in value.items())
        columns.check_count("labels in classes", sum(len(each.texts) for each in data), MAX_LABELS)
        return data

    def shown(self, data: Groupings) -> dict[str, dict[str, Any]]:
        def numbers_of(amounts: Amounts) -> list[Any]:
            return [plain(amounts[place]) for place in range(len(amounts))]

        return {each.name: _as_mapping(each, numbers_of) for each in data}

    def given(self, data: Groupings) -> dict[str, dict[str, Any]]:
        return {each.name: _as_mapping(each, Amounts.tolist) for each in data}

    def binds(self, data: Groupings, instance: Core) -> bool:
        return any(each.binds for each in data)

    def limits(self, data: Groupings, others: tuple[Resource, ...]) -> tuple[Resource, ...]:
        """The weights get as many decimals as the set-ups have, so that both share one unit."""
        weight, *further = others
        decimals = max((each.setups("setup_weights").decimals for each in data), default=0)
        if decimals <= weight.weights.decimals:
            return others
        finer = Amounts.of(weight.weights.scaled(decimals), decimals)
        return replace(weight, weights=finer), *further

    def charges(self, data: Groupings, copies: Ints) -> list[tuple[Amounts, Ints]]:
        return [
            (each.setup_costs, sum_by(each.labels + 1, copies, len(each.texts) + 1)[1:])
            for each in data
            if each.setup_costs
        ]

    def paid(self, data: Groupings, content: Content) -> Fraction:
        return setups_of(data, "setup_costs", content.items)

    def renumbered(self, data: Groupings, new: Renumbering) -> dict[str, dict[str, Any]]:
        given = self.given(data)
        for parts in given.values():
            parts["labels"] = new.by_item(parts["labels"])
            parts |= {"limits": new.by_knapsack(parts["limits"])} if "limits" in parts else {}
        return given

    def faults(self, data: Groupings, instance: Core, contents: Contents) -> Iterator[str]:
        weight = instance._limits()[0]
        for each in contents:
            for grouping in data:
                held, limits = len(grouping.held(each.items)), grouping.limits
                if limits is not None and held > limits[each.type]:
                    yield (
                        f"{holder_label(instance, each)} holds {held} labels of {grouping.name!r}, "
                        f"over its limit of {limits[each.type]}"
                    )
            if setups := setups_of(data, "setup_weights", each.items):
                load, spacing = (
                    weight.weights_in(each.type).total(each.items),
                    weight.spacing_in(each.type),
                )
                if load <= (capacity := weight.capacities[each.type]) < load + setups:
                    yield (
                        f"{holder_label(instance, each)} holds a weight of "
                        f"{plain(load + setups - spacing)} with the set-ups"
                        f"{' and the spacing' if spacing else ''}, "
                        f"over its capacity of {plain(capacity - spacing)}"
                    )

    def scaled(self, data: Groupings, instance: Core, groups: Groups, units: Units) -> Labels:
        data = tuple(each for each in data if each.binds)
        sizes = np.array([len(each.texts) for each in data])
        own = np.column_stack([each.labels for each in data])
        has = (own != NO_LABEL) & (instance.quantities > 0)[:, None]
        held = Lists((own + np.cumsum(sizes) - sizes)[has], has.sum(axis=1))
        weights, costs = (end_to_end([each.setups(part) for each in data]) for part in PARTS[2:])
        unlimited = np.full(instance.num_knapsacks, columns.NO_LIMIT)
        limits = [unlimited if each.limits is None else each.limits for each in data]
        is_held = np.bincount(held.entries, minlength=len(costs)) > 0
        rule = Labels(
            held,
            np.repeat(np.arange(len(data)), sizes),
            whole(weights, units.decimals[0], up=units.is_cautious),
            whole(costs, units.profit_decimals) * is_held,
            np.column_stack(limits),
        )
        members = Lists(stable_order(groups.labels), np.bincount(groups.labels))
        return rule.joined(members) if groups.is_tied.any() else rule

    def select(self, rule: Labels, items: Ints | None, types: Ints | None) -> Labels:
        if items is not None:
            rule = replace(rule, held=Lists(rule.held.joined(items), rule.held.lengths[items]))
        return rule if types is None else replace(rule, limits=rule.limits[types])

    def joined(self, rule: Labels, members: Lists) -> Labels:
        return rule.joined(members)

    def admits(self, rule: Labels, plan: Plan) -> bool:
        """The problem itself adds the weights of the set-ups to each load."""
        (loads, labels), limits = rule.of_loads(plan), rule.limits[plan.types]
        held = np.bincount(loads * limits.shape[1] + rule.groupings[labels], minlength=limits.size)
        return bool((held <= limits.ravel()).all())

    def item_signature(self, rule: Labels, items: int) -> list[Ints]:
        known: dict[object, int] = {}
        return [np.array([known.setdefault(each, len(known)) for each in rule.held], np.int64)]

    def type_signature(self, rule: Labels, types: int) -> list[Ints]:
        return list(rule.limits.T)

    def add_rows(self, rule: Labels, knapsack: ModelKnapsack) -> None:
        members: dict[int, list[int]] = {}
        owners = np.repeat(knapsack.items, rule.held.lengths[knapsack.items])
        for item, label in zip(
            owners.tolist(), rule.held.joined(knapsack.items).tolist(), strict=True
        ):
            members.setdefault(label, []).append(item)
        switches = {
            label: knapsack.set_up(items, int(rule.weights[label]), int(rule.costs[label]))
            for label, items in members.items()
        }
        for grouping, limit in enumerate(rule.limits[knapsack.kind].tolist()):
            own = [each for label, each in switches.items() if rule.groupings[label] == grouping]
            if len(own) > limit:
                knapsack.at_most(own, limit)


def setups_of(data: Groupings, part: str, items: Ints) -> Fraction:
    """The "setup_weights" or the "setup_costs" of a load, in all."""
    totals = (each.setups(part).total(each.held(items)) for each in data if getattr(each, part))
    return sum(totals, Fraction(0))


def _as_mapping(grouping: Grouping, numbers_of: Any) -> dict[str, Any]:
    texts = (*grouping.texts, None)
    parts: dict[str, Any] = {"labels": [texts[label] for label in grouping.labels.tolist()]}
    if grouping.limits is not None:
        parts["limits"] = [
            None if it == columns.NO_LIMIT else it for it in grouping.limits.tolist()
        ]
    for part in PARTS[2:]:
        if amounts := getattr(grouping, part):
            parts[part] = dict(zip(grouping.texts, numbers_of(amounts), strict=True))
    return parts


def _grouping(name: Any, parts: Any, instance: Core) -> Grouping:
    if not isinstance(name, str):
        raise InputError(f"classes has the name {name!r:.60}; give text")
    field = f"classes[{name[:40]!r}]"
    if not isinstance(parts, Mapping):
        raise InputError(f"{field} must be an object with the key 'labels'")
    for part in parts:
        if part not in PARTS:
            raise InputError(f"{field} has an {unknown_name('key', str(part)[:40], PARTS)}")
    if parts.get("labels") is None:
        raise InputError(f"{field} has no labels")
    given = entries(f"{field}.labels", parts["labels"])
    columns.check_length(f"{field}.labels", given, "item", instance.num_items)
    known: dict[str | None, int] = {None: NO_LABEL}
    labels = [
        known.setdefault(_text(f"{field}.labels[{item}]", label), len(known) - 1)
        for item, label in enumerate(given)
    ]
    limits = parts.get("limits")
    limits = [limits] * instance.num_knapsacks if columns.is_scalar(limits) else limits
    limits = columns.whole_limits(f"{field}.limits", limits)
    columns.check_length(f"{field}.limits", limits, "knapsack", instance.num_knapsacks)
    texts = tuple(text for text in known if text is not None)
    weights, costs = (_setups(f"{field}.{part}", parts.get(part), texts) for part in PARTS[2:])
    return Grouping(name, texts, np.array(labels, dtype=np.int64), limits, weights, costs)


def _text(place: str, label: Any) -> str | None:
    """A whole number stands for its digits, since JSON names the set-ups by text."""
    if isinstance(label, str):
        return str(label)
    if columns.is_gap(label):
        return None
    if isinstance(label, bool) or not isinstance(label, numbers.Real) or label % 1 != 0:
        raise InputError(f"{place} is {label!r:.60}; give text, a whole number or null")
    return str(math.floor(label))


def _setups(field: str, given: Any, texts: tuple[str, ...]) -> Amounts | None:
    """A label without an entry has no set-up, and an entry may be for a label that no item has."""
    if given is None:
        return None
    if columns.is_scalar(given):
        given = dict.fromkeys(texts, given)
    if not hasattr(given, "items"):
        raise InputError(
            f"{field} must map each label to a number, not be a {type(given).__name__}"
        )
    named = {_text(f"a label of {field}", label): amount for label, amount in given.items()}
    try:
        amounts = columns.non_negative(field, [*named.values(), 0])
    except EntryError as error:
        raise InputError(f"{field}[{list(named)[error.index]!r:.60}] {error.cause}") from None
    places = {text: place for place, text in enumerate(named)}
    return amounts.take(np.array([places.get(text, -1) for text in texts], dtype=np.int64))
