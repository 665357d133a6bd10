"""Reading ods (OpenDocument 1.3, part 3, §9)."""

import re
from collections.abc import Iterator
from fractions import Fraction
from xml.etree.ElementTree import Element

from bpmkp.formats.tables.grid import UNCALCULATED, Format, Grid, Merge, clock_text
from bpmkp.formats.tables.workbooks.archive import Archive, local
from bpmkp.formats.tables.workbooks.styles import Style, number_style, plain_cell, shown_with

_PREFIX = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    _PREFIX % name for name in ("office", "table", "text", "style", "datastyle")
)
_ERROR = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CONTENT = "content.xml"
_STYLE_PARTS = (f"{_OFFICE}styles", f"{_OFFICE}automatic-styles")
_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_SECONDS = (86400, 3600, 60, 1)
_MOST_COLUMNS = 2**14
_NUMBER_STYLES = {f"{_NUMBER}{kind}-style" for kind in ("number", "currency", "percentage")}
_ROWS_SPANNED, _COLUMNS_SPANNED = (f"{_TABLE}number-{what}-spanned" for what in ("rows", "columns"))
_BY_SIGN = re.compile(r"value\(\)[<>]?=?0")
_MOST_ZEROS = 30


def is_ods(archive: Archive) -> bool:
    return _CONTENT in archive.zip.namelist()


def read_ods(archive: Archive) -> list[Grid]:
    """The visible sheets."""
    styles = _Styles()
    sheets: dict[Element, _Sheet] = {}
    wanted = {f"{_TABLE}table-row", f"{_TABLE}table-column", *_STYLE_PARTS}
    if "styles.xml" in archive.zip.namelist():
        for _, element in archive.tagged("styles.xml", set(_STYLE_PARTS)):
            styles.add(element)
    for parents, element in archive.tagged(_CONTENT, wanted):
        table = next((each for each in parents if each.tag == f"{_TABLE}table"), None)
        if table is None:
            styles.add(element)
        elif table.get(f"{_TABLE}style-name") not in styles.hidden:
            if table not in sheets:
                sheets[table] = _Sheet(archive, styles, table.get(f"{_TABLE}name", ""))
            is_folded = any(each.get(f"{_TABLE}display") == "false" for each in parents)
            sheets[table].add(element, is_folded=is_folded)
    return [sheet.grid for sheet in sheets.values()]


class _Styles:
    """The units that cell styles show, and the styles of hidden sheets."""

    def __init__(self) -> None:
        self.formats: dict[str | None, Style | None] = {}
        self.sections: dict[str | None, tuple[Format, int]] = {}
        """This is what each number style says by itself, with the least digits that it shows."""
        self.cells: dict[str | None, Style | None] = {}
        self.hidden: set[str] = set()

    def add(self, part: Element) -> None:
        numbers = [each for each in part if each.tag in _NUMBER_STYLES]
        self.sections |= {each.get(f"{_STYLE}name"): _section(each) for each in numbers}
        self.formats |= {each.get(f"{_STYLE}name"): self._style(each) for each in numbers}
        for each in part.iter(f"{_STYLE}style"):
            name, own = each.attrib[f"{_STYLE}name"], each.get(f"{_STYLE}data-style-name")
            inherited = self.cells.get(each.get(f"{_STYLE}parent-style-name"))
            self.cells[name] = self.formats.get(own) if own else inherited
            if any(child.get(f"{_TABLE}display") == "false" for child in each):
                self.hidden.add(name)

    def _style(self, style: Element) -> Style | None:
        """A style of several sections maps to the first ones, and is itself the last."""
        maps = style.findall(f"{_STYLE}map")
        names = [
            *(each.get(f"{_STYLE}apply-style-name") for each in maps),
            style.get(f"{_STYLE}name"),
        ]
        sections = [self.sections[name] for name in names if name in self.sections][:2]
        by_sign = all(_BY_SIGN.fullmatch(each.get(f"{_STYLE}condition", "")) for each in maps)
        formats = [format for format, _ in sections]
        return number_style(formats, sections[0][1], is_conditional=not by_sign)


