"""A grid under its header: columns by name, and the place of each cell."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from operator import itemgetter

from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_COLUMNS
from bpmkp.formats.fields import Field
from bpmkp.formats.notes import Cure, Place, adding, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.source import Source
from bpmkp.formats.tables.delimited import read_delimited
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.headers import HEADER_ROWS, Layout, positions_of, split_header
from bpmkp.formats.tables.units import unit_named

_MOST_UNNAMED = 100  # columns to the right of the last header
_MAY_BE_ASIDE = re.compile(r"\n(?:# |```|:?---)")
_RULE = re.compile(r":?-{3,}:?")
_DIGIT = re.compile(r"\W{0,2}[0-9]")


def read_grids(source: Source, layout: Layout) -> list[Grid]:
    """Every sheet of a workbook, or the one grid of a delimited file."""
    if source.is_workbook:
        from bpmkp.formats.tables.workbooks import read_workbook

        return read_workbook(source)
    return [read_delimited(source, layout)]


class Table:
    """The rows below the header, without empty rows and comments."""

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self.grid, self.layout = grid, layout
        found = (0, 0) if grid.is_headed else layout.find_header(grid.rows)
        if found is None and (layout.key in layout.chosen or not layout.is_open or not grid.rows):
            raise self._missing(layout.key, grid.rows[_likely_header(grid)] if grid.rows else [])
        top = found[0] if found else _likely_header(grid)
        self.header, self._header_number = grid.rows[top], grid.numbers[top]
        if layout.is_open and not grid.delimiter:  # a sheet's row ends at its last filled cell
            width = max(map(len, grid.rows[top : top + HEADER_ROWS]))
            self.header = [*self.header, *[""] * min(width - len(self.header), _MOST_UNNAMED)]
        if len(self.header) > MAX_COLUMNS:
            raise InputError(f"{grid.name}: has more than the limit of {MAX_COLUMNS:,} columns")
        self.positions = self._positions()
        self.titles: dict[str, str] = {}
        """These titles are for columns whose numbers were converted, so their headers no longer
        fit."""
        self.units: dict[str, str] = {}
        """These are the units of the columns that are known to have one, once they are read."""
        self.above = [(grid.numbers[at], row) for at, row in enumerate(grid.rows[:top]) if any(row)]
        """These are the rows above the header that hold anything, with their numbers."""
        self.left_out: dict[str, list[int]] = {}
        """Each reason lists the numbers of the rows that hold something but are not used."""
        self.rows, self.numbers = grid.rows, grid.numbers
        self._columns: dict[int, list[str]] = {}
        self._keep_data(top + 1)
        if not grid.is_headed:
            self._take_units_row()
        grid.source.check_size(len(self.rows) * len(self.header))
        if grid.delimiter:
            self._check_widths()

    def __contains__(self, column: str) -> bool:
        return column in self.positions

    def leave_out(self, indices: Iterable[int], reason: str) -> None:
        """Drop these rows, and keep their numbers for the account of the table."""
        if dropped := set(indices):
            self.left_out.setdefault(reason, []).extend(self.numbers[at] for at in sorted(dropped))
            self._keep([at for at in range(len(self.rows)) if at not in dropped])

    def title(self, column: str) -> str:
        return self.titles.get(column) or self.header[self.positions[column]]

    def cells(self, column: str) -> list[str]:
        """Empty ones if the table has no such column."""
        return self.cells_at(self.positions[column]) if column in self else [""] * len(self.rows)

    def cells_at(self, position: int) -> list[str]:
        """The cells of a column. The list is kept for the next caller, so none may change it."""
        if position not in self._columns:
            try:
                cells = list(map(itemgetter(position), self.rows))
            except IndexError:
                cells = [row[position] if position < len(row) else "" for row in self.rows]
            self._columns[position] = cells
        return self._columns[position]

    def set_rows(self, rows: list[list[str]]) -> None:
        self.rows, self._columns = rows, {}

    def field(self, column: str, values: object) -> Field:
        return Field(values, partial(self._subject, column))

    def row_name(self, index: int) -> Place:
        return Place(self.grid.source.name, self.grid.sheet, self.numbers[index])

    def error(self, column: str, index: int, cause: str) -> InputError:
        return refusal(self._place(column, index), cause)

    def place_at(self, position: int, index: int | None = None) -> Place:
        """That of a cell, or of a whole column."""
        row = None if index is None else self.numbers[index]
        has_header = position < len(self.header) and self.header[position]
        header = self.header[position] if has_header else f"#{position + 1}"
        return Place(self.grid.source.name, self.grid.sheet, row, header)

    def handle(self, position: int) -> str:
        """What names a column in an option: its header, unless that is missing or is repeated."""
        header = self.header[position] if position < len(self.header) else ""
        is_clear = header and positions_of(header, self.header) == [position]
        return header if is_clear else f"#{position + 1}"

    def tie(self, column: str, positions: Sequence[int], advice: str = "") -> InputError:
        """The error for columns that fit a role equally well."""
        first, second = (quoted(self.header[at]) for at in positions[:2])
        row = self._header_number if self._header_number > 0 else None
        cures = [Cure(advice or "rename one")]
        if self.layout.is_open and not advice:
            cures = [
                adding(f"for the {which}", "column", f"{column}={self.handle(at)}")
                for which, at in zip(("first", "second"), positions, strict=False)
            ]
        cause = f"both {first} and {second} could be the {column} column"
        return refusal(replace(self.grid.place, row=row), cause, *cures)

    def _keep(self, indices: Sequence[int]) -> None:
        self.set_rows([self.rows[index] for index in indices])
        self.numbers = [self.numbers[index] for index in indices]

    def _keep_data(self, start: int) -> None:
        self._keep([at for at, row in enumerate(self.rows[start:], start) if any(row)])
        if _MAY_BE_ASIDE.search("\n" + "\n".join(self.cells_at(0))) or self.header[:1] == [""]:
            self.leave_out((at for at, row in enumerate(self.rows) if _is_aside(row)), "comments")

    def _place(self, column: str, index: int) -> Place:
        return self.place_at(self.positions[column], index)

    def _subject(self, column: str, index: int) -> str:
        return f"{self._place(column, index)}: the {column}"

    def _positions(self) -> dict[str, int]:
        matches = self.layout.matches(self.header)
        for column, header in self.layout.chosen.items():
            if header and column in self.layout.headers and column not in matches:
                raise self._missing(column, self.header)
        for column, positions in matches.items():
            if len(positions) > 1:
                raise self.tie(column, positions)
        return {column: positions[0] for column, positions in matches.items()}

    def _missing(self, column: str, header: Sequence[str]) -> InputError:
        wanted = quoted(self.layout.chosen.get(column) or column)
        seen = ", ".join([quoted(cell) for cell in header if cell][:12]) or "empty cells"
        return refusal(
            self.grid.place,
            f"there is no column {wanted} among {seen}; "
            f"add a header, or name the column with --column {column}=HEADER",
        )

    def _take_units_row(self) -> None:
        """Move a row of units, just below the header, into the header."""
        units = [cell.strip("()[]") for row in self.rows[:1] for cell in row]
        is_measure = [unit for unit in units if len(unit) < 20 and unit_named(unit)]
        if self.layout.is_open and is_measure and not any(map(_DIGIT.match, units)):
            self.header = [
                _with_unit(title, unit)
                for title, unit in zip_longest(self.header, units, fillvalue="")
            ]
            self._keep(range(1, len(self.rows)))

    def _check_widths(self) -> None:
        """A cell beyond the header means that a delimiter has split a name or a number."""
        width = len(self.header)
        for index, row in enumerate(
            self.rows if max(map(len, self.rows), default=0) > width else ()
        ):
            if len(row) > width and any(row[width:]):
                raise refusal(
                    self.row_name(index),
                    f"has {len(row)} cells, but the header has {width}; "
                    f"put quotation marks around a cell that holds {self.grid.delimiter!r}",
                )


def _is_aside(row: Sequence[str]) -> bool:
    """Whether a row is a comment, the fence around pasted text, or a line of dashes."""
    if row[0].startswith(("# ", "```")):
        return not any(row[1:])
    return all(map(_RULE.fullmatch, filter(None, row)))


def _with_unit(title: str, unit: str) -> str:
    """A cell that is no unit joins the header too, where it is named if it is not understood."""
    is_said = unit_named(unit) and unit_named(unit) == split_header(title)[1]
    return title if is_said or not unit.strip("-–—") else f"{title} ({unit})".lstrip()


def _likely_header(grid: Grid) -> int:
    """The first row that is as full as most are."""
    cells = [sum(map(bool, row)) for row in grid.rows[:HEADER_ROWS]]
    usual = Counter(filter(None, cells)).most_common(1)
    return next(at for at, count in enumerate(cells) if count >= usual[0][0]) if usual else 0
