"""From a file of any format, or a data frame, to an `Instance`.

The table reader is imported where it is used, since it takes longer to load than an easy text or
JSON instance takes to solve.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from bpmkp.common.collector import collector_paused
from bpmkp.common.errors import unknown_name
from bpmkp.formats.choices import RULES, TABLES, Choices
from bpmkp.formats.fields import KNAPSACK_FIELDS, Field, Fields, instance_from
from bpmkp.formats.json_text import read_json
from bpmkp.formats.source import Source
from bpmkp.formats.text import read_text, starts_with_numbers
from bpmkp.instance.columns import is_matrix
from bpmkp.instance.instance import Instance

if TYPE_CHECKING:
    from bpmkp.formats.tables.grid import Grid
    from bpmkp.formats.tables.table import Table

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
    account: list[str] = field(default_factory=list)
    """Which columns and sheets were used as what, and which were not used."""


def read(
    path: Any,
    *,
    format: str | None = None,
    capacities: Any = None,
    knapsacks: Any = None,
    columns: Mapping[str, str] | None = None,
    sheets: Sequence[str] | None = None,
    decimal: str | None = None,
    totals: str | None = None,
    encoding: str | None = None,
    resources: Mapping[str, Sequence[str]] | None = None,
    spacing: Any = None,
    together: str | Sequence[str] | None = None,
    conflicts: str | Sequence[str] | None = None,
    categories: str | None = None,
    allowed: str | None = None,
    ignore: str | Sequence[str] | None = None,
    pack: bool = False,
) -> Instance:
    """Read an instance from a table, a workbook, a data frame, JSON or text.

    An assumption, or an unused column that may matter, is a `UserWarning`.

    Args:
        path: The file, "-" for standard input, or a pandas or polars frame of items.
        format: Like "csv", "json", "pisinger" or "bpp". Found by default.
        capacities: Knapsacks in place of any in the file: a list, or text like "10x1000,2x8ft".
        knapsacks: A file or a frame of knapsacks, in place of any in the file.
        columns: Unusual headers, like `{"weight": "Paino"}`.
        sheets: The sheets to use, where several of a workbook's would fit.
        decimal: A table's decimal mark, "point" or "comma", where it is not evident.
        totals: Whether to "skip" or "keep" rows that look like totals.
        encoding: Of a file that is neither UTF-8 nor UTF-16.
        resources: Further limits, as `{name: (header of the items, header of the knapsacks)}`.
        spacing: What is lost between neighbours: a number, or text like "3mm".
        together: Columns in which rows with the same label go into one knapsack or stay out.
        conflicts: Columns in which rows with the same label never share a knapsack.
        categories: A column in which rows with different labels never share a knapsack.
        allowed: A column that names the knapsacks that each item may go into.
        ignore: Columns to leave unused, without a warning.
        pack: Read for `pack`: profits are not needed, and a capacity without a count is unlimited.

    Raises:
        InputError: If the file cannot be read, or could be read in more than one way.
    """
    choices = Choices(
        format, capacities, knapsacks, columns, _several(sheets), decimal, totals, encoding,
        resources, spacing, _several(together), _several(conflicts), categories, allowed,
        _several(ignore), pack,
    )  # fmt: skip
    document = read_document(_source_of(path, "items", encoding), choices)
    for note in document.notes:
        warnings.warn(note, stacklevel=2)
    return document.instance


@collector_paused()
def read_document(source: Source, choices: Choices) -> Document:
    format = choices.format or _format_of(source, choices)
    if format in TABLES or source.frame is not None:
        return _from_tables(source, choices)
    if format == "json":
        return _from_fields(source, read_json(source, pack=choices.pack), choices)
    return _from_fields(source, read_text(source, None if format == "text" else format), choices)


def _several(names: str | Sequence[str] | None) -> Sequence[str]:
    return () if names is None else [names] if isinstance(names, str) else list(names)


def _source_of(given: Any, what: str, encoding: str | None) -> Source:
    from bpmkp.formats.tables.frames import is_frame

    if is_frame(given):
        return Source(f"the frame of {what}", b"", frame=given)
    return Source.load(given, encoding)


def _format_of(source: Source, choices: Choices) -> str:
    """By the content, since extensions often mislead; by the extension if that is unclear."""
    if source.is_workbook or source.frame is not None:
        return "xlsx"
    match = _FIRST_SIGN.match(source.text)
    first = match[1] if match else ""
    is_json = first == "{" or (source.extension == "json" and "{" in source.text)
    may_be_table = not is_json and not starts_with_numbers(source)
    if source.extension in TABLES or (may_be_table and _has_header(source, choices)):
        return "csv"
    return "json" if first in ("{", "[") or source.extension == "json" else "text"


def _has_header(source: Source, choices: Choices) -> bool:
    from bpmkp.formats.tables.delimited import has_header

    return has_header(source, choices.item_layout)


def _from_tables(source: Source, choices: Choices) -> Document:
    from bpmkp.formats.tables.planning.assembly import read_tables
    from bpmkp.formats.tables.planning.regions import find_items, find_knapsacks
    from bpmkp.formats.tables.table import Table

    grids = _grids(source, choices, items=True)
    item_grid, own = find_items(grids, choices)
    items = Table(item_grid, choices.item_layout)
    others = [grid for grid in grids if grid.sheet != item_grid.sheet and grid.rows]
    unused = (
        [f"{item_grid.name}: not used: its own knapsacks"] if own and choices.has_knapsacks else []
    )
    if choices.has_knapsacks:
        knapsacks = _given_knapsacks(source, choices)
    elif grid := own or find_knapsacks(others, choices, is_given=False):
        knapsacks = Table(grid, choices.knapsack_layout)
    else:
        raise _no_knapsacks(
            source, "a sheet with a 'capacity' column" if source.is_workbook else ""
        )
    used = knapsacks and knapsacks.grid.source.data == source.data and knapsacks.grid.sheet
    if sheets := [repr(grid.sheet) for grid in others if grid.sheet != used]:
        unused.append(f"{source.name}: sheets not used: {', '.join(sheets)}")
    reading = read_tables(items, knapsacks, choices, source.notes.append)
    instance = instance_from(source.name, reading.fields)
    return Document(instance, items, source.notes, knapsacks, reading.account + unused)


def _from_fields(source: Source, fields: Fields, choices: Choices) -> Document:
    """From JSON or text, with whatever the options put in its place."""
    for rule in (*RULES, "resources"):
        if getattr(choices, rule):
            flag = "--resource" if rule == "resources" else f"--{rule}"
            raise source.error(f"is no table, so it has no column for {flag}")
    knapsacks, account = None, []
    if choices.has_knapsacks:
        from bpmkp.formats.tables.planning.assembly import read_tables

        fields = _without_knapsacks(source, fields)
        knapsacks = _given_knapsacks(source, choices)
        reading = read_tables(fields["weights"], knapsacks, choices, source.notes.append)
        fields, account = fields | reading.fields, reading.account
    elif "capacities" not in fields:
        raise _no_knapsacks(source, "the key 'capacities'")
    elif choices.spacing is not None:
        from bpmkp.formats.options import read_spacing

        spacing = read_spacing(choices.spacing)
        if spacing.unit:
            source.note(f"has no units, and is taken to be in {spacing.unit}, as the spacing is")
        fields["spacing"] = Field(spacing.values[0], spacing.cells.place)
    return Document(instance_from(source.name, fields), None, source.notes, knapsacks, account)


def _without_knapsacks(source: Source, fields: Fields) -> Fields:
    given = {key: field.values for key, field in fields.items() if field.values is not None}
    for key in ("resources", "allowed", "weights", "profits"):
        if key in given and (is_matrix(given[key]) or key in ("resources", "allowed")):
            raise source.error(
                f"its {key!r} refer to its own knapsacks, so those cannot be replaced"
            )
    if lost := [
        key for key in ("costs", "cardinalities") if np.any(np.asarray(given.get(key), object))
    ]:
        source.note(f"its knapsacks are replaced, and their {' and '.join(lost)} with them")
    return {key: field for key, field in fields.items() if key not in KNAPSACK_FIELDS}


def _given_knapsacks(source: Source, choices: Choices) -> Table | None:
    from bpmkp.formats.tables.planning.regions import find_knapsacks
    from bpmkp.formats.tables.table import Table

    if choices.knapsacks is None:
        return None
    other = _source_of(choices.knapsacks, "knapsacks", choices.encoding)
    other.notes = source.notes
    grid = find_knapsacks(_grids(other, choices, items=False), choices, is_given=True)
    assert grid is not None
    return Table(grid, choices.knapsack_layout)


def _grids(source: Source, choices: Choices, *, items: bool) -> list[Grid]:
    from bpmkp.formats.tables.frames import read_frame
    from bpmkp.formats.tables.table import read_grids

    if source.frame is not None:
        return [read_frame(source.frame, source)]
    grids = read_grids(source, choices.item_layout if items else choices.knapsack_layout)
    if not grids:
        raise source.error("has no visible sheet")
    if source.is_workbook and choices.knapsacks is None:
        names = [str(grid.sheet) for grid in grids]
        for name in sorted(set(choices.sheets or ()) - set(names)):
            raise source.error(str(unknown_name("sheet", name, names)))
    return grids


def _no_knapsacks(source: Source, own: str) -> Exception:
    cure = "give --capacities A,B,... or --knapsacks FILE" + (f", or add {own}" if own else "")
    return source.error(f"has items but no knapsacks; {cure}")
