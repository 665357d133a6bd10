"""CSV and TSV."""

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

# With a single column the first wins, which leaves a decimal comma in its cell.
_DELIMITERS = ";\t,|"
_LINE = re.compile(r".*\n|.+")
_SAMPLE_CHARACTERS = 100_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def read_delimited(source: Source, layout: Layout) -> Grid:
    delimiter = max(_delimiters(source), key=lambda each: _plausibility(source.text, each, layout))
    source.check_size(source.text.count(delimiter) + 2 * source.text.count("\n"))
    rows: list[list[str]] = []
    try:
        reader = _reader(source.text, delimiter, strict=True)
        rows += _stripped(reader) if _may_need_stripping(source.text, delimiter) else reader
    except csv.Error:
        rows = _read_leniently(source, delimiter, faulty_row=len(rows) + 1)
    return Grid(source, rows, range(1, len(rows) + 1), delimiter=delimiter)


def has_header(source: Source, layout: Layout) -> bool:
    return any(_plausibility(source.text, each, layout)[0] for each in _delimiters(source))


def delimited_bytes(rows: Iterable[Sequence[str]], delimiter: str) -> bytes:
    """With a byte-order mark, by which spreadsheets know UTF-8. Text holds no zero byte."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(map(inert, row) for row in rows)
    return text.getvalue().replace("\0", " ").encode("utf-8-sig", errors="replace")


def inert(cell: str) -> str:
    """With an apostrophe before text that a spreadsheet would run as a formula."""
    is_formula = not isinstance(cell, Numeral) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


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


def _plausibility(text: str, delimiter: str, layout: Layout) -> tuple[int, int]:
    """The columns that the header names under this delimiter, and its cells."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += _stripped(islice(_reader(text[:_SAMPLE_CHARACTERS], delimiter), HEADER_ROWS))
    if header := layout.find_header(rows):
        return header[1], len(rows[header[0]])
    return 0, sum(len(row) > 1 for row in rows)
