"""Reading the binary workbooks of Excel 97 to 2003, through xlrd."""

import io
from typing import Any

from bpmkp.common.errors import InputError
from bpmkp.formats.extras import require
from bpmkp.formats.source import Source
from bpmkp.formats.tables.grid import Grid, Merge
from bpmkp.formats.tables.workbooks.styles import BUILT_IN, Style, plain_cell, style_of

_CURRENCIES = (5, 6, 7, 8, 42, 44)  # built-in formats, whose sign is that of the reader's country


def read_xls(source: Source) -> list[Grid]:
    """The visible sheets."""
    require("xlrd", "excel", f"reading {source.name}")
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=source.data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
        styles = [_style(book, each.format_key) for each in book.xf_list]
        grids, values = [], 0
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            values += sum(map(sheet.row_len, range(sheet.nrows)))
            source.check_size(values)
            if not sheet.visibility:
                grids.append(_grid(source, sheet, styles))
            book.unload_sheet(index)
    except (InputError, MemoryError):
        raise
    except Exception:  # xlrd passes on whatever a damaged record leads to
        raise source.error(
            "is a damaged or password-protected workbook; save it as plain .xlsx"
        ) from None
    return grids


def _style(book: Any, key: int) -> Style:
    code = book.format_map[key].format_str if key in book.format_map else None
    code = code or BUILT_IN.get(key)
    style = code and key not in _CURRENCIES and style_of(code, from_1904=bool(book.datemode))
    return style or plain_cell


def _grid(source: Source, sheet: Any, styles: list[Style]) -> Grid:
    rows, numbers = [], []
    for index in range(sheet.nrows):
        row = [_cell(cell, styles) for cell in sheet.row(index)]
        while row and not row[-1]:
            row.pop()
        if row:
            rows.append(row)
            numbers.append(index + 1)
    hidden = {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden}
    merges = [
        Merge(range(top + 1, bottom + 1), range(left, right))
        for top, bottom, left, right in sheet.merged_cells
    ]
    return Grid(source, rows, numbers, sheet.name, hidden=hidden, merges=merges)


def _cell(cell: Any, styles: list[Style]) -> str:
    import xlrd

    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return styles[cell.xf_index](cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return str(cell.value).strip()
