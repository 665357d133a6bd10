"""Rows of cells, from a delimited file or from one sheet of a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass

from bpmkp.formats.source import Source


@dataclass
class Grid:
    source: Source
    rows: list[list[str]]
    """Cells have no space around them. Rows may differ in length."""
    numbers: Sequence[int]
    """Of the rows, as a spreadsheet shows them."""
    sheet: str | None = None
    delimiter: str | None = None

    @property
    def name(self) -> str:
        return self.source.name + ("" if self.sheet is None else f", sheet {self.sheet!r}")
