"""Numbers as people write them: 1,250.50, 1.250,50 €, 1 250 kg, ($3).

Each column is read under both decimal marks. It is settled if only one reading works or both
agree, else by the table's other columns, else by the user. Cells in different units of one kind are
brought to one of them.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_DIGITS
from bpmkp.formats.choices import MARKS
from bpmkp.formats.notes import Note, adding, doubt, refusal
from bpmkp.formats.numerals import Numeral, plain_numbers, quoted
from bpmkp.formats.tables.columns import Cells, Column, are_decimal, as_number
from bpmkp.formats.tables.compound import CLOCK, Parts, compound_parts
from bpmkp.formats.tables.grid import Measured
from bpmkp.formats.tables.units import MONEY, Unit, known_unit, unit_named

_MARK_CURES = (
    adding("if the file's decimal mark is a point", "decimal", "point"),
    adding("if it is a comma", "decimal", "comma"),
)
_CELL = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^-+0-9.,][^-+0-9]{0,4}+)?(?P<inner_sign>[-+]?)"
    r"(?P<digits>[0-9.,]++(?:[ '_][0-9][0-9.,]*+)*+)(?P<exponent>[eE][-+]?[0-9]{1,4})?"
    r"(?P<after>.{0,16})"
)
_DIGITS = {
    "point": re.compile(
        r"(?:[0-9]+|[1-9][0-9]{0,2}(?:[, '_][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})"
        r"(?:\.[0-9]*)?|\.[0-9]+"
    ),
    "comma": re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}(?:[. '_][0-9]{3})+)(?:,[0-9]+)?|,[0-9]+"),
}
_TO_PLAIN = {"point": str.maketrans("", "", ", '_"), "comma": str.maketrans(",", ".", ". '_")}
_TYPOGRAPHY = str.maketrans(
    "\u00a0\u202f\u2009\u2212\u2013\u2019′”″", "   --''\"\"", "\u200b\u200e\u200f"
)
_TYPOGRAPHY |= {0xFEE0 + code: code for code in range(0x21, 0x7F)}  # full-width forms
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_DOLLARS = re.compile(r"[$£][0-9]+,[0-9]{3}")
_SHORT_COMMAS = re.compile(r"(?:-?[0-9]++(?:,[0-9]{1,2}+)?+\n)*+")


class _Typed(NamedTuple):
    """A cell that holds one number."""

    sign: str
    digits: str
    """The digits still have their marks."""
    exponent: str
    unit: Unit | None


def read_numbers(columns: Mapping[str, Cells], decimal: str | None) -> dict[str, Column]:
    """The exact values of several columns of one table."""
    readings = {name: _Readings(cells, decimal) for name, cells in columns.items()}
    proven = {each.marks[0] for each in readings.values() if len(each.marks) == 1}
    return {name: each.column(each.decimal_mark(proven)) for name, each in readings.items()}


def units_in(text: str, kind: str = "") -> list[Unit] | None:
    """The units of a cell, or None if it holds no amount."""
    if isinstance(text, Numeral):
        return [text.unit] if isinstance(text, Measured) else []
    if text.endswith("%") and _split(text[:-1], kind):
        return [known_unit("%")]
    if typed := _split(text, kind):
        return [typed.unit] if typed.unit else []
    parts = compound_parts(text, kind, clock_in_minutes=False)
    return None if parts is None else [unit for _, unit in parts if unit]


class _Readings:
    """A column's numbers under each decimal mark that can read all its cells."""

    def __init__(self, cells: Cells, decimal: str | None) -> None:
        self.cells, self.decimal = cells, decimal
        self.marks = [decimal] if decimal else list(MARKS)
        self.doubtful: str | None = None
        self.notes: list[Note] = []
        self.types = set(map(type, cells.texts))
        self.numerals: dict[str, dict[str, str]] = {mark: {} for mark in MARKS}
        self.units: dict[str, Unit] = {}
        self.compounds: dict[str, Parts] = {}
        self.found: list[Unit] = []
        self.plain = plain_numbers(cells.texts)
        self.values = self._read_plain()
        if self.values is None:
            self._read_typed()

    def decimal_mark(self, proven: set[str]) -> str:
        """The column's mark, given those that other columns have proven."""
        if len(self.marks) == 1 or self.doubtful is None:
            return self.marks[0]
        if len(proven) == 1:
            return next(iter(proven))
        if _DOLLARS.fullmatch(self.doubtful):
            return "point"
        if not self._is_standard_csv():
            cause = "could hold a decimal mark or a thousands separator"
            raise self.cells.error(self.doubtful, cause, *_MARK_CURES)
        if any("." not in cell and len(cell) > 1 for cell in self.cells.texts):
            cause = (
                f"{quoted(self.doubtful)} is read as a decimal, but its point could mark thousands"
            )
            self.notes.append(Note(self.cells.place_of(self.doubtful), cause, _MARK_CURES))
        return "point"

    def column(self, mark: str) -> Column:
        return replace(self._column(mark), notes=tuple(self.notes))

    def _column(self, mark: str) -> Column:
        numerals, cells = self.numerals[mark], self.cells
        units = self.found = self._all_units()
        if len(units) > 1 or self.compounds:
            return self._in_one_unit(numerals, units)
        values = self.values
        if values is None:
            values = plain_numbers(
                [c if isinstance(c, Numeral) else numerals[c] for c in cells.texts]
            )
        unit = next(iter(units), None)
        without = (c for c in cells.texts if c not in self.units and not isinstance(c, Measured))
        bare = (
            next((cell for cell in without if cell != "0"), None)
            if unit and not cells.unit
            else None
        )
        return Column(cells, values, unit, unit, bare)

    def _read_plain(self) -> Any:
        """The quick way, for the usual columns whose cells need no cleaning."""
        texts = self.cells.texts
        if self.plain is None:
            return self._read_short_commas()
        typed = texts if len(self.types) == 1 else [c for c in texts if not isinstance(c, Numeral)]
        if str not in self.types or "." not in "".join(typed):
            return self.plain
        dotted = (cell for cell in typed if "." in cell)
        if self.decimal != "comma" and not all(map(_THOUSANDS.fullmatch, dotted)):
            self.marks = ["point"]
            return self.plain
        return None

    def _read_short_commas(self) -> Any:
        lines = "\n".join(self.cells.texts) + "\n"
        if self.decimal == "point" or self.types != {str} or not _SHORT_COMMAS.fullmatch(lines):
            return None
        numerals = lines.replace(",", ".").split()
        if len(numerals) != len(self.cells.texts):
            return None
        self.marks = ["comma"]
        return plain_numbers(numerals)

    def _read_typed(self) -> None:
        distinct = dict.fromkeys(c for c in self.cells.texts if not isinstance(c, Numeral))
        kind = self.cells.unit.kind if self.cells.unit else self.cells.kind
        others = []
        for cell in distinct:
            if typed := _split(cell, kind):
                self._add(cell, typed)
            else:
                others.append(cell)
        in_minutes = _clocks_are_minutes(others, self.cells.unit)
        for cell in others:
            parts = compound_parts(cell, kind, clock_in_minutes=in_minutes)
            if parts is None:
                raise self._unreadable(cell)
            self.compounds[cell] = parts

    def _add(self, cell: str, typed: _Typed) -> None:
        self.marks = marks = [m for m in self.marks if _DIGITS[m].fullmatch(typed.digits)]
        if not marks and self.decimal:
            raise self.cells.error(cell, f"is not a number under --decimal {self.decimal}")
        if not marks:
            cause = "has another decimal mark than the rows above; use one for all"
            raise self.cells.error(cell, cause)
        for mark in marks:
            digits = typed.digits.translate(_TO_PLAIN[mark])
            self.numerals[mark][cell] = typed.sign + digits + typed.exponent
        if (
            self.doubtful is None
            and self.numerals[marks[0]][cell] != self.numerals[marks[-1]][cell]
        ):
            self.doubtful = cell
        if typed.unit:
            self.units[cell] = typed.unit

    def _all_units(self) -> list[Unit]:
        """The header's, then those of the cells, all of which convert to the first."""
        found = {self.cells.unit: ""} if self.cells.unit else {}
        for cell, unit in self.units.items():
            found.setdefault(unit, cell)
        for cell, parts in self.compounds.items():
            found |= {unit: cell for _, unit in parts if unit and unit not in found}
        if any(issubclass(each, Measured) for each in self.types):
            for cell in {type(cell): cell for cell in self.cells.texts}.values():
                if shown := self._shown_unit(cell):
                    found.setdefault(shown, cell)
                elif isinstance(cell, Measured):
                    self._doubt_format(cell)
        for (first, _), (unit, cell) in combinations(found.items(), 2):
            if unit.ratio(first) is None:
                raise self.cells.error(cell, f"is in {unit}, but the column in {first}; convert it")
        return list(found)

    def _doubt_format(self, cell: Measured) -> None:
        """Note a format whose unit gives way to another in the header."""
        header = self.cells.unit
        if header and cell.unit.ratio(header) is None:
            cause = f"its number format shows {cell.unit}, but it is read in {header}"
            self.notes.append(doubt(self.cells.place_of(cell), cause))

    def _shown_unit(self, cell: str) -> Unit | None:
        """That of a number format, unless it is of no use beside the header's."""
        if not isinstance(cell, Measured):
            return None
        header = self.cells.unit
        if header and (header.kind == MONEY or cell.unit.ratio(header) is None):
            return cell.unit if cell.is_scaled and cell.unit.ratio(header) else None
        return cell.unit

    def _in_one_unit(self, numerals: dict[str, str], units: list[Unit]) -> Column:
        """In the header's unit, or else the smallest in which all values are decimals."""
        cells = self.cells
        stated = cells.unit or (units[0] if len(units) == 1 else None)
        keys = list(zip(cells.texts, map(type, cells.texts), strict=True))
        sizes = {key: self._size(key[0], numerals, stated, units) for key in dict.fromkeys(keys)}
        ordered = sorted(units, key=lambda unit: (unit != stated, unit.size))
        base = [units[0].resized(Fraction(1))] if units else [None]
        for unit in [*ordered, *base]:
            values = [size / self._size_of(unit) if unit else size for size in sizes.values()]
            if are_decimal(values):
                break
        numbers = dict(zip(sizes, map(as_number, values), strict=True))
        return Column(cells, [numbers[key] for key in keys], unit, stated)

    def _size(
        self, cell: str, numerals: dict[str, str], stated: Unit | None, units: list[Unit]
    ) -> Fraction:
        """The amount, in the unit of size 1."""
        parts = self.compounds.get(cell)
        if parts is None:
            number = Decimal(cell if isinstance(cell, Numeral) else numerals[cell])
            if max(number.adjusted(), -int(number.as_tuple().exponent)) > MAX_DIGITS:
                raise self.cells.error(cell, f"has more than {MAX_DIGITS} digits; round it")
            parts = [(Fraction(number), self.units.get(cell) or self._shown_unit(cell))]
        total = Fraction(0)
        for value, own in parts:
            unit = own or stated
            if unit is None and units and value:
                cause = f"has no unit, among cells in {units[0]} and in {units[1]}; give it one"
                raise self.cells.error(cell, cause)
            total += value * self._size_of(unit) if unit else value
        return total

    def _size_of(self, unit: Unit) -> Fraction:
        """In one column, gal is as large as the US gal beside it."""
        if unit.kind == "volume" and unit.family != "volume":
            return next((u.size for u in self.found if u.family == "volume"), unit.size)
        return (unit.binary() if self.cells.is_memory else unit).size

    def _is_standard_csv(self) -> bool:
        """Between commas 1.250 is a decimal, unless 980 stands near it where 980.000 would."""
        if not self.cells.between_commas or self.plain is None:
            return False
        texts = self.cells.texts
        padded = any("." in cell and cell.endswith("0") for cell in texts)
        return not padded or all("." in cell for cell in texts)

    def _unreadable(self, cell: str) -> InputError:
        if _DATE.match(cell):
            return self.cells.error(
                cell, "is a date; format the cell as a number, and type it again"
            )
        if cell:
            return self.cells.error(cell, "is not a number; write one like 12 or 1.5")
        return refusal(self.cells.place_of(cell), "is empty; give a number, or delete the row")


