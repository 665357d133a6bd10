"""From a file of any format to an `Instance`."""

import gc
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from bpmkp.formats.choices import Choices
from bpmkp.formats.fields import KNAPSACK_FIELDS, Field, Fields, instance_from
from bpmkp.formats.json_text import read_json
from bpmkp.formats.source import Path, Source
from bpmkp.formats.tables.delimited import has_header
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.planner import (
    Sheet,
    check_units,
    grids_for,
    only,
    read_items,
    read_knapsacks,
)
from bpmkp.formats.tables.table import Table, read_grids
from bpmkp.formats.text import read_text, starts_with_numbers
from bpmkp.model.errors import unknown_name
from bpmkp.model.instance import Instance

_TABLES = ("csv", "tsv", "xlsx")
_FIRST_SIGN = re.compile(r"(?:\s++|(?:#|//|%).*+)*+(.?)")


@dataclass(frozen=True)
class Document:
    """An instance, with what else its files say."""

    instance: Instance
    items: Table | None
    """If the items come from a table."""
    notes: list[str]
    """Assumptions that the user should hear of."""
    knapsacks: Table | None = None
    """If the knapsacks come from a table."""


def read(
    path: Path,
    *,
    format: str | None = None,
    capacities: Any = None,
    knapsacks: Path | None = None,
    columns: Mapping[str, str] | None = None,
    sheets: Sequence[str] | None = None,
    decimal: str | None = None,
    totals: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance from a text, JSON, CSV, TSV or xlsx file, or "-" for standard input.

    An assumption, such as filling by weight for want of a profit column, is a `UserWarning`.

    Args:
        path: The file.
        format: "text", "dellamico", "pisinger", "json", "csv", "tsv" or "xlsx", which are
            found by default; or "bpp", "vbp" or "gap".
        capacities: Knapsacks to use in place of any in the file.
        knapsacks: A table of knapsacks to use in place of any in the file.
        columns: Unusual headers, like `{"weight": "Masse"}`.
        sheets: The sheets to use, where several of a workbook's would fit.
        decimal: A table's decimal mark, "point" or "comma", where it is not evident.
        totals: Whether to "skip" or "keep" rows that look like totals.
        encoding: Of a file that is neither UTF-8 nor UTF-16.

    Raises:
        InputError: If the file cannot be read, or could be read in more than one way.
    """
    sheets = [sheets] if isinstance(sheets, str) else sheets
    choices = Choices(format, capacities, knapsacks, columns, sheets, decimal, totals, encoding)
    document = read_document(Source.load(path, encoding), choices)
    for note in document.notes:
        warnings.warn(note, stacklevel=2)
    return document.instance


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of rows hold no cycles, and searching them for some takes a quarter of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_document(source: Source, choices: Choices) -> Document:
    format = choices.format or _format_of(source, choices)
    items, grids = None, []
    if format in _TABLES:
        grids = _grids(source, choices, items=True)
        items = read_items(_item_grid(grids, choices), choices)
        fields = items.fields
    elif format == "json":
        fields = read_json(source)
    else:
        fields = read_text(source, None if format == "text" else format)
    knapsacks, table = _knapsacks(source, grids, items, choices)
    if knapsacks:
        if any(fields.get(key) and fields[key].values for key in ("costs", "cardinalities")):
            source.note("its knapsacks are replaced, and their costs and cardinalities with them")
        fields = {key: fields[key] for key in fields if key not in KNAPSACK_FIELDS} | knapsacks
    if "capacities" not in fields:
        own = "a sheet with a 'capacity' column" if source.is_zip else "the key 'capacities'"
        cure = "give --capacities A,B,... or --knapsacks FILE"
        cure += "" if grids and not source.is_zip else f", or add {own}"
        raise source.error(f"has items but no knapsacks; {cure}")
    instance = instance_from(source.name, fields)
    return Document(instance, items.table if items else None, source.notes, table)


def _format_of(source: Source, choices: Choices) -> str:
    """By the content, since extensions often mislead; by the extension if that is unclear."""
    if source.is_zip:
        return "xlsx"
    match = _FIRST_SIGN.match(source.text)
    first = match[1] if match else ""
    may_be_table = first != "{" and not starts_with_numbers(source)
    if source.extension in _TABLES or (may_be_table and has_header(source, choices.item_layout)):
        return "csv"
    return "json" if first in ("{", "[") or source.extension == "json" else "text"


def _grids(source: Source, choices: Choices, *, items: bool) -> list[Grid]:
    grids = read_grids(source, choices.item_layout if items else choices.knapsack_layout)
    if not grids:
        raise source.error("has no visible sheet")
    if source.is_zip and choices.knapsacks is None:
        names = [str(grid.sheet) for grid in grids]
        for name in sorted(set(choices.sheets or ()) - set(names)):
            raise source.error(str(unknown_name("sheet", name, names)))
    return grids


def _item_grid(grids: list[Grid], choices: Choices) -> Grid:
    """A truck has a weight too, so a sheet with capacities is the last choice."""
    fitting = grids_for(grids, choices.item_layout, choices)
    plain = [grid for grid in fitting if not choices.knapsack_layout.find_header(grid.rows)]
    return only(plain or fitting, grids, "items")


def _knapsacks(
    source: Source, grids: list[Grid], items: Sheet | None, choices: Choices
) -> tuple[Fields, Table | None]:
    """From the user's choice or from another sheet, if there is either."""
    if choices.capacities is not None:
        return {"capacities": Field(choices.capacities, "capacities[{}]".format)}, None
    if choices.knapsacks is not None:
        other = Source.load(choices.knapsacks, choices.encoding)
        other.notes = source.notes
        grids = _grids(other, choices, items=False)
    else:
        grids = [grid for grid in grids if items and grid is not items.table.grid and grid.rows]
    if not grids:
        return {}, None
    fitting = grids_for(grids, choices.knapsack_layout, choices)
    if not fitting and choices.knapsacks is None and "capacity" not in (choices.columns or ()):
        return {}, None
    knapsacks = read_knapsacks(only(fitting, grids, "knapsacks"), choices)
    if items:
        check_units(items, knapsacks)
    return knapsacks.fields, knapsacks.table
