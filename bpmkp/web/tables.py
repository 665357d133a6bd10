"""The tables of a job as the page shows them, also when the reader refuses them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from bpmkp.common.errors import InputError
from bpmkp.formats.choices import Choices
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.headers import positions_of
from bpmkp.formats.tables.planning.account import Account, ColumnUse
from bpmkp.formats.tables.planning.heading import heading_of
from bpmkp.formats.tables.planning.measures import measure_in
from bpmkp.formats.tables.planning.regions import find_items, find_knapsacks
from bpmkp.formats.tables.planning.sides import Side, is_figure
from bpmkp.formats.tables.table import read_grids
from bpmkp.formats.tables.units import unit_named
from bpmkp.web.job import File, Job
from bpmkp.web.limits import MAX_CELLS, MAX_ROWS
from bpmkp.web.reading import Reading, source_of
from bpmkp.web.words import words

_LAST_PART = re.compile(r"\s*(?:\(([^()]*)\)|\[([^\[\]]*)\]|[ _](\S+))$")
_COUNTS = ("quantity", "count", "cardinality", "name", "knapsack-name", "required", "available")
_SAMPLE_ROWS = 20


@dataclass(frozen=True)
class Shown:
    """One of the two tables."""

    side: str
    file: str
    """Which of the job's files holds it. Both this and `side` are "items" or "knapsacks"."""
    grid: Grid
    header_at: int
    """The position of the header among the grid's rows."""
    account: Account | None

    @property
    def header(self) -> list[str]:
        return self.grid.rows[self.header_at] if self.grid.rows else []


def sheets_of(file: File, side: str, choices: Choices) -> list[Grid]:
    """The cells of a file, divided as the reader divides them."""
    return read_grids(source_of(file, choices.encoding), layout_of(side, choices))


def layout_of(side: str, choices: Choices) -> Side:
    return Side.items(choices) if side == "items" else Side.knapsacks(choices)


def shown_tables(job: Job, reading: Reading) -> list[Shown]:
    document, choices = reading.document, reading.choices
    if document:
        tables = {"items": document.items, "knapsacks": document.knapsacks}
        grids = {side: table.grid for side, table in tables.items() if table}
    else:
        grids = _likely_grids(job, choices)
    accounts = {each.side: each for each in document.accounts} if document else {}
    found = []
    for side, grid in grids.items():
        if len(grid.rows) > MAX_ROWS or len(grid.rows) * _width(grid) > MAX_CELLS:
            raise InputError(
                f"{grid.name} is larger than the page's limit of {MAX_ROWS:,} rows or "
                f"{MAX_CELLS:,} cells. The command line takes larger tables."
            )
        header = None if grid.is_headed else layout_of(side, choices).find_header(grid.rows)
        filled = [sum(map(bool, row)) for row in grid.rows[:_SAMPLE_ROWS]]
        at = header[0] if header else filled.index(max(filled)) if filled else 0
        file = side if job.knapsacks else "items"
        found.append(Shown(side, file, grid, at, accounts.get(side)))
    return found


def table_view(table: Shown, others: Sequence[Shown], choices: Choices) -> dict[str, Any]:
    """The type `Table` of types.d.ts."""
    grid, width = table.grid, _width(table.grid)
    uses = {each.position: each for each in table.account.columns} if table.account else {}
    rows = [
        (number, [*map(str, row), *[""] * width][:width])
        for number, row in zip(grid.numbers, grid.rows, strict=True)
        if any(row)
    ]
    left_out = table.account.left_out.items() if table.account else ()
    same_sheet = (
        each for each in others if (each.file, each.grid.sheet) == (table.file, grid.sheet)
    )
    return {
        "file": table.file,
        "side": table.side,
        "name": grid.source.name,
        "sheet": grid.sheet,
        "first_column": grid.first_column,
        "header": grid.numbers[table.header_at] if grid.rows else 1,
        "columns": [_column_view(table, at, uses.get(at), choices) for at in range(width)],
        "rows": rows,
        "is_read": table.account is not None,
        "is_followed": any(
            max(e.grid.numbers[:1], default=0) > max(grid.numbers, default=0) for e in same_sheet
        ),
        "left_out": {number: reason for reason, numbers in left_out for number in numbers},
    }


