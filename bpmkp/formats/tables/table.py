"""A grid under its header: columns by name, and the place of each cell."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from bpmkp.formats.fields import Field
from bpmkp.formats.numerals import quoted
from bpmkp.formats.source import Source
from bpmkp.formats.tables.delimited import read_delimited
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.headers import HEADER_ROWS, Layout, split_header
from bpmkp.formats.tables.units import unit_named
from bpmkp.model.errors import InputError
from bpmkp.model.limits import MAX_COLUMNS

_MEASURED = ("weight", "capacity")


def read_grids(source: Source, layout: Layout) -> list[Grid]:
    """Every sheet of a workbook, or the one grid of a delimited file."""
    if source.is_zip:
        from bpmkp.formats.tables.workbook import read_workbook

        return read_workbook(source)
    return [read_delimited(source, layout)]


class Table:
    """The rows below the header, without empty rows and comments."""

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self.grid, self.layout = grid, layout
        found = layout.find_header(grid.rows)
        if found is None:
            raise self._missing(layout.key, _likely_header(grid))
        top = found[0]
        self.header, self._header_number = grid.rows[top], grid.numbers[top]
        if len(self.header) > MAX_COLUMNS:
            raise InputError(f"{grid.name}: has more than the limit of {MAX_COLUMNS:,} columns")
        self.positions = self._positions()
        self.rows, self.numbers = grid.rows, grid.numbers
        self.keep([at for at in range(top + 1, len(self.rows)) if _holds_data(self.rows[at])])
        self._take_units_row()
        grid.source.check_size(len(self.rows) * len(self.header))
        if grid.delimiter:
            self._check_widths()

    def __contains__(self, column: str) -> bool:
        return column in self.positions

    def keep(self, indices: Sequence[int]) -> None:
        """Drop all other rows."""
        self.rows = [self.rows[index] for index in indices]
        self.numbers = [self.numbers[index] for index in indices]

    def title(self, column: str) -> str:
        return self.header[self.positions[column]]

    def cells(self, column: str) -> list[str]:
        """Empty ones if the table has no such column."""
        return self.cells_at(self.positions[column]) if column in self else [""] * len(self.rows)

    def cells_at(self, position: int) -> list[str]:
        return [row[position] if position < len(row) else "" for row in self.rows]

    def field(self, column: str, values: object) -> Field:
        return Field(values, partial(self._subject, column))

    def row_name(self, index: int) -> str:
        return f"{self.grid.name}, row {self.numbers[index]}"

    def error(self, column: str, index: int, cause: str) -> InputError:
        return InputError(f"{self._place(column, index)}: {cause}")

    def _place(self, column: str, index: int) -> str:
        return f"{self.row_name(index)}, column {quoted(self.title(column))}"

    def _subject(self, column: str, index: int) -> str:
        return f"{self._place(column, index)}: the {column}"

    def _positions(self) -> dict[str, int]:
        matches = self.layout.matches(self.header)
        for column, header in self.layout.chosen.items():
            if header and column in self.layout.headers and column not in matches:
                raise self._missing(column, self.header)
        for column, positions in matches.items():
            if len(positions) > 1:
                first, second = (quoted(self.header[at]) for at in positions[:2])
                cure = "rename one" if first == second else f"choose with --column {column}=HEADER"
                raise InputError(
                    f"{self.grid.name}, row {self._header_number}: "
                    f"both {first} and {second} could be the {column} column; {cure}"
                )
        return {column: positions[0] for column, positions in matches.items()}

    def _missing(self, column: str, header: Sequence[str]) -> InputError:
        wanted = quoted(self.layout.chosen.get(column) or column)
        seen = ", ".join([quoted(cell) for cell in header if cell][:12]) or "empty cells"
        return InputError(
            f"{self.grid.name}: there is no column {wanted} among {seen}; "
            f"add a header, or name the column with --column {column}=HEADER"
        )

    def _take_units_row(self) -> None:
        """Move a row of units, just below the header, into the header."""
        units = [cell.strip("()[]") for row in self.rows[:1] for cell in row]
        key = self.positions[self.layout.key]
        has_unit = self.layout.key in _MEASURED and key < len(units) and unit_named(units[key])
        if has_unit and not any(cell[:1].isdigit() for cell in units):
            self.header = [
                f"{title} ({unit})" if unit_named(unit) and not split_header(title)[1] else title
                for title, unit in zip_longest(self.header, units, fillvalue="")
            ]
            self.keep(range(1, len(self.rows)))

    def _check_widths(self) -> None:
        """A cell beyond the header means that a delimiter has split a name or a number."""
        width = len(self.header)
        for index, row in enumerate(self.rows):
            if len(row) > width and any(row[width:]):
                raise InputError(
                    f"{self.row_name(index)}: has {len(row)} cells, but the header has {width}; "
                    f"put quotation marks around a cell that holds {self.grid.delimiter!r}"
                )


def _holds_data(row: list[str]) -> bool:
    return any(row) and not (row[0].startswith("# ") and not any(row[1:]))


def _likely_header(grid: Grid) -> list[str]:
    """The first row that is as full as most are."""
    rows = [[cell for cell in row if cell] for row in grid.rows[:HEADER_ROWS] if any(row)]
    if not rows:
        return []
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    return next(row for row in rows if len(row) >= usual)
