"""A planner's tables of items and of knapsacks, as the fields of an instance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bpmkp.formats.choices import Choices
from bpmkp.formats.fields import Fields
from bpmkp.formats.numerals import Numeral, quoted
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.headers import Layout, split_header
from bpmkp.formats.tables.notation import Column, read_numbers
from bpmkp.formats.tables.table import Table
from bpmkp.formats.tables.totals import drop_totals, labelled_totals, unlabelled_total
from bpmkp.model.arrays import Mask
from bpmkp.model.errors import InputError
from bpmkp.model.instance import NO_LIMIT

_FIELDS = {
    "weight": "weights",
    "profit": "profits",
    "quantity": "quantities",
    "capacity": "capacities",
    "cost": "costs",
    "cardinality": "cardinalities",
}
# The words that a column may hold in place of a number.
_DEFAULTS = {
    "quantity": {"": Numeral(1)},
    "cost": dict.fromkeys(("", "-"), Numeral(0)),
    "cardinality": dict.fromkeys(("", "-", "any", "no limit", "unlimited"), Numeral(NO_LIMIT)),
}
_MISPLACED = {
    ("weight", "cost"): "only knapsacks have costs, so subtract it from the profit",
    ("capacity", "quantity"): "give each knapsack a row of its own",
}
_NOTED_COLUMNS = 100
_YES = "yes y true t 1 1.0 x ✓ ✔ required ja wahr oui vrai sí si sim"
_NO = "no n false f 0 0.0 - optional nein nee falsch non faux não"
_FLAGS = {"": False} | dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


@dataclass
class Sheet:
    """A table, once it is read."""

    table: Table
    columns: dict[str, Column]
    fields: Fields


def read_items(grid: Grid, choices: Choices) -> Sheet:
    sheet = _read(Table(grid, choices.item_layout), "name", "item_names", choices)
    table, fields = sheet.table, sheet.fields
    if "required" in table:
        fields["required"] = table.field("required", _flags(table))
    if "profit" not in table:
        fields["profits"] = fields["weights"]
        if "profit" not in table.layout.chosen and not choices.pack:
            grid.source.note(
                "there is no profit column, so the knapsacks are filled by weight; "
                "name one with --column profit=HEADER"
            )
    return sheet


def read_knapsacks(grid: Grid, choices: Choices) -> Sheet:
    return _read(Table(grid, choices.knapsack_layout), "knapsack-name", "knapsack_names", choices)


def check_units(items: Sheet, knapsacks: Sheet) -> None:
    """Refuse kilograms against tonnes, and euros against dollars."""
    for of_item, of_knapsack in (("weight", "capacity"), ("profit", "cost")):
        if of_item in items.columns and of_knapsack in knapsacks.columns:
            ours, theirs = items.columns[of_item].unit, knapsacks.columns[of_knapsack].unit
            if ours and theirs and ours != theirs:
                raise InputError(
                    f"{knapsacks.table.grid.name}, column "
                    f"{quoted(knapsacks.table.title(of_knapsack))}: is in {theirs}, but the "
                    f"{of_item} in {items.table.grid.name} is in {ours}; convert one of them"
                )


def grids_for(grids: Sequence[Grid], layout: Layout, choices: Choices) -> list[Grid]:
    """The sheets that hold such a table; those that the user named, if there are any."""
    fitting = [grid for grid in grids if layout.find_header(grid.rows)]
    return [grid for grid in fitting if grid.sheet in (choices.sheets or ())] or fitting


def only(fitting: Sequence[Grid], grids: Sequence[Grid], what: str) -> Grid:
    """The one fitting sheet. If none fits, the longest, whose error will list its headers."""
    if len(fitting) > 1:
        names = " and ".join(repr(grid.sheet) for grid in fitting[:2])
        cause = f"the sheets {names} both hold {what}; choose one with --sheet NAME"
        raise fitting[0].source.error(cause)
    return fitting[0] if fitting else max(grids, key=lambda grid: len(grid.rows))


def _read(table: Table, name: str, names_field: str, choices: Choices) -> Sheet:
    labelled = drop_totals(table, labelled_totals(table, name), choices.totals)
    columns = _numbers(table, choices)
    summed = [columns[each] for each in ("weight", "profit", "capacity", "cost") if each in table]
    if not labelled and drop_totals(table, unlabelled_total(table, name, summed), choices.totals):
        columns = _numbers(table, choices)
    fields = {_FIELDS[key]: table.field(key, column.values) for key, column in columns.items()}
    if name in table:
        fields[names_field] = table.field(name, table.cells(name))
    _note_near_misses(table, name)
    return Sheet(table, columns, fields)


def _numbers(table: Table, choices: Choices) -> dict[str, Column]:
    columns = {column: table.cells(column) for column in _FIELDS if column in table}
    for column in columns.keys() & _DEFAULTS:
        columns[column] = [_DEFAULTS[column].get(cell.lower(), cell) for cell in columns[column]]
    return read_numbers(table, columns, choices.decimal)


def _flags(table: Table) -> Mask:
    cells = table.cells("required")
    flags = {cell: _FLAGS.get(cell.lower()) for cell in dict.fromkeys(cells)}
    for cell in (cell for cell, flag in flags.items() if flag is None):
        cause = f"{quoted(cell)} is unclear; write yes or no"
        raise table.error("required", cells.index(cell), cause)
    return np.array([flags[cell] for cell in cells], dtype=np.bool_)


def _note_near_misses(table: Table, name: str) -> None:
    """Point out an unused column that the user may think is used."""
    layout = table.layout
    absent = layout.headers.keys() - table.positions.keys() - layout.chosen.keys() - {name}
    wanted = Layout({column: layout.headers[column] for column in sorted(absent)}, layout.key)
    for position, header in enumerate(table.header[:_NOTED_COLUMNS]):
        if position in table.positions.values():
            continue
        column = wanted.resembled(header)
        cure = _MISPLACED.get((layout.key, split_header(header)[0]))
        if column or cure:
            cure = cure or f"if it is the {column}, add --column {quoted(f'{column}={header}')}"
            table.grid.source.note(f"the column {quoted(header)} is not used; {cure}")