def _column_view(table: Shown, at: int, use: ColumnUse | None, choices: Choices) -> dict[str, Any]:
    header = str(table.header[at]) if at < len(table.header) else ""
    offered = words()["roles"][table.side]
    roles = use.roles if use else () if table.account else _likely_roles(table, at, choices)
    role = next((each for each in roles if each in offered), "")
    unit = use.unit if use else (named := heading_of(header).unit) and named.name
    body = table.grid.rows[table.header_at + 1 :][:_SAMPLE_ROWS]
    cells = [row[at] for row in body if at < len(row) and row[at]]
    has_numbers = 2 * sum(map(is_figure, cells)) > len(cells)
    is_measure = role in ("weight", "capacity") or (has_numbers and role not in _COUNTS)
    is_clear = header and positions_of(header, table.header) == [at]
    return {
        "header": header,
        "stem": _without_unit(header),
        "handle": use.handle if use else header if is_clear else f"#{at + 1}",
        "role": role,
        "uses": [_use(each) for each in roles if each != role],
        "unit": unit,
        "remark": use and use.remark,
        "is_number": has_numbers,
        "is_amount": is_measure and bool(roles or not table.account),
    }


def _use(role: str) -> str:
    """The words for a role that no menu offers."""
    rules = {each["option"] for each in words()["wishes"]["rule"]}
    if role.startswith("min "):
        return role.replace("min", "Least", 1)
    if role in words()["uses"]:
        return str(words()["uses"][role])
    return "For a rule" if role in rules else "Also limited"


def _likely_roles(table: Shown, at: int, choices: Choices) -> list[str]:
    """Until the reader accepts a table: the roles that the user chose, or that a header states."""
    chosen = choices.columns or {}
    roles = words()["roles"][table.side]
    own = [
        role
        for role in roles
        if chosen.get(role) and at in positions_of(chosen[role], table.header)
    ]
    if own or any(at in positions_of(each, table.header) for each in choices.ignore):
        return own
    headings = list(map(heading_of, table.header))
    key = layout_of(table.side, choices).key
    if key not in chosen and [n for n, each in enumerate(headings) if measure_in(each)] == [at]:
        return [key]
    return [
        role
        for role in roles
        for each in headings[at : at + 1]
        if role not in chosen and each.is_plain(role)
    ]


def _without_unit(header: str) -> str:
    match = _LAST_PART.search(header)
    is_unit = match and match.start() and unit_named("".join(match.groups("")))
    return header[: match.start()] if match and is_unit else header


def _likely_grids(job: Job, choices: Choices) -> dict[str, Grid]:
    """The tables that the reader would take, or the first sheet where it cannot choose."""
    found: dict[str, Grid | None] = {}
    with suppress(InputError):
        if job.items and not job.items.data.lstrip().startswith(b"{"):
            sheets = sheets_of(job.items, "items", choices)
            found["items"] = next((each for each in sheets if each.rows), None)
            found["items"], own = find_items(sheets, choices) if sheets else (None, None)
            if choices.capacities is None:
                others = [e for e in sheets if found["items"] and e.sheet != found["items"].sheet]
                found["knapsacks"] = own or find_knapsacks(others, choices, is_given=False)
    with suppress(InputError):
        if job.knapsacks:
            found["knapsacks"] = None
            sheets = sheets_of(job.knapsacks, "knapsacks", choices)
            found["knapsacks"] = next((each for each in sheets if each.rows), None)
            found["knapsacks"] = (sheets and find_knapsacks(sheets, choices, is_given=True)) or None
    return {
        side: grid.numbered() if choices.no_header and _starts_with_figures(grid) else grid
        for side, grid in found.items()
        if grid
    }


def _starts_with_figures(grid: Grid) -> bool:
    return any(map(is_figure, next(filter(any, grid.rows), [])))


def _width(grid: Grid) -> int:
    ends = (
        len(row) - next(at for at, c in enumerate(reversed(row)) if c)
        for row in grid.rows
        if any(row)
    )
    return max(ends, default=1)
