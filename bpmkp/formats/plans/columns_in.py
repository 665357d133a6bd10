"""The columns of the items that `solve` takes beside the instance, and names given as options."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.formats.notes import refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.plans.labels import gone_note
from bpmkp.formats.plans.register import name_key, whole_number
from bpmkp.formats.plans.words import Places
from bpmkp.formats.tables.headers import positions_of
from bpmkp.formats.tables.table import Table
from bpmkp.instance.instance import Instance
from bpmkp.instance.origin import origin_of

_RANKS = ["critical", "urgent", "highest", "high", "medium", "normal", "low", "lowest"]
_RANK = re.compile(r"(?:p|prio|priority)? ?(-?[0-9]{1,15}(?:[.,][0-9]{1,2})?)(?: ?[-:=] ?\D+)?")
_DATE = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})(?:[ t]00:00(?::00)?)?")
_NUMBERED = re.compile(r"(.*?)[\s#_-]+[0-9]+")


def position_of(items: Table | None, header: str, option: str) -> int:
    """Where the items have the column that an option names."""
    if items is None:
        raise InputError(f"{option} names a column, so the items must be in a table")
    if not (found := positions_of(header, items.header)):
        raise InputError(f"{option}: {unknown_name('column', header, filter(None, items.header))}")
    return found[0]


def ranks_in(items: Table | None, header: str) -> list[Any]:
    """Each item's rank or None. Numbers, letters, dates and words like high and low are ranks."""
    at = position_of(items, header, "--priority")
    assert items is not None
    ranks, sorts = [], set()
    for row, cell in enumerate(items.cells_at(at)):
        sort, rank = _rank(cell.strip().casefold()) if cell.strip("-–— ") else (None, None)
        sorts |= {sort} - {None}
        if sort == "unknown" or len(sorts) > 1:
            cause = (
                "is no rank" if sort == "unknown" else "is another sort of rank than those above"
            )
            raise refusal(
                items.place_at(at, row),
                f"{quoted(cell)} {cause}; write numbers with 1 for the first, or letters, or dates "
                "like 2026-03-31, or urgent, high, medium and low",
            )
        ranks.append(rank)
    return ranks


def _rank(cell: str) -> tuple[str, Any]:
    if match := _RANK.fullmatch(cell):
        return "number", Decimal(match[1].replace(",", "."))
    if cell in _RANKS:
        return "word", _RANKS.index(cell)
    if len(cell) == 1 and "a" <= cell <= "f":
        return "letter", ord(cell)
    try:
        return "date", date.fromisoformat(
            match[1] if (match := _DATE.fullmatch(cell)) else ""
        ).toordinal()
    except ValueError:
        return "unknown", None


def plan_in(items: Table | None, header: str, instance: Instance) -> dict[str, Any]:
    """The plan that a column states, as `previous` takes it. A cell names its item's knapsack.

    Under `counts`, cells like "Van 1" and "Van 2" are two knapsacks of the type Van.
    """
    at = position_of(items, header, "--current")
    assert items is not None
    named: dict[str, list[int]] = {}
    for number, name in enumerate(instance.knapsack_names or ()):
        named.setdefault(name_key(name), []).append(number)
    loads: dict[str, tuple[int, list[int]]] = {}
    gone: dict[str, None] = {}
    for item, cell in enumerate(items.cells_at(at)):
        if not cell.strip("-–— "):
            continue
        kinds = _kinds_for(cell, named, instance)
        if len(kinds) > 1:
            raise refusal(items.place_at(at, item), f"several knapsacks are named {quoted(cell)}")
        gone |= {} if kinds else {cell: None}
        for kind in kinds:
            key = str(kind) if instance.counts is None else name_key(cell)
            loads.setdefault(key, (kind, []))[1].extend([item] * int(instance.quantities[item]))
    if gone and not loads:
        cause = f"no cell names a knapsack, not even {quoted(next(iter(gone)))}"
        raise refusal(items.place_at(at), f"{cause}; give the knapsacks these names in their table")
    labels = {name_key(cell): cell for cell in items.cells_at(at)}
    return {
        "knapsacks": [load for _, load in loads.values()],
        "types": [kind for kind, _ in loads.values()],
        "labels": [labels.get(key, "") if instance.counts is not None else "" for key in loads],
        "notes": [gone_note("knapsack", list(gone))] if gone else [],
    }


def _kinds_for(cell: str, named: dict[str, list[int]], instance: Instance) -> list[int]:
    if name_key(cell) in named:
        return named[name_key(cell)]
    if instance.counts is None:
        number = None if named else whole_number(cell)
        return [number] if number is not None and number < instance.num_knapsacks else []
    if (match := _NUMBERED.fullmatch(cell[:200])) and name_key(match[1]) in named:
        return named[name_key(match[1])]
    return [0] if instance.num_knapsacks == 1 else []


def items_named(instance: Instance, text: str, option: str) -> list[int]:
    """The items of this name, or else the one at this position."""
    others = origin_of(instance).other_names
    is_other = name_key(text) not in map(name_key, instance.item_names or ())
    names = others if is_other and name_key(text) in map(name_key, others) else instance.item_names
    return _named(names, instance.num_items, text, option, "item")


def knapsacks_named(instance: Instance, text: str, option: str) -> list[int]:
    """The rows of knapsacks of this name, or else the one at this position."""
    return _named(instance.knapsack_names, instance.num_knapsacks, text, option, "knapsack")


def places_named(instance: Instance, previous: dict[str, Any], text: str) -> list[int]:
    """The positions in an earlier plan that --freeze means.

    That is a name, a label as the sheets print it such as "bar 3", or else a position from 0.
    """
    count, places = len(previous["knapsacks"]), Places(instance)
    types = previous["types"] or (range(count) if instance.counts is None else [0] * count)
    names = previous.get("knapsack_names") or instance.knapsack_names or ()
    spellings = (
        previous.get("labels") or (),
        [names[kind] if isinstance(kind, int) and 0 <= kind < len(names) else "" for kind in types],
        [f"{places.noun} {place + places.first}" for place in range(count)],
    )
    for spelt in spellings:
        if found := [at for at, name in enumerate(spelt) if name_key(name) == name_key(text)]:
            return found
    if name_key(text) in map(name_key, instance.knapsack_names or ()):
        raise InputError(f"--freeze: the earlier plan does not use {quoted(text)}")
    return _named(
        [name for name in spellings[1] if name] or None, count, text, "--freeze", "knapsack"
    )


def _named(names: Sequence[str] | None, count: int, text: str, option: str, what: str) -> list[int]:
    if found := [at for at, name in enumerate(names or ()) if name_key(name) == name_key(text)]:
        return found
    number = whole_number(text.removeprefix("#"))
    if number is not None and number < count:
        return [number]
    if names:
        raise InputError(f"{option}: {unknown_name(what, text, set(names))}"[:300])
    raise InputError(
        f"{option}: there is no {what} {quoted(text)}; give its position, from 0 to {count - 1}"
    )


def length_in(instance: Instance, text: str, option: str) -> Fraction:
    """An option's amount, such as 500 or 0.5m, in the unit of the weights."""
    from bpmkp.formats.options import read_amount
    from bpmkp.formats.tables.units import known_unit

    own = known_unit(name) if (name := origin_of(instance).units.get("weight")) else None
    column = read_amount(option, text, own.kind if own else "")
    ratio = Fraction(1) if column.unit is None else own and column.unit.ratio(own)
    if not ratio:
        unit = f"are in {own}" if own else "have no unit"
        raise InputError(f"--{option}: {quoted(text)} is in {column.unit}, but the weights {unit}")
    return column.fractions()[0] * ratio
