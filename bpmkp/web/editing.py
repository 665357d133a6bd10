"""Correcting the cells of a job's file, which is then written anew and read like any other."""

import csv
import io
import os
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_COLUMNS
from bpmkp.formats.numerals import PLAIN, Numeral
from bpmkp.formats.source import Source
from bpmkp.formats.tables.grid import Formatted, Grid, Measured, Merge
from bpmkp.formats.tables.workbooks import read_workbook
from bpmkp.web.job import File
from bpmkp.web.limits import MAX_CELLS, MAX_ROWS

_SUFFIX = "-edited"
_SCALES = {Fraction(100): "0%", Fraction(1, 1000): "0,", Fraction(1, 10**6): "0,,"}

Row = Annotated[int, Meta(ge=1, le=2**20)]
Column = Annotated[int, Meta(ge=0, lt=MAX_COLUMNS)]


class Edit(Struct, frozen=True):
    """New texts for cells of one sheet. Rows have the numbers that a spreadsheet shows."""

    file: Literal["items", "knapsacks"]
    sheet: str | None
    cells: list[tuple[Row, Column, str]]
    insert: tuple[Row, Annotated[int, Meta(ge=0, le=MAX_ROWS)]] | None = None
    """First, so many empty rows are put in at this row, and what was there moves down."""


def edited(file: File, grids: list[Grid], edit: Edit) -> File:
    """`grids` are the file's sheets. The name changes, so that the original is not taken for it."""
    if not any(grid.sheet == edit.sheet for grid in grids):
        raise InputError(f"{file.name} has no sheet {edit.sheet!r}.")
    grids = [_changed(grid, edit) if grid.sheet == edit.sheet else grid for grid in grids]
    stem = os.path.splitext(file.name)[0].removesuffix(_SUFFIX) + _SUFFIX * (not file.is_typed)
    if edit.sheet is None:
        delimiter = grids[0].delimiter if grids[0].delimiter in (",", ";") else "\t"
        name = f"{stem}.{'tsv' if delimiter == chr(9) else 'csv'}"
        return File(name, _delimited(grids[0], delimiter), file.is_typed, is_edited=True)
    content = _workbook(grids)
    if _formats(read_workbook(Source(file.name, content))) != _formats(grids):
        raise InputError(
            f"{file.name} has number formats that a correction here would lose. "
            "Correct it in your spreadsheet, and drop it on this page again."
        )
    return File(f"{stem}.xlsx", content, is_edited=True)


def _changed(grid: Grid, edit: Edit) -> Grid:
    start, count = edit.insert or (1, 0)

    def moved(number: int) -> int:
        return number + count * (number >= start)

    rows = {moved(number): list(row) for number, row in zip(grid.numbers, grid.rows, strict=True)}
    added = 0
    for number, column, text in edit.cells:
        row = rows.setdefault(number, [])
        added += max(0, column + 1 - len(row))
        if added > MAX_CELLS:
            raise InputError(f"The page shows up to {MAX_CELLS:,} cells of a table.")
        row += [""] * (column + 1 - len(row))
        above = (rows[each][column] for each in (number - 1,) if column < len(rows.get(each, ())))
        row[column] = _cell(text.strip(), row[column] or next(above, ""))
    merges = [
        Merge(range(moved(each.rows[0]), moved(each.rows[-1]) + 1), each.columns)
        for each in grid.merges
        if each.rows
    ]
    numbers, hidden = sorted(rows), set(map(moved, grid.hidden))
    ordered = [rows[number] for number in numbers]
    return replace(grid, rows=ordered, numbers=numbers, hidden=hidden, merges=merges)


def _cell(text: str, model: str) -> str:
    """As in a spreadsheet, a number takes the format of the cell that it replaces or follows."""
    if not PLAIN.fullmatch(text) or _is_padded(text) or len(text) > 15 or "e" in text.lower():
        return text
    return type(model)(text) if isinstance(model, Numeral) else Numeral(text)


def _is_padded(text: str) -> bool:
    return text[0] == "0" and text[:2].isdigit() and len(text) > 1


def _delimited(grid: Grid, delimiter: str) -> bytes:
    """Every row keeps its number, and all have one width, so that any may become the header."""
    rows = dict(zip(grid.numbers, grid.rows, strict=True))
    width = max((at + 1 for row in grid.rows for at, cell in enumerate(row) if cell), default=1)
    last = max((number for number, row in rows.items() if any(row)), default=0)
    if last * width > MAX_CELLS:
        raise InputError(f"The page shows up to {MAX_CELLS:,} cells of a table.")
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    for number in range(1, last + 1):
        row = rows.get(number, [])
        writer.writerow([*row, *[""] * width][:width] if any(row) else [])
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _workbook(grids: list[Grid]) -> bytes:
    """All that the reader saw: the values, what their formats say, merges and hidden rows."""
    from openpyxl import Workbook
    from openpyxl.worksheet.cell_range import CellRange

    from bpmkp.formats.plans.workbook_out import cell_for

    workbook, content = Workbook(write_only=True), io.BytesIO()
    for grid in grids:
        sheet = workbook.create_sheet(grid.sheet)
        for number in grid.hidden:
            sheet.row_dimensions[number].hidden = True
        for rows, columns in grid.merges:
            corners = (columns[0] + 1, rows[0], columns[-1] + 1, rows[-1])
            sheet.merged_cells.ranges.add(CellRange(None, *corners))
        cells = dict(zip(grid.numbers, grid.rows, strict=True))
        for number in range(1, max(cells, default=0) + 1):
            row = cells.get(number, ())
            sheet.append([_number(sheet, each) or cell_for(sheet, each) for each in row])
    workbook.save(content)
    return content.getvalue()


def _number(sheet: Any, text: str) -> Any:
    """The cell of a number that needs a format, or None for any other."""
    if not isinstance(text, Numeral) or not (isinstance(text, Formatted) or _is_padded(text)):
        return None
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, float(text))
    digits, words = "0" * len(text) if _is_padded(text) else "General", ""
    if isinstance(text, Measured):
        unit = text.unit.resized(text.unit.size * 1000) if text.is_scaled else text.unit
        below = text.per or text.unknown
        digits, words = (
            "0," if text.is_scaled else digits,
            f"{unit}/{below}" if below else f"{unit}",
        )
    elif isinstance(text, Formatted):
        digits, words = _SCALES.get(text.scale, digits), text.unknown
    cell.number_format = f'{digits}" {words}"' if words else digits
    return cell


def _formats(grids: list[Grid]) -> list[dict[tuple[int, int], type]]:
    return [
        {
            (number, at): type(cell)
            for number, row in zip(grid.numbers, grid.rows, strict=True)
            for at, cell in enumerate(row)
            if isinstance(cell, Formatted)
        }
        for grid in grids
    ]
