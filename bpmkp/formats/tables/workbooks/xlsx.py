"""Reading xlsx (ECMA-376, part 1, §18).

openpyxl's reader takes several seconds for 100,000 rows. calamine's is quick, but shows neither
number formats nor hidden rows, and returns an error value as an empty cell. Both allocate the
cells up to a sheet's last, empty or not.
"""

import re
from functools import cache
from xml.etree.ElementTree import Element

from bpmkp.formats.numerals import Numeral
from bpmkp.formats.tables.grid import UNCALCULATED, Grid, Merge
from bpmkp.formats.tables.workbooks.archive import Archive, local
from bpmkp.formats.tables.workbooks.styles import BUILT_IN, Style, plain_cell, style_of

_BOOLEANS = {"0": "FALSE", "1": "TRUE", "false": "FALSE", "true": "TRUE"}
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")
_AS_SHOWN = re.compile(r"[0-9]{1,9}\.[0-9]{0,5}[1-9]").fullmatch
_LETTERS = re.compile(r"[A-Z]{1,3}")
_RANGE = re.compile(r"([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)")


def read_xlsx(archive: Archive) -> list[Grid]:
    """The visible sheets."""
    return _Workbook(archive).sheets()


class _Workbook:
    """The parts that all sheets share."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.path = dict(archive.links("").values())["officeDocument"]
        self.links = archive.links(self.path)
        parts = dict(self.links.values())
        settings = archive.elements(self.path, depth=1)
        switches = {key for each in settings for key, on in each.items() if on in ("1", "true")}
        from_1904 = "date1904" in switches
        self.placeholder = "0" if "fullCalcOnLoad" in switches else None
        """A program that calculates nothing saves this as the value of each formula."""
        self.styles = _styles(archive, parts["styles"], from_1904) if "styles" in parts else {}
        self.strings: list[str] = []
        if "sharedStrings" in parts:
            self.strings += map(_rich_text, archive.elements(parts["sharedStrings"], depth=1))

    def sheets(self) -> list[Grid]:
        grids = []
        for element in self.archive.elements(self.path, depth=2, within=["sheets"]):
            sheet = {local(key): value for key, value in element.items()}
            if sheet.get("state", "visible") == "visible":
                kind, path = self.links[sheet["id"]]
                if kind == "worksheet":
                    grids.append(self._grid(path, sheet["name"]))
        return grids

    def _grid(self, path: str, name: str) -> Grid:
        rows, numbers, hidden, number = [], [], set(), 0
        merges = []
        for element in self.archive.elements(path, depth=2, within=["sheetData", "mergeCells"]):
            if (span := element.get("ref")) and (match := _RANGE.fullmatch(span)):
                columns = range(_column(match[1]), _column(match[3]) + 1)
                merges.append(Merge(range(int(match[2]), int(match[4]) + 1), columns))
                continue
            number = int(element.get("r", number + 1))
            if row := self._row(element):
                rows.append(row)
                numbers.append(number)
                if element.get("hidden") in ("1", "true"):
                    hidden.add(number)
        return Grid(self.archive.source, rows, numbers, name, hidden=hidden, merges=merges)

    def _row(self, element: Element) -> list[str]:
        row: list[str] = []
        column, value_tag = -1, element.tag.removesuffix("row") + "v"
        for cell in element:
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            text, kind = cell.findtext(value_tag), cell.get("t", "n")
            if not text:
                value = _without_value(cell)
            elif text == self.placeholder and len(cell) > 1 and local(cell[0].tag) == "f":
                value = UNCALCULATED
            elif kind == "s":
                value = self.strings[int(text)]
            elif kind != "n":
                value = _BOOLEANS[text] if kind == "b" else _unescaped(text)
            elif self.styles and (style := self.styles.get(cell.get("s"))):
                value = style(float(text))
            elif (text.isdigit() and text.isascii()) or _AS_SHOWN(text):
                value = Numeral(text)
            else:
                value = plain_cell(float(text))
            if value:
                if skipped := column - len(row):
                    if skipped < 0:
                        raise ValueError("the cells are out of order")
                    self.archive.count(skipped)
                    row += [""] * skipped
                row.append(value)
        return row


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
    if not _LETTERS.fullmatch(letters.upper()):
        raise ValueError("a column has one to three letters")
    return sum((ord(each) - 64) * 26**at for at, each in enumerate(letters.upper()[::-1])) - 1


def _styles(archive: Archive, path: str, from_1904: bool) -> dict[str | None, Style]:
    """Those that matter, by their numbers."""
    codes = {str(number): code for number, code in BUILT_IN.items()}
    for own in archive.elements(path, depth=2, within=["numFmts"]):
        codes[own.attrib["numFmtId"]] = own.attrib["formatCode"]
    formats = {number: style_of(code, from_1904=from_1904) for number, code in codes.items()}
    cells = enumerate(archive.elements(path, depth=2, within=["cellXfs"]))
    return {
        str(at): style for at, each in cells if (style := formats.get(each.get("numFmtId", "")))
    }
