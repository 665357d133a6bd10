"""Telling which item, knapsack or type the cells of a plan's row mean."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

from bpmkp.common.errors import InputError, InvalidSolution
from bpmkp.formats.numerals import quoted
from bpmkp.formats.plans.labels import fitted, printable
from bpmkp.formats.tables.table import Table

_COUNT = re.compile(r"([0-9]{1,18})(?:[.,]0{1,2})?")
_GUARD = re.compile(r"^'(?= ?[-=+@]| )|'(?=[-=+@])")  # what keeps text from being a formula


class Register:
    """Finds the item, the knapsack or the type of a row, by its position, its name or both.

    The column `KIND position` holds positions, and `name_column` holds names. The column `KIND`
    holds either. Beside a column of names its numbers are positions; by itself, it is refused if
    they could be names as well.
    """

    def __init__(
        self,
        table: Table,
        kind: str,
        name_column: str,
        count: int,
        names: tuple[str, ...] | None,
        other_names: Sequence[str] = (),
    ) -> None:
        self.table, self.kind, self.count, self.names = table, kind, count, names
        self.name_column = name_column
        column = kind if kind in table else f"{kind} position"
        self.cells, self.name_cells = table.cells(column), table.cells(name_column)
        self._named: dict[str, set[int]] = {}
        self._others: dict[str, set[int]] = {}
        for number, name in enumerate(names or ()):
            for spelling in {name, fitted(name)}:
                self._named.setdefault(name_key(spelling), set()).add(number)
        for number, name in enumerate(other_names):
            self._others.setdefault(name_key(name), set()).add(number)
        self._known: dict[tuple[str, str], int] = {}
        if column == kind and name_column not in table and self._holds_names():
            self.cells, self.name_cells = self.name_cells, self.cells

    def find(self, row: int) -> int | None:
        """None if the row's cells are empty."""
        cells = self.cells[row], self.name_cells[row]
        if any(cells) and cells not in self._known:
            self._known[cells] = self._look_up(row, *cells)
        return self._known.get(cells)

    def named(self, name: str) -> set[int]:
        key = name_key(name)
        return self._named.get(key) or self._others.get(key, set())

    def by_name(self, row: int, name: str) -> int:
        numbers = self.named(name)
        if not numbers:
            raise self._invalid(row, quoted(name))
        if len(numbers) > 1:
            cause = f"several {self.kind}s are named {quoted(name)}; give the number"
            raise InputError(f"{self.table.row_name(row)}: {cause}")
        return min(numbers)

    def _holds_names(self) -> bool:
        """Whether the numbers in the one column are names rather than positions."""
        numbers = {cell: whole_number(cell) for cell in dict.fromkeys(self.cells) if cell}
        positions = {cell: at for cell, at in numbers.items() if at is not None and at < self.count}
        if len(positions) < len(numbers) and all(map(self.named, numbers)):
            return True
        for cell, position in positions.items():
            if self.named(cell) and position not in self.named(cell):
                raise self.table.error(
                    self.kind,
                    self.cells.index(cell),
                    f"{cell} could be the {self.kind} of that name, or the one at that position "
                    f"from 0; head the column {self.name_column!r} or '{self.kind} position'",
                )
        return not positions and any(map(self.named, numbers))

    def _look_up(self, row: int, cell: str, name: str) -> int:
        number = whole_number(cell)
        if number is None:
            number = self.by_name(row, cell or name)
        if number >= self.count:
            raise self._invalid(row, f"{number}: there are {self.count}, numbered from 0")
        if (
            name
            and self.names
            and number not in self.named(name) | self._others.get(name_key(name), set())
        ):
            cause = f"{self.kind} {number} is {quoted(self.names[number])}, not {quoted(name)}"
            raise self.table.error(self.name_column, row, f"{cause}; change both, or clear one")
        return number

    def _invalid(self, row: int, what: str) -> InvalidSolution:
        return InvalidSolution(f"{self.table.row_name(row)}: there is no {self.kind} {what}")


class Gone(InvalidSolution):
    """A row of an earlier plan names something that no longer exists."""

    def __init__(self, kind: str, name: str) -> None:
        super().__init__(kind, name)
        self.noun, self.name = "item" if kind == "item" else "knapsack", name


class EarlierRegister(Register):
    """A register for a plan whose tables may have changed since. A name counts, where there is one.

    A position only tells apart those of one name.
    """

    def by_name(self, row: int, name: str) -> int:
        if not self.named(name):
            raise Gone(self.kind, name)
        return super().by_name(row, name)

    def _look_up(self, row: int, cell: str, name: str) -> int:
        number = whole_number(cell)
        if name and self.names and number not in self.named(name):
            seen = {each for (_, known), each in self._known.items() if known == name}
            others = self.named(name) - seen
            return min(others) if number is not None and others else self.by_name(row, name)
        if number is not None and number >= self.count:
            raise Gone(self.kind, name or cell)
        return super()._look_up(row, cell, name)


def whole_number(cell: str) -> int | None:
    match = _COUNT.fullmatch(cell)
    return int(match[1]) if match else None


def name_key(name: str) -> str:
    """What is left of a name after a spreadsheet has saved it, which may turn 007 into 7."""
    name = unicodedata.normalize(
        "NFKC", name.encode(errors="replace").decode().replace("\ufeff", "")
    )
    key = _GUARD.sub("", " ".join(printable(name).split()).casefold()).strip()
    return str(Decimal(key)) if key.isdecimal() else key
