"""From the files that hold tables to a document."""

from dataclasses import replace

from bpmkp.common.errors import unknown_name
from bpmkp.formats.choices import Choices
from bpmkp.formats.document import Document, no_knapsacks
from bpmkp.formats.fields import Fields, instance_from
from bpmkp.formats.notes import Note, Place
from bpmkp.formats.source import Source
from bpmkp.formats.tables.frames import read_frame
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.planning.assembly import NoKnapsacks, read_tables
from bpmkp.formats.tables.planning.regions import find_items, find_knapsacks, table_in
from bpmkp.formats.tables.planning.sides import Side
from bpmkp.formats.tables.table import Table, read_grids
from bpmkp.instance.origin import Origin, set_origin


def from_tables(source: Source, choices: Choices) -> Document:
    """The document of a file whose items are in a table."""
    grids = _grids(source, Side.items(choices), choices)
    item_grid, own = find_items(grids, choices)
    items = table_in(item_grid, Side.items(choices), choices)
    others = [grid for grid in grids if grid.sheet != item_grid.sheet and grid.rows]
    unused, knapsacks = [], None
    if choices.has_knapsacks:
        knapsacks = _given_knapsacks(source, choices)
        unused += [Note(item_grid.place, "not used: its own knapsacks")] if own else []
    elif grid := own or find_knapsacks(others, choices, is_given=False):
        knapsacks = table_in(grid, Side.knapsacks(choices), choices)
    used = knapsacks and knapsacks.grid.source.data == source.data and knapsacks.grid.sheet
    if sheets := [repr(grid.sheet) for grid in others if grid.sheet != used]:
        unused.append(Note(Place(source.name), f"sheets not used: {', '.join(sheets)}"))
    try:
        reading = read_tables(items, knapsacks, choices, source.notes.append)
    except NoKnapsacks:
        own_cure = "a sheet with a 'capacity' column" if source.is_workbook else ""
        raise no_knapsacks(source, own_cure) from None
    instance = instance_from(source.name, reading.fields)
    set_origin(instance, _with_headers(reading.origin, items, knapsacks))
    return Document(instance, source.notes, items, knapsacks, reading.accounts, unused)


def from_fields(source: Source, fields: Fields, choices: Choices) -> Document:
    """The document of JSON or text, with the knapsacks and the amounts that the options give."""
    knapsacks = _given_knapsacks(source, choices)
    given = knapsacks or fields.get("capacities")
    reading = read_tables(fields["weights"], given, choices, source.notes.append)
    instance = instance_from(source.name, fields | reading.fields)
    set_origin(instance, _with_headers(reading.origin, None, knapsacks))
    return Document(instance, source.notes, None, knapsacks, reading.accounts)


def _with_headers(origin: Origin, items: Table | None, knapsacks: Table | None) -> Origin:
    """The origin with the tables' own headers, by the columns of a plan that they stand for."""
    roles = {
        "item name": (items, "name"),
        "copies": (items, "quantity"),
        "knapsack name": (knapsacks, "knapsack-name"),
    }
    headers = {
        it: table.title(role) for it, (table, role) in roles.items() if table and role in table
    }
    measure = items.title("weight") if items and "weight" in items else ""
    return replace(origin, headers=headers, measure=measure)


def _given_knapsacks(source: Source, choices: Choices) -> Table | None:
    if choices.knapsacks is None:
        return None
    other = Source.of(choices.knapsacks, "knapsacks", choices.encoding)
    other.notes, side = source.notes, Side.knapsacks(choices)
    grid = find_knapsacks(_grids(other, side, choices), choices, is_given=True)
    assert grid is not None
    return table_in(grid, side, choices)


def _grids(source: Source, side: Side, choices: Choices) -> list[Grid]:
    if source.frame is not None:
        return [read_frame(source.frame, source)]
    grids = read_grids(source, side)
    if not grids:
        raise source.error("has no visible sheet")
    if source.is_workbook and choices.knapsacks is None:
        names = [str(grid.sheet) for grid in grids]
        for name in sorted(set(choices.sheets) - set(names)):
            raise source.error(str(unknown_name("sheet", name, names)))
    return grids
