"""Reading xlsx (ECMA-376, part 1, §18).

openpyxl's own reader takes several seconds for 100,000 rows, and allocates the size that a sheet
declares, so only its knowledge of dates and column letters is used.
"""

import math
import re
import zlib
from datetime import datetime
from functools import cache
from xml.etree.ElementTree import Element, ParseError
from zipfile import BadZipFile

from bpmkp.formats.extras import require
from bpmkp.formats.numerals import Numeral
from bpmkp.formats.source import Source
from bpmkp.formats.tables.archive import Archive, local
from bpmkp.formats.tables.grid import Grid
from bpmkp.model.errors import InputError

UNCALCULATED = "=(a formula with no saved value)"

_BOOLEANS = {"0": "FALSE", "1": "TRUE", "false": "FALSE", "true": "TRUE"}
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")
_DAMAGE = (
    BadZipFile, ParseError, zlib.error,
    ArithmeticError, EOFError, LookupError, OSError, RuntimeError, ValueError,
)  # fmt: skip


def read_workbook(source: Source) -> list[Grid]:
    """The visible sheets."""
    require("openpyxl", "excel", f"reading {source.name}")
    try:
        return _Workbook(Archive(source)).sheets()
    except InputError:
        raise
    except _DAMAGE:
        raise source.error("is damaged, or is no xlsx workbook; save it again as .xlsx") from None


class _Workbook:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.path = dict(archive.links("").values())["officeDocument"]
        self.links = archive.links(self.path)
        parts = dict(self.links.values())
        settings = archive.elements(self.path, depth=1)
        self.from_1904 = any(each.get("date1904") in ("1", "true") for each in settings)
        self.date_styles = _date_styles(archive, parts["styles"]) if "styles" in parts else set()
        self.strings: list[str] = []
        if "sharedStrings" in parts:
            self.strings += map(_rich_text, archive.elements(parts["sharedStrings"], depth=1))

    def sheets(self) -> list[Grid]:
        grids = []
        for element in self.archive.elements(self.path, depth=2, within="sheets"):
            sheet = {local(key): value for key, value in element.items()}
            if sheet.get("state", "visible") == "visible":
                kind, path = self.links[sheet["id"]]
                if kind == "worksheet":
                    grids.append(self._grid(path, sheet["name"]))
        return grids

    def _grid(self, path: str, name: str) -> Grid:
        rows, numbers, number = [], [], 0
        for element in self.archive.elements(path, depth=2, within="sheetData"):
            number = int(element.get("r", number + 1))
            if row := self._row(element):
                rows.append(row)
                numbers.append(number)
        return Grid(self.archive.source, rows, numbers, name)

    def _row(self, element: Element) -> list[str]:
        row: list[str] = []
        column, value_tag = -1, element.tag.removesuffix("row") + "v"
        for cell in element:
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            text, kind = cell.findtext(value_tag), cell.get("t", "n")
            if not text:
                value = _without_value(cell)
            elif kind == "s":
                value = self.strings[int(text)]
            elif kind != "n":
                value = _BOOLEANS[text] if kind == "b" else _unescaped(text)
            elif self.date_styles and cell.get("s") in self.date_styles:
                value = _date(float(text), self.from_1904)
            else:
                value = Numeral(text) if text.isdigit() and text.isascii() else _number(text)
            if value:
                if skipped := column - len(row):
                    if skipped < 0:
                        raise ValueError("the cells are out of order")
                    self.archive.count(skipped)
                    row += [""] * skipped
                row.append(value)
        return row


def _number(text: str) -> str:
    """To the 15 digits that a sheet shows: 0.1 + 0.2 is 0.3 there."""
    number = float(text)
    return Numeral(f"{number:.15g}") if math.isfinite(number) else text


def _without_value(cell: Element) -> str:
    """Text that stands in the cell itself, a formula that was never calculated, or nothing."""
    for child in cell:
        if child.tag.endswith("is"):
            return _rich_text(child)
        if local(child.tag) == "f" and cell.get("t") != "str":
            return UNCALCULATED
    return ""


def _rich_text(element: Element) -> str:
    """Its runs of text joined, without the phonetic guides."""
    if len(element) == 1 and len(element[0]) == 0:
        return _unescaped(element[0].text or "")
    runs = [element, *(child for child in element if local(child.tag) == "r")]
    return _unescaped("".join(t.text or "" for run in runs for t in run if local(t.tag) == "t"))


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.strip()


@cache
def _column(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters) - 1


def _date_styles(archive: Archive, path: str) -> set[str]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

    codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    for own in archive.elements(path, depth=2, within="numFmts"):
        codes[own.attrib["numFmtId"]] = own.attrib["formatCode"][:255]
    dates = {number for number, code in codes.items() if is_date_format(code)}
    styles = enumerate(archive.elements(path, depth=2, within="cellXfs"))
    return {str(index) for index, style in styles if style.get("numFmtId") in dates}


def _date(days: float, from_1904: bool) -> str:
    """As text, so that a weight which the spreadsheet took for a date is refused."""
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        moment = from_excel(days, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        return "#####"
    return str(moment).removesuffix(" 00:00:00") if isinstance(moment, datetime) else str(moment)
