"""Reading a plan from a table: ours, one that was edited, or one under the input's own headers."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence

from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_COPIES
from bpmkp.formats.numerals import quoted
from bpmkp.formats.plans.register import EarlierRegister, Gone, Register, name_key, whole_number
from bpmkp.formats.plans.table_out import PLAIN_COLUMNS, TYPED_COLUMNS
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.headers import Layout, split_header
from bpmkp.formats.tables.table import Table
from bpmkp.instance.instance import Instance
from bpmkp.instance.origin import origin_of

_ITEM = ("item", "item name", "item position")
_KNAPSACK = ("knapsack", "knapsack name", "knapsack position")
_TYPE = ("type", "type position")
_FIRST_INPUT_COLUMN = len(PLAIN_COLUMNS) + 2  # after the weight and the profit
_MOST_GAPS = 1000
_NUMBERED = re.compile(r"(.*?)[\s#_-]+[0-9]+")

Knapsacks = list[list[int]]


def layouts(instance: Instance, own: Mapping[str, str]) -> Iterator[Layout]:
    """The ways in which a plan may be headed, each with another column for the knapsacks.

    `own` has the input's headers for "item name", "knapsack name" and "copies".
    """
    homes = _KNAPSACK + (() if instance.counts is None else _TYPE)
    columns = (*homes, *_ITEM, "copies")
    headers: dict[str, tuple[str, ...]] = {column: (column,) for column in columns}
    for column, title in own.items():
        if (bare := split_header(title)[0]) and bare not in columns:
            headers[column] += (bare,)
    return (Layout(headers, key) for key in homes)


def plan_table(grid: Grid, layout: Layout) -> Table | None:
    """None unless the grid has a column of knapsacks and another of items."""
    found = layout.find_header(grid.rows)
    if found is None:
        return None
    header = grid.rows[found[0]]
    matches = layout.matches(header)
    if all(matches.get(column) in (None, matches[layout.key]) for column in _ITEM):
        return None
    headers = dict(layout.headers)
    if _starts_with(header, TYPED_COLUMNS):
        headers["type"] = ("type",)  # even without counts, lest its knapsacks be taken for types
    elif (
        _starts_with(header, PLAIN_COLUMNS) and min(matches.get("type", [0])) >= _FIRST_INPUT_COLUMN
    ):
        del headers["type"]  # it is one of the input's columns, in a plan without types
    if "knapsack name" in matches and matches["knapsack name"] == matches.get("item name"):
        del headers["item name" if "item" in matches else "knapsack name"]
    return Table(grid, Layout(headers, layout.key))


def read_plan(
    table: Table, instance: Instance, gone: list[Gone] | None = None
) -> tuple[Knapsacks, list[int] | None]:
    """The items of each knapsack, and under `counts` the types.

    With `gone` it is an earlier plan, and what no longer exists is added to that list.
    """
    register = Register if gone is None else EarlierRegister
    items = register(
        table,
        "item",
        "item name",
        instance.num_items,
        instance.item_names,
        origin_of(instance).other_names,
    )
    is_plain = _starts_with(table.header, PLAIN_COLUMNS) and instance.num_knapsacks > 1
    is_listed = "type" not in table and (instance.counts is None or is_plain)
    homes = (_Listed if is_listed else _Typed)(table, instance, register)
    total = 0
    for row, cell in enumerate(table.cells("copies")):
        try:
            if (knapsack := homes.find(row)) is None:
                continue
            item = items.find(row)
        except Gone as error:
            assert gone is not None
            gone.append(error)
            continue
        if item is None:
            raise InputError(f"{table.row_name(row)}: names no item; give one, or delete the row")
        copies = whole_number(cell or "1")
        if copies is None:
            raise table.error("copies", row, f"{quoted(cell)} is no count; write one like 2")
        total += copies
        if total > MAX_COPIES:
            raise InputError(f"{table.row_name(row)}: passes the limit of {MAX_COPIES:,} copies")
        knapsack += [item] * copies
    return homes.solution()


def _starts_with(header: Sequence[str], columns: tuple[str, ...]) -> bool:
    return tuple(header[: len(columns)]) == columns


class _Listed:
    """The knapsacks of a plan that names those of the instance, one of each."""

    def __init__(self, table: Table, instance: Instance, register: type[Register]) -> None:
        count, self.has_types = instance.num_knapsacks, instance.counts is not None
        self.register = register(table, "knapsack", "knapsack name", count, instance.knapsack_names)
        self.knapsacks: Knapsacks = [[] for _ in range(count)]

    def find(self, row: int) -> list[int] | None:
        number = self.register.find(row)
        return None if number is None else self.knapsacks[number]

    def solution(self) -> tuple[Knapsacks, list[int] | None]:
        return self.knapsacks, list(range(len(self.knapsacks))) if self.has_types else None


class _Typed:
    """The knapsacks of a plan under `counts`. Rows with the same label share a knapsack.

    The type has a column of its own, or shows in a label like "Van 2". Rows that give just a type
    share one knapsack of it.
    """

    def __init__(self, table: Table, instance: Instance, register: type[Register]) -> None:
        self.table, self.count = table, instance.num_knapsacks
        self.is_earlier = register is EarlierRegister
        self.types = register(table, "type", "knapsack name", self.count, instance.knapsack_names)
        self.labels = table.cells("knapsack" if "knapsack" in table else "knapsack position")
        self.knapsacks: dict[Hashable, list[int]] = {}
        self.first_rows: dict[Hashable, int] = {}
        self.known_types: dict[Hashable, int] = {}

    def find(self, row: int) -> list[int] | None:
        label, name = self.labels[row], self.types.name_cells[row]
        if label or self.types.cells[row] or self._type_name(name) in (None, name):
            kind = self.types.find(row)
        else:
            label, kind = name, None
        if not label and kind is None:
            return None
        if kind is None and (name := self._type_name(label) or ""):
            kind = self.types.by_name(row, name)
        key = (name_key(label),) if label else kind
        first = self.first_rows.setdefault(key, row)
        if kind is not None and self.known_types.setdefault(key, kind) != kind:
            raise InputError(
                f"{self.table.row_name(row)}: the knapsack {quoted(label)} has another type from "
                f"row {self.table.numbers[first]} on; give each knapsack a label of its own"
            )
        return self.knapsacks.setdefault(key, [])

    def solution(self) -> tuple[Knapsacks, list[int] | None]:
        for key, row in self.first_rows.items():
            if key not in self.known_types and self.count != 1:
                raise InputError(
                    f"{self.table.row_name(row)}: the knapsack {quoted(self.labels[row])} has no "
                    "type; give its number or name in a column 'type'"
                )
        keys = self._in_their_places() if self.is_earlier else list(self.knapsacks)
        types = [self.known_types.get(key, 0) for key in keys]
        return [self.knapsacks.get(key, []) for key in keys], types

    def _in_their_places(self) -> list[Hashable]:
        """If the labels are positions, each knapsack keeps its own, and a gap is an empty one."""
        labels = [self.labels[self.first_rows[key]] for key in self.knapsacks]
        places = [whole_number(label) for label in labels]
        if None in places or max(filter(None, places), default=0) > 2 * len(places) + _MOST_GAPS:
            return list(self.knapsacks)
        keys = dict(zip(places, self.knapsacks, strict=True))
        return [keys.get(place) for place in range(max(filter(None, places), default=0) + 1)]

    def _type_name(self, label: str) -> str | None:
        """The name of a type that the label is or starts with. A bare number says nothing."""
        if self.types.named(label) and whole_number(label) is None:
            return label
        match = _NUMBERED.fullmatch(label[:200])
        is_numbered = match and not self.types.named(label) and self.types.named(match[1])
        return match[1] if match and is_numbered else None
