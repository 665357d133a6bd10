"""Rows of cells, from a delimited file, a data frame or one sheet of a workbook."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cache
from typing import ClassVar

from bpmkp.formats.numerals import Numeral
from bpmkp.formats.source import Source
from bpmkp.formats.tables.units import Unit


@dataclass
class Grid:
    """The cells as text, with what is needed to name their places."""

    source: Source
    rows: list[list[str]]
    """Cells have no space around them. Rows may differ in length."""
    numbers: Sequence[int]
    """Of the rows, as a spreadsheet shows them."""
    sheet: str | None = None
    delimiter: str | None = None
    hidden: Set[int] = frozenset()
    """The numbers of the rows that are hidden or filtered out."""

    @property
    def name(self) -> str:
        return self.source.name + ("" if self.sheet is None else f", sheet {self.sheet!r}")


class Measured(Numeral):
    """A number that its sheet shows with a unit. A subclass for each keeps cells small."""

    __slots__ = ()
    unit: ClassVar[Unit]
    per: ClassVar[Unit | None]
    is_scaled: ClassVar[bool]
    """Whether the sheet shows a thousandth of it or less."""


@cache
def measured_in(unit: Unit, per: Unit | None, is_scaled: bool) -> type[Measured]:
    settings = {"__slots__": (), "unit": unit, "per": per, "is_scaled": is_scaled}
    return type("Measured", (Measured,), settings)


def clock_text(seconds: float) -> str:
    """A duration as h:mm:ss, to the millisecond."""
    whole, thousandths = divmod(round(abs(seconds) * 1000), 1000)
    text = f"{'-' if seconds < 0 else ''}{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{thousandths:03}" if thousandths else text
