"""Rows of cells, from a delimited file, a data frame or one sheet of a workbook."""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar, NamedTuple

from bpmkp.formats.notes import Place
from bpmkp.formats.numerals import Numeral
from bpmkp.formats.source import Source
from bpmkp.formats.tables.units import Unit

UNCALCULATED = "=(a formula with no saved value)"

_ERROR = re.compile(r"#(?:N/A|NV|N/D|Н/Д|[^\W\d_a-z]{3,10}(?:/0)?[!?]|####+)|Err:[0-9]{3}")


class Merge(NamedTuple):
    """A range of cells that a sheet shows as one."""

    rows: range
    """The merged rows have these numbers, as a spreadsheet shows them."""
    columns: range
    """The merged columns have these positions on the sheet, from 0."""


@dataclass
class Grid:
    """The cells as text, with what is needed to name their places."""

    source: Source
    rows: list[list[str]]
    """Cells have no space around them. Rows may differ in length."""
    numbers: Sequence[int]
    """The rows have these numbers, as a spreadsheet shows them."""
    sheet: str | None = None
    delimiter: str | None = None
    hidden: Set[int] = frozenset()
    """The rows with these numbers are hidden or filtered out."""
    merges: Sequence[Merge] = ()
    first_column: int = 0
    """The rows begin at this position on the sheet."""
    is_headed: bool = False
    """This is true if the first row is known to be the header, so that none is sought."""

    @property
    def place(self) -> Place:
        return Place(self.source.name, self.sheet)

    @property
    def name(self) -> str:
        return str(self.place)

    def columns(self, start: int, stop: int | None) -> "Grid":
        """The part between two positions."""
        rows = [row[start:stop] for row in self.rows]
        return replace(self, rows=rows, first_column=self.first_column + start)

    def numbered(self) -> "Grid":
        """The grid under a header that names its columns 1, 2 and so on."""
        header = [str(at + 1) for at in range(max(map(len, self.rows), default=0))]
        return replace(self, rows=[header, *self.rows], numbers=[0, *self.numbers], is_headed=True)


class Formatted(Numeral):
    """A number whose format bears on its meaning. A subclass for each format keeps cells small."""

    __slots__ = ()
    scale: ClassVar[Fraction]
    """The sheet multiplies the number by this for show, where no unit accounts for that."""
    unknown: ClassVar[str]
    """This text in the number format is not understood."""

    def __reduce_ex__(self, _: Any) -> tuple[Any, ...]:
        return Numeral, (str(self),)


class Measured(Formatted):
    """A number that its sheet shows with a unit."""

    __slots__ = ()
    unit: ClassVar[Unit]
    per: ClassVar[Unit | None]
    is_scaled: ClassVar[bool]
    """This is true if the sheet shows a thousandth of the number or less."""


class Format(NamedTuple):
    """What a number format says of its numbers."""

    unit: Unit | None = None
    per: Unit | None = None
    is_scaled: bool = False
    scale: Fraction = Fraction(1)
    unknown: str = ""


@cache
def cell_type(format: Format) -> type[Numeral]:
    if format == Format():
        return Numeral
    base = Measured if format.unit else Formatted
    return type(base.__name__, (base,), {"__slots__": (), **format._asdict()})


def clock_text(seconds: float) -> str:
    """A duration as h:mm:ss, to the millisecond, which is all that a sheet keeps."""
    return exact_clock_text(round(seconds * 1000), 3)


def exact_clock_text(ticks: int, decimals: int) -> str:
    """A duration of ticks / 10^decimals seconds, as h:mm:ss."""
    whole, rest = divmod(abs(ticks), 10**decimals)
    text = f"{'-' if ticks < 0 else ''}{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"
    if not rest:
        return text
    digits = f"{rest:0{decimals}}"
    return f"{text}.{digits[:3]}{digits[3:].rstrip('0')}"


def is_error(cell: str) -> bool:
    """Whether a cell holds an error value or a formula that was never calculated."""
    return cell == UNCALCULATED or _ERROR.fullmatch(cell) is not None
