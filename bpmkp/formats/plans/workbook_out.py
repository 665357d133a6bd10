"""Writing xlsx."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_COLUMNS
from bpmkp.formats.numerals import Numeral
from bpmkp.formats.plans.labels import fitted, width

_MAX_ROWS = 2**20
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_OPENS_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # in a workbook, "_x0041_" stands for "A"
_MEASURED_ROWS = 200
_WIDEST = 60


def workbook_bytes(sheets: Mapping[str, Sequence[Sequence[str]]]) -> bytes:
    """Each sheet's first row is its header. Only a `Numeral` becomes a number."""
    if any(len(rows) > _MAX_ROWS or len(rows[0]) > MAX_COLUMNS for rows in sheets.values()):
        raise InputError("the plan is larger than a sheet can be; write it as CSV")
    workbook = Workbook(write_only=True)
    content = BytesIO()
    try:
        for name, rows in sheets.items():
            _fill(workbook.create_sheet(name), rows)
        workbook.save(content)
    except BaseException as error:
        _discard(workbook)
        if type(error).__name__ == "SerialisationError":  # lxml's, which openpyxl uses if it can
            raise OSError(f"its temporary file failed with {error}") from None
        raise
    return content.getvalue()


def _fill(sheet: Any, rows: Sequence[Sequence[str]]) -> None:
    """Write a whole sheet, which openpyxl keeps in a temporary file until the workbook is saved."""
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*rows[:_MEASURED_ROWS], strict=True), start=1):
        widest = min(_WIDEST, max(map(width, column)) + 3)
        sheet.column_dimensions[get_column_letter(number)].width = widest
    header = [_text(sheet, title) for title in rows[0]]
    for cell in header:
        cell.font = Font(name="Calibri", size=11, bold=True)
    sheet.append(header)
    for row in rows[1:]:
        sheet.append([cell_for(sheet, value) for value in row])
    sheet.close()


def _discard(workbook: Any) -> None:
    """End the writers of unfinished sheets, which would print tracebacks when they are freed."""
    for sheet in workbook.worksheets:
        for writer in (sheet._rows, sheet._writer):
            with suppress(Exception):
                writer.close()


def cell_for(sheet: Any, value: str) -> Any:
    if isinstance(value, Numeral):
        return float(value)
    return _text(sheet, value) if value else None


def _text(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(
        sheet,
        _OPENS_ESCAPE.sub(
            "_x005F_", _NOT_XML.sub(" ", fitted(text).encode(errors="replace").decode())
        ),
    )
    if cell.data_type != "s":  # openpyxl takes "=A1" for a formula, and "#N/A" for an error
        cell.data_type, cell.quotePrefix = "s", True
    return cell
