"""The cells that hold labels, or yes and no."""

import unicodedata

import numpy as np

from bpmkp.common.arrays import Mask
from bpmkp.formats.notes import Cure, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.grid import is_error
from bpmkp.formats.tables.headers import positions_of, split_header
from bpmkp.formats.tables.planning.survey import BLANKS, Survey, flag_of
from bpmkp.formats.tables.table import Table

Labels = dict[str, str]
"""These are the labels of one cell, each with its first spelling in the column."""


def label_of(text: str) -> str:
    """Case and spacing make no difference between labels."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def labels_at(table: Table, position: int) -> list[Labels]:
    """The labels in each cell of a column, where a semicolon separates several."""
    cells = checked_cells(table, position)
    spellings: dict[str, str] = {}
    known = {}
    for cell in dict.fromkeys(cells):
        parts = (part for part in map(str.strip, cell.split(";")) if part not in BLANKS)
        known[cell] = {label_of(p): spellings.setdefault(label_of(p), p) for p in parts}
    return [known[cell] for cell in cells]


def checked_cells(table: Table, position: int) -> list[str]:
    """The cells of a column of labels, none of which may be an error value."""
    cells = table.cells_at(position)
    for cell in filter(is_error, dict.fromkeys(cells)):
        place = table.place_at(position, cells.index(cell))
        cure = Cure("mend the formula, or clear the cell")
        raise refusal(place, f"{quoted(cell)} is an error value, and no label", cure)
    return cells


def flags_at(table: Table, position: int, *, blank: bool) -> Mask:
    cells = table.cells_at(position)
    flags = {cell: flag_of(cell) if cell else blank for cell in dict.fromkeys(cells)}
    for cell in (cell for cell, flag in flags.items() if flag is None):
        place = table.place_at(position, cells.index(cell))
        raise refusal(place, f"{quoted(cell)} is unclear", Cure("write yes or no"))
    return np.fromiter(map(flags.__getitem__, cells), np.bool_, len(cells))


def split_option(survey: Survey, text: str, flag: str) -> tuple[int, str | None]:
    """The column and the value of an option like COLUMN=VALUE, which may lack the value."""
    header, equals, value = text.partition("=")
    if not equals or positions_of(text, survey.table.header):
        return survey.find(text, flag), None
    return survey.find(header.strip(), flag), value.strip()


def twin_of(items: Survey, position: int, knapsacks: Survey | None) -> int | None:
    """The knapsacks' column that has the same header as one of the items."""
    header = items.table.header[position]
    if knapsacks is None or not header or items.table.grid.is_headed:
        return None
    found = positions_of(header, knapsacks.table.header)
    found = found or positions_of(split_header(header)[0], knapsacks.table.header)
    return found[0] if found else None
