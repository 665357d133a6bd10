"""CSV, TSV and other tables in plain text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from operator import itemgetter
from typing import Any

from bpmkp.formats.numerals import Numeral
from bpmkp.formats.source import Source
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.headers import HEADER_ROWS, Layout
from bpmkp.formats.tables.pasted import aligned, is_ruled, ruled_rows, spaced_rows

# With a single column the first wins, which leaves a decimal comma in its cell.
_DELIMITERS = ";\t,|"
_LINE = re.compile(r".*\n|.+")
_SAMPLE_CHARACTERS = 100_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# A spreadsheet may split a cell at a delimiter that is not the file's, even within quotes.
_INNER_FORMULA = {
    ",": re.compile(r'([;\t\r\n][ "]*+)(?=[-=+@])'),
    "\t": re.compile(r'([,;\t\r\n][ "]*+)(?=[-=+@])'),
}
_MARKUP = re.compile(r"\s*<(?:!doctype|\?xml|html|head|body|meta|table|style|div)\b", re.IGNORECASE)


def read_delimited(source: Source, layout: Layout) -> Grid:
    if _MARKUP.match(source.text):
        raise source.error(
            "holds HTML or XML; open it in a spreadsheet, and save it as xlsx or CSV"
        )
    delimiter = max(_delimiters(source), key=lambda each: _plausibility(source.text, each, layout))
    if _pasted_rows(_first_lines(source), delimiter, layout) and (
        grid := _read_pasted(source, layout)
    ):
        return grid
    source.check_size(source.text.count(delimiter) + 2 * source.text.count("\n"))
    rows: list[list[str]] = []
    try:
        reader = _reader(source.text, delimiter, strict=True)
        rows += _stripped(reader) if _may_need_stripping(source.text, delimiter) else reader
    except csv.Error:
        rows = _read_leniently(source, delimiter, faulty_row=len(rows) + 1)
    return Grid(source, rows, range(1, len(rows) + 1), delimiter=delimiter)


def has_header(source: Source, layout: Layout) -> bool:
    if any(_plausibility(source.text, each, layout)[0] for each in _delimiters(source)):
        return True
    rows = _pasted_rows(_first_lines(source), "\t", layout)
    return bool(rows and layout.find_header(rows))


def delimited_bytes(rows: Iterable[Sequence[str]], delimiter: str) -> bytes:
    """With a byte-order mark, by which spreadsheets know UTF-8. Text holds no zero byte."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [inert(cell, delimiter) for cell in row] for row in rows
    )
    return text.getvalue().replace("\0", " ").encode("utf-8-sig", errors="replace")


def inert(cell: str, delimiter: str = ",") -> str:
    """With an apostrophe before any text that a spreadsheet would run as a formula."""
    if isinstance(cell, Numeral):
        return cell
    if _INNER_FORMULA[delimiter].search(cell):
        cell = _INNER_FORMULA[delimiter].sub(r"\1'", cell)
    return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def _first_lines(source: Source) -> list[str]:
    return source.text[:_SAMPLE_CHARACTERS].split("\n")[:HEADER_ROWS]


def _pasted_rows(lines: list[str], delimiter: str, layout: Layout) -> list[list[str]] | None:
    """The rows between bars or spaces, or None if the delimiter suits the lines as well."""
    if is_ruled(lines):
        return ruled_rows(lines)
    filled = [line for line in lines if line.strip()]
    if 2 * sum(delimiter in line for line in filled) > len(filled) and delimiter in filled[0]:
        return None
    header = layout.find_header(_first_rows("\n".join(lines), delimiter))
    if header and delimiter in lines[min(header[0], len(lines) - 1)]:
        return None
    rows = spaced_rows(lines)
    theirs = rows and layout.find_header(rows)
    return rows if not header or (theirs and theirs[1] > header[1]) else None


def _read_pasted(source: Source, layout: Layout) -> Grid | None:
    source.check_size(sum(map(source.text.count, " |\n")) // 2)
    lines = source.text.split("\n")
    if is_ruled(lines[:HEADER_ROWS]):
        return Grid(source, ruled_rows(lines), range(1, len(lines) + 1), delimiter="|")
    rows = spaced_rows(lines)
    if rows is None:
        return None
    top = layout.find_header(rows) or (next(at for at, row in enumerate(rows) if row), 0)
    return Grid(
        source, aligned(rows, lines, top[0], source), range(1, len(rows) + 1), delimiter=" "
    )


def _delimiters(source: Source) -> str:
    """Those that occur; all others would give the same single column."""
    sample = source.text[:_SAMPLE_CHARACTERS]
    absent = [each for each in _DELIMITERS if each not in sample][1:]
    return "".join(each for each in _DELIMITERS if each not in absent)


def _reader(text: str, delimiter: str, *, strict: bool = False) -> Any:
    lines = map(itemgetter(0), _LINE.finditer(text))  # a StringIO would take 4 bytes a character
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _stripped(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    return ([*map(str.strip, row)] for row in rows)


def _may_need_stripping(text: str, delimiter: str) -> bool:
    """Few files have space around a cell, and looking for it is quicker than stripping."""
    if '"' in text or text.endswith(" ") or re.search(rf"[^\S \n{re.escape(delimiter)}]", text):
        return True
    return any(pair in text for pair in (f" {delimiter}", " \n"))  # the reader skips leading spaces


def _read_leniently(source: Source, delimiter: str, faulty_row: int) -> list[list[str]]:
    """Accept stray quotation marks, unless one of them swallows the rows below it."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = _reader(source.text, delimiter)
        rows += _stripped(reader)
        if reader.line_num == len(rows):
            return rows
    cause = 'a cell does not end; close its quotation mark ("), or shorten it'
    raise source.error(cause, f"row {faulty_row}")


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += _stripped(islice(_reader(text[:_SAMPLE_CHARACTERS], delimiter), HEADER_ROWS))
    return rows


def _plausibility(text: str, delimiter: str, layout: Layout) -> tuple[int, int]:
    """The columns that the header names under this delimiter, and its cells."""
    rows = _first_rows(text, delimiter)
    if header := layout.find_header(rows):
        return header[1], len(rows[header[0]])
    return 0, sum(len(row) > 1 for row in rows)
