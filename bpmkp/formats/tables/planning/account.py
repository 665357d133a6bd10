"""The account of a table: which columns were used as what, and which columns and rows were not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bpmkp.formats.notes import Place
from bpmkp.formats.numerals import quoted
from bpmkp.formats.plans.labels import runs
from bpmkp.formats.tables.columns import Column
from bpmkp.formats.tables.planning.survey import Survey

MOST_NAMED = 100  # columns of one table
_MOST_ROWS = 60  # characters, for the numbers of the rows that were left out for one reason


@dataclass(frozen=True)
class ColumnUse:
    """What became of one column."""

    position: int
    header: str
    handle: str
    """An option names the column by this, which is its header or a position like "#3"."""
    roles: tuple[str, ...]
    """These are roles of --column, resources, or flags like "by". An unused column has none."""
    unit: str | None
    """The column's header or its cells state this unit."""
    remark: str | None
    """The remark says what was done to the column's numbers, or was assumed of them."""

    @property
    def title(self) -> str:
        return quoted(self.header) if self.header else f"no. {self.position + 1} (no header)"


@dataclass(frozen=True)
class Account:
    """How one table was read."""

    place: Place
    side: str
    """The side is either "items" or "knapsacks"."""
    columns: Sequence[ColumnUse]
    left_out: Mapping[str, Sequence[int]]
    """Each reason lists the numbers of the rows that hold something but were not used."""

    def __str__(self) -> str:
        """One line that names every column."""
        used = ", ".join(
            f"{each.title} as {' and '.join(r.removeprefix('knapsack-') for r in each.roles)}"
            + (f" ({each.remark})" if each.remark else "")
            for each in self.columns
            if each.roles
        )
        unused = [each.title for each in self.columns if not each.roles]
        if len(unused) > MOST_NAMED:
            unused[MOST_NAMED:] = [f"and {len(unused) - MOST_NAMED:,} more"]
        unused += [f"{_rows(numbers)} ({reason})" for reason, numbers in self.left_out.items()]
        return f"{self.place}: read {used}" + (f"; not used: {', '.join(unused)}" if unused else "")


def account_of(survey: Survey, numbers: Mapping[str, Column]) -> Account:
    """`numbers` are the table's columns of numbers by their roles, as they were read."""
    table, remarks = survey.table, survey.assumed | survey.remarks
    columns = []
    for at in columns_of(survey):
        roles = [role for role, position in table.positions.items() if position == at]
        unit = next((numbers[r].stated or numbers[r].unit for r in roles if r in numbers), None)
        unit = unit or (survey.headings[at].unit if at < len(survey.headings) else None)
        remark = next((remarks[role] for role in roles if role in remarks), None)
        roles += survey.serving[at].split(" and ") if at in survey.serving else []
        header = table.header[at] if at < len(table.header) else ""
        handle = table.handle(at) if at < MOST_NAMED else f"#{at + 1}"
        columns.append(
            ColumnUse(at, header, handle, tuple(roles), unit.name if unit else None, remark)
        )
    above = {"above the header": [number for number, _ in table.above]} if table.above else {}
    side = "items" if survey.is_items else "knapsacks"
    return Account(table.grid.place, side, columns, above | table.left_out)


def columns_of(survey: Survey) -> list[int]:
    """The positions of the columns that have a header or hold anything."""
    header = survey.table.header
    width = max(map(len, [header, *survey.table.rows]))
    beyond = range(len(header), min(width, len(header) + MOST_NAMED))
    return [
        at
        for at in (*range(len(header)), *beyond)
        if (at < len(header) and header[at]) or survey.sample(at)
    ]


def _rows(numbers: Sequence[int]) -> str:
    listed = runs(sorted(numbers))
    if len(listed) > _MOST_ROWS:
        return f"{len(numbers):,} rows from row {min(numbers)} on"
    return f"row{'s' * (len(numbers) > 1)} {listed}"