def has_short_clocks(texts: Sequence[str]) -> bool:
    """Whether there are times like 1:30, and nothing to tell hours from minutes."""
    clocks = [match for match in map(CLOCK.fullmatch, texts) if match]
    return bool(clocks) and not any(match[3] or match[4] for match in clocks)


def _clocks_are_minutes(texts: Collection[str], unit: Unit | None) -> bool:
    """3:45 is minutes and seconds if the header says so, or beside 1:02:10."""
    if unit:
        return unit.name in ("min", "s")
    return any(match and match[3] for match in map(CLOCK.fullmatch, texts))


def _split(cell: str, kind: str) -> _Typed | None:
    text = cell if cell.isascii() else cell.translate(_TYPOGRAPHY)
    if "(" in text and text.endswith(")") and text.count("(") == 1:
        before, _, inside = text[:-1].partition("(")
        text = text if any(map(str.isdigit, before)) else f"-{before}{inside}"
    match = _CELL.fullmatch(text.removeprefix("'"))
    if match is None or (match["sign"] and match["inner_sign"]):
        return None
    digits, before, after = match["digits"], match["before"] or "", match["after"]
    if not (_DIGITS["point"].fullmatch(digits) or _DIGITS["comma"].fullmatch(digits)):
        return None
    unit = _affixed(before, after, kind) if before or after else None
    if unit is None and (before or after):
        return None
    return _Typed(match["sign"] or match["inner_sign"], digits, match["exponent"] or "", unit)


def _affixed(before: str, after: str, kind: str) -> Unit | None:
    """The unit of "40 kg", "$5k" or "$5 USD". Before a number, "M8" or "B2" is a name."""
    if not before:
        unit = unit_named(after, kind)
        return None if unit and unit.kind == "share" else unit
    unit = unit_named(before)
    if unit is None or (unit.kind != MONEY and len(before.strip()) == 1 and before[-1] != " "):
        return None
    other = unit_named(after) if after else unit
    return other if other and other.ratio(unit) == 1 else unit_named(before + after)
