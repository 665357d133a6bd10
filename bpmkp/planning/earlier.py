"""Matching an earlier plan with the present instance, whose tables may have changed since."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from bpmkp.common.errors import InputError
from bpmkp.formats.plans.labels import gone_note
from bpmkp.formats.plans.register import name_key
from bpmkp.instance.instance import Instance
from bpmkp.instance.reasons.details import name_of
from bpmkp.instance.verify import knapsacks_and_types
from bpmkp.planning.wishes import positions
from bpmkp.search.changes import Earlier
from bpmkp.search.result import Result

_NAMES = ("item_names", "knapsack_names")


def matched(
    previous: Any, instance: Instance, frozen: Sequence[Any] = ()
) -> tuple[Earlier, list[int]]:
    """The plan in the instance's numbering, and the places there of these positions in it."""
    if isinstance(previous, str | os.PathLike):
        from bpmkp.formats.plans.solution_in import read_earlier
        from bpmkp.formats.source import Source

        previous = read_earlier(Source.load(os.fspath(previous), None), instance)
    knapsacks, types = _lists(previous, instance)
    item_names, knapsack_names = (_names_in(previous, field) for field in _NAMES)
    items = _Matcher(item_names, instance.item_names, instance.num_items)
    kinds = _Matcher(knapsack_names, instance.knapsack_names, instance.num_knapsacks)
    loads: list[list[int]] = [[] for _ in range(instance.num_knapsacks * (instance.counts is None))]
    new_types, places = list(range(len(loads))), {}
    for position, (load, old) in enumerate(zip(knapsacks, types, strict=True)):
        kind = kinds.find(old, is_noted=bool(load))
        if kind is not None and instance.counts is not None:
            loads.append([])
            new_types.append(kind)
        place = kind if instance.counts is None else len(loads) - 1
        if kind is not None and place is not None and not loads[place]:
            places[position] = place
            loads[place] = sorted(item for item in map(items.find, load) if item is not None)
        elif kind is not None and load:
            kinds.gone[f"a further {name_of(instance.knapsack_names, kind)}"] = None
    held = positions("frozen", list(frozen), "knapsacks in previous", len(knapsacks))
    held = [places[position] for position in held if position in places]
    given = previous.notes if isinstance(previous, Earlier) else _part(previous, "notes") or ()
    notes = [*given, *_gone("item", items.gone), *_gone("knapsack", kinds.gone)]
    notes += _without_surplus(instance, loads, new_types, set(held))
    return Earlier(loads, new_types, tuple(notes)), held


def _part(previous: Any, key: str) -> Any:
    return previous.get(key) if isinstance(previous, Mapping) else None


def _names_in(previous: Any, field: str) -> Sequence[str] | None:
    names = (
        getattr(previous.instance, field)
        if isinstance(previous, Result)
        else _part(previous, field)
    )
    if names is not None and not (np.iterable(names) and all(isinstance(it, str) for it in names)):
        raise InputError(f"the {field} of previous must be a list of texts")
    return None if names is None else list(names)


def _lists(previous: Any, instance: Instance) -> tuple[list[list[int]], list[int]]:
    knapsacks, types = knapsacks_and_types(previous)
    if isinstance(knapsacks, str) or not np.iterable(knapsacks):
        raise InputError("previous has no plan; give a list of items for each knapsack")
    loads = [_numbers(load, "each knapsack of previous") for load in knapsacks]
    if types is None and instance.counts is not None and instance.num_knapsacks > 1 and loads:
        raise InputError("give the types of previous: a list with the type of each knapsack")
    if types is None:
        types = range(len(loads)) if instance.counts is None else [0] * len(loads)
    if len(kinds := _numbers(types, "the types of previous")) != len(loads):
        raise InputError(f"previous lists {len(loads)} knapsacks, but {len(kinds)} types")
    return loads, kinds


def _numbers(given: Any, what: str) -> list[int]:
    numbers: list[Any] = (
        list(given) if np.iterable(given) and not isinstance(given, str | Mapping) else [None]
    )
    if not all(
        isinstance(it, int | np.integer) and not isinstance(it, bool) and it >= 0 for it in numbers
    ):
        raise InputError(f"{what} must be a list of positions from 0, not {given!r:.60}")
    return [int(each) for each in numbers]


class _Matcher:
    """It finds an earlier item or knapsack by its name if both sides have names, else by position.

    Of several with one name, the first is the first, the second the second, and so on.
    """

    def __init__(self, old: Sequence[str] | None, new: Sequence[str] | None, count: int) -> None:
        self._old, self._count = old, count
        self._numbers: list[int | None] | None = None
        self.gone: dict[str, None] = {}
        """These were asked for, and no longer exist."""
        if old is not None and new is not None and tuple(old) != tuple(new):
            named: dict[str, list[int]] = {}
            for number in reversed(range(len(new))):
                named.setdefault(name_key(new[number]), []).append(number)
            lists = (named.get(name_key(name)) for name in old)
            self._numbers = [each.pop() if each else None for each in lists]

    def find(self, old: int, is_noted: bool = True) -> int | None:
        numbers = range(self._count) if self._numbers is None else self._numbers
        number = numbers[old] if old < len(numbers) else None
        if number is None and is_noted:
            self.gone[self._old[old] if self._old and old < len(self._old) else str(old)] = None
        return number


def _gone(noun: str, names: Iterable[str]) -> list[str]:
    return [gone_note(noun, listed)] if (listed := list(names)) else []


def _without_surplus(
    instance: Instance, loads: list[list[int]], types: list[int], frozen: set[int]
) -> list[str]:
    """Take out what is beyond the counts and quantities, from the last knapsacks not frozen."""
    order = sorted(range(len(loads)), key=lambda place: place not in frozen)
    used, packed = Counter[int](), Counter[int]()
    knapsacks, copies = Counter[int](), Counter[int]()
    for place in (place for place in order if loads[place]):
        used[types[place]] += 1
        if instance.counts is not None and used[types[place]] > instance.counts[types[place]]:
            loads[place] = []
            knapsacks[types[place]] += 1
        kept = []
        for item in loads[place]:
            packed[item] += 1
            if packed[item] <= instance.quantities[item]:
                kept.append(item)
            else:
                copies[item] += 1
        loads[place] = kept
    return [
        *_gone(
            "knapsack",
            (f"{n} × {name_of(instance.knapsack_names, it)}" for it, n in knapsacks.items()),
        ),
        *_gone("item", (f"{n} × {name_of(instance.item_names, it)}" for it, n in copies.items())),
    ]
