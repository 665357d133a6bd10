"""Numbers as people write them: 1,250.50, 1.250,50 €, 1 250 kg, ($3).

Each column is read under both decimal marks. It is settled if only one reading works or both
agree, else by the table's other columns, else by the user.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bpmkp.formats.numerals import Numeral, plain_numbers, quoted
from bpmkp.formats.tables.headers import split_header
from bpmkp.formats.tables.table import Table
from bpmkp.formats.tables.units import unit_named
from bpmkp.model.errors import InputError

MARKS = {"point": ".", "comma": ","}

_CELL = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^-+0-9.,][^-+0-9]{0,4}+)?(?P<inner_sign>[-+]?)"
    r"(?P<digits>[0-9.,]++(?:[ '_][0-9][0-9.,]*+)*+)(?P<exponent>[eE][-+]?[0-9]{1,4})?"
    r"(?P<after>.{0,12})"
)
_DIGITS = {
    "point": re.compile(
        r"(?:[0-9]+|[1-9][0-9]{0,2}(?:[, '_][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})"
        r"(?:\.[0-9]*)?|\.[0-9]+"
    ),
    "comma": re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}(?:[. '_][0-9]{3})+)(?:,[0-9]+)?|,[0-9]+"),
}
_TO_PLAIN = {"point": str.maketrans("", "", ", '_"), "comma": str.maketrans(",", ".", ". '_")}
_TYPOGRAPHY = str.maketrans("\u00a0\u202f\u2009\u2212\u2013\u2019", "   --'", "\u200b\u200e\u200f")
_TYPOGRAPHY |= {0xFEE0 + code: code for code in range(0x21, 0x7F)}  # full-width forms
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}")


@dataclass
class Column:
    values: Any
    unit: str | None


def read_numbers(
    table: Table, columns: Mapping[str, Sequence[str]], decimal: str | None
) -> dict[str, Column]:
    """The exact values of the cells of several columns."""
    readings = [_Readings(table, name, cells, decimal) for name, cells in columns.items()]
    proven = {mark for each in readings if len(each.values) == 1 for mark in each.values}
    return {each.name: Column(each.settled(proven), each.unit) for each in readings}


class _Readings:
    """A column's values under each decimal mark that can read all its cells."""

    def __init__(self, table: Table, name: str, cells: Sequence[str], decimal: str | None) -> None:
        self.table, self.name, self.cells, self.decimal = table, name, cells, decimal
        self.unit = split_header(table.title(name))[1]
        self.doubtful: str | None = None
        self.plain = plain_numbers(cells)
        self.values = self._read_plain() or self._read_typed()

    def settled(self, proven: set[str]) -> Any:
        if len(self.values) == 1 or self.doubtful is None:
            return next(iter(self.values.values()))
        if len(proven) == 1:
            return self.values[next(iter(proven))]
        if self._is_standard_csv():
            return self.values["point"]
        raise self._error(
            self.doubtful,
            "could hold a decimal mark or a thousands separator; "
            "name the file's decimal mark with --decimal point or --decimal comma",
        )

    def _read_plain(self) -> dict[str, Any]:
        """The quick way, for the usual column whose cells need no cleaning."""
        if self.plain is None:
            return {}
        dotted = [cell for cell in self.cells if "." in cell and not isinstance(cell, Numeral)]
        if not dotted:
            return dict.fromkeys(MARKS, self.plain)
        if self.decimal != "comma" and not all(map(_THOUSANDS.fullmatch, dotted)):
            return {"point": self.plain}
        return {}

    def _read_typed(self) -> dict[str, Any]:
        marks = [self.decimal] if self.decimal else list(MARKS)
        known: dict[str, dict[str, str]] = {mark: {} for mark in marks}
        for cell in dict.fromkeys(each for each in self.cells if not isinstance(each, Numeral)):
            sign, digits, exponent = self._split(cell)
            marks = [mark for mark in marks if _DIGITS[mark].fullmatch(digits)]
            if not marks:
                raise self._unreadable(cell, digits)
            for mark in marks:
                known[mark][cell] = sign + digits.translate(_TO_PLAIN[mark]) + exponent
            if self.doubtful is None and known[marks[0]][cell] != known[marks[-1]][cell]:
                self.doubtful = cell
        return {mark: self._values(known[mark]) for mark in marks}

    def _values(self, known: dict[str, str]) -> Any:
        return plain_numbers([c if isinstance(c, Numeral) else known[c] for c in self.cells])

    def _split(self, cell: str) -> tuple[str, str, str]:
        """The sign, the digits with their marks, and the exponent."""
        text = cell if cell.isascii() else cell.translate(_TYPOGRAPHY)
        if "(" in text and text.endswith(")") and text.count("(") == 1:
            before, _, inside = text[:-1].partition("(")
            text = text if any(map(str.isdigit, before)) else f"-{before}{inside}"
        match = _CELL.fullmatch(text.removeprefix("'"))
        if match is None or (match["sign"] and match["inner_sign"]):
            raise self._unreadable(cell, "")
        for affix in filter(None, (match["before"], match["after"])):
            unit = unit_named(affix)
            if unit is None:
                raise self._unreadable(cell, "")
            if self.unit not in (None, unit):
                raise self._error(cell, f"is in {unit}, but the column in {self.unit}; convert it")
            self.unit = unit
        return match["sign"] or match["inner_sign"], match["digits"], match["exponent"] or ""

    def _is_standard_csv(self) -> bool:
        """Between commas 1.250 is a decimal, unless 980 stands near it where 980.000 would."""
        if self.table.grid.delimiter != "," or self.plain is None:
            return False
        padded = any("." in cell and cell.endswith("0") for cell in self.cells)
        return not padded or all("." in cell for cell in self.cells)

    def _unreadable(self, cell: str, digits: str) -> InputError:
        if not cell:
            index = self.cells.index(cell)
            return self.table.error(self.name, index, "is empty; give a number, or delete the row")
        if not any(pattern.fullmatch(digits) for pattern in _DIGITS.values()):
            return self._error(cell, "is not a number; write one like 12 or 1.5")
        if self.decimal:
            return self._error(cell, f"is not a number under --decimal {self.decimal}")
        return self._error(cell, "has another decimal mark than the rows above; use one for all")

    def _error(self, cell: str, cause: str) -> InputError:
        return self.table.error(self.name, self.cells.index(cell), f"{quoted(cell)} {cause}")