def _section(style: Element) -> tuple[Format, int]:
    shown = "".join("".join(e.itertext()) for e in style if e.tag != f"{_NUMBER}fill-character")
    number = next(style.iter(f"{_NUMBER}number"), style)
    divisor = round(float(number.get(f"{_NUMBER}display-factor", 1)))
    scale = Fraction(100 if style.tag == f"{_NUMBER}percentage-style" else 1, divisor)
    zeros = int(number.get(f"{_NUMBER}min-integer-digits", 0))
    return shown_with(shown, scale), min(zeros, _MOST_ZEROS)


class _Sheet:
    """Collects rows. A run of equal cells or rows is counted before it is built."""

    def __init__(self, archive: Archive, styles: _Styles, name: str) -> None:
        self.archive, self.styles = archive, styles
        self.rows: list[list[str]] = []
        self.numbers: list[int] = []
        self.hidden: set[int] = set()
        self.merges: list[Merge] = []
        self.grid = Grid(
            archive.source, self.rows, self.numbers, name, hidden=self.hidden, merges=self.merges
        )
        self.column_styles: list[str | None] = []
        self.next_number = 1

    def add(self, element: Element, *, is_folded: bool) -> None:
        if element.tag == f"{_TABLE}table-column":
            times = min(_repeats(element, "columns"), _MOST_COLUMNS - len(self.column_styles))
            self.column_styles += [element.get(f"{_TABLE}default-cell-style-name")] * times
            return
        times = _repeats(element, "rows")
        numbers = range(self.next_number, self.next_number + times)
        self.next_number += times
        if row := self._row(element, numbers.start):
            self.archive.count(len(row) * (times - 1))
            self.rows += [row] * times
            self.numbers += numbers
            if is_folded or element.get(f"{_TABLE}visibility", "visible") != "visible":
                self.hidden.update(numbers)

    def _row(self, element: Element, number: int) -> list[str]:
        row: list[str] = []
        column = 0
        for cell in element:
            times = _repeats(cell, "columns")
            if value := self._value(cell, column):
                self.archive.count(column - len(row) + times - 1)
                row += [""] * (column - len(row)) + [value] * times
                height = int(cell.get(_ROWS_SPANNED, 1))
                width = int(cell.get(_COLUMNS_SPANNED, 1))
                if height * width > 1:
                    rows, columns = range(number, number + height), range(column, column + width)
                    self.merges.append(Merge(rows, columns))
            column += times
        return row

    def _value(self, cell: Element, column: int) -> str:
        kind = cell.get(f"{_OFFICE}value-type")
        if kind in ("float", "currency", "percentage") and cell.get(_ERROR) != "error":
            default = self.column_styles[column] if column < len(self.column_styles) else None
            style = self.styles.cells.get(cell.get(f"{_TABLE}style-name", default))
            return (style or plain_cell)(float(cell.attrib[f"{_OFFICE}value"]))
        if kind == "boolean":
            return cell.attrib[f"{_OFFICE}boolean-value"].upper()
        if kind == "date":
            return cell.attrib[f"{_OFFICE}date-value"].replace("T", " ").removesuffix(" 00:00:00")
        if kind == "time" and (match := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
            parts = zip(match.groups()[1:], _SECONDS, strict=True)
            return match[1] + clock_text(sum(float(part or 0) * size for part, size in parts))
        lines = ("".join(_texts(line)) for line in cell if line.tag == f"{_TEXT}p")
        text = "\n".join(lines).strip()
        is_uncalculated = (
            not text and kind is None and not len(cell) and cell.get(f"{_TABLE}formula")
        )
        return UNCALCULATED if is_uncalculated else text


def _repeats(element: Element, what: str) -> int:
    times = int(element.get(f"{_TABLE}number-{what}-repeated", 1))
    if times < 1:
        raise ValueError("a run holds at least one")
    return times


def _texts(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        yield from [" "] if local(child.tag) in ("s", "tab", "line-break") else _texts(child)
        yield child.tail or ""
