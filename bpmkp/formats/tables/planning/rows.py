"""The rows that are no items or knapsacks, or are not wanted, and cells that span several rows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from bpmkp.formats.notes import Cure, Note, adding, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.grid import is_error
from bpmkp.formats.tables.headers import SEARCHED_COLUMNS, positions_of
from bpmkp.formats.tables.notation import units_in
from bpmkp.formats.tables.planning.heading import heading_of
from bpmkp.formats.tables.planning.labels import flags_at, label_of, labels_at, split_option
from bpmkp.formats.tables.planning.measures import is_trim, measure_in
from bpmkp.formats.tables.planning.survey import Survey
from bpmkp.formats.tables.table import Table

SECTION = "section"
"""The column with this header gives each row the heading above it."""
HEADINGS = "headings"


@dataclass
class Covered:
    """For each column, the number of the first row in which a merged cell covers it."""

    from_above: dict[int, int] = field(default_factory=dict)
    from_the_left: dict[int, int] = field(default_factory=dict)


def tidy(table: Table) -> Covered:
    """Leave out the rows that are only numbered or are headings, and fill in merged cells."""
    if sum(map(bool, table.header)) > 1:
        table.leave_out(_only_numbered(table), "only numbered")
        _take_headings(table)
    return _fill_merged(table)


def keep_only(items: Survey, wishes: Sequence[str]) -> None:
    """Follow --only. A row must meet a wish for each column, and any of those for one."""
    kept: dict[int, set[int]] = defaultdict(set)
    for wish in wishes:
        at, value = split_option(items, wish, "--only")
        if value is None:
            meets = list(flags_at(items.table, at, blank=False))
        else:
            meets = [label_of(value) in labels for labels in labels_at(items.table, at)]
            if not any(meets):
                seen = ", ".join(map(quoted, list(dict.fromkeys(items.sample(at)))[:12]))
                cause = f"no row has {quoted(value)}, which --only asks for"
                raise refusal(items.table.place_at(at), cause, Cure(f"choose from {seen}"))
        kept[at] |= {index for index, flag in enumerate(meets) if flag}
    every = range(len(items.table.rows) if kept else 0)
    items.leave_out([i for i in every if not all(i in rows for rows in kept.values())], "--only")
    for at in kept:
        if not items.headings[at].is_plain("name"):
            items.serving.setdefault(at, "only")


def warn_of_rows(survey: Survey, numbers: Sequence[int]) -> None:
    """Warn of hidden rows, and of a row above the header that has all these columns of numbers."""
    table = survey.table
    place = table.grid.place
    hidden = (
        [each for each in table.numbers if each in table.grid.hidden] if table.grid.hidden else []
    )
    if hidden:
        rows = f"{len(hidden):,} rows from row {hidden[0]} on are"
        rows = rows if len(hidden) > 1 else f"row {hidden[0]} is"
        cause = f"{rows} hidden or filtered out, and used like the others"
        cure = Cure("delete what is not meant")
        survey.note(Note(replace(place, row=hidden[0]), cause, (cure,)))
    for number, row in table.above:
        is_full = sum(map(bool, row)) >= len(table.positions) and not row[0].endswith(":")
        if is_full and all(at < len(row) and units_in(row[at]) is not None for at in numbers):
            cause = "looks like data, but is above the header and is not used"
            cure = Cure("move it below the header, or delete it")
            survey.note(Note(replace(place, row=number), cause, (cure,)))
            return


def warn_of_losses_above(survey: Survey, *, has_spacing: bool, has_trim: bool) -> None:
    """Warn of a kerf or a trim that a form states above its table."""
    place = survey.table.grid.place
    for number, row in survey.table.above:
        for title, amount in pairwise(filter(None, row[:SEARCHED_COLUMNS])):
            heading = heading_of(title)
            name = "spacing" if heading.role("spacing") else "trim" if is_trim(heading) else None
            units = units_in(amount) if name else None
            if name and units is not None and not (has_trim if name == "trim" else has_spacing):
                value = amount.replace(",", ".") + (
                    str(heading.unit) if heading.unit and not units else ""
                )
                cause = f"{quoted(title)} is above the header, and is not used"
                cure = adding("to use it", name, value)
                survey.note(Note(replace(place, row=number), cause, (cure,)))


def _lone_cell(row: Sequence[str]) -> str | None:
    filled = [cell for cell in row if cell]
    return filled[0] if len(filled) == 1 else None


def _only_numbered(table: Table) -> Sequence[int]:
    """The last rows of a form whose first column counts its rows, where they are not filled in."""
    rows, end = table.rows, len(table.rows)
    while end and not any(rows[end - 1][1:]):
        end -= 1
    heading = heading_of(table.header[0])
    if end in (0, len(rows)) or measure_in(heading) or heading.role("quantity"):
        return ()
    if 0 in table.positions.values() and table.positions.get("name") != 0:
        return ()
    cells = [cell.rstrip(".") for cell in table.cells_at(0)]
    is_run = any(cells == list(map(str, range(n, n + len(cells)))) for n in (0, 1))
    return range(end, len(rows)) if is_run else ()


def _is_heading(row: Sequence[str]) -> bool:
    text = _lone_cell(row)
    return text is not None and units_in(text) is None and not is_error(text)


def _take_headings(table: Table) -> None:
    """Move the headings of sections into a column.

    An item whose numbers were forgotten looks the same, so the table must start with a heading,
    and that must be one of several, end in a colon or span the table.
    """
    if not table.rows or not _is_heading(table.rows[0]):
        return
    headings = {at: _lone_cell(row) or "" for at, row in enumerate(table.rows) if _is_heading(row)}
    spans = any(table.numbers[0] in m.rows and len(m.columns) > 1 for m in table.grid.merges)
    is_evident = len(headings) > 1 or spans or headings[0].endswith(":")
    if not is_evident or len(headings) == len(table.rows):
        return
    width, heading, rows = max(map(len, [table.header, *table.rows])), "", []
    for at, row in enumerate(table.rows):
        heading = headings.get(at, heading).rstrip(":")
        rows.append([*row, *[""] * (width - len(row)), heading])
    title = f"{SECTION} heading" if positions_of(SECTION, table.header) else SECTION
    table.header = [*table.header, *[""] * (width - len(table.header)), title]
    table.set_rows(rows)
    table.leave_out(headings, HEADINGS)


def _fill_merged(table: Table) -> Covered:
    """A cell that is merged downwards holds for each of its rows."""
    covered, grid, work = Covered(), table.grid, 0
    rows = list(table.rows) if grid.merges else table.rows
    for merge in grid.merges:
        start, stop = (bisect_left(table.numbers, n) for n in (merge.rows.start, merge.rows.stop))
        at = merge.columns.start - grid.first_column
        is_data = start < stop and table.numbers[start] == merge.rows.start
        if not is_data or not 0 <= at < len(table.rows[start]) or not table.rows[start][at]:
            continue
        beside = range(at + 1, min(at + len(merge.columns), len(table.header)))
        work += stop - start + len(beside)
        grid.source.check_size(work)
        for other in beside:
            covered.from_the_left.setdefault(other, merge.rows.start)
        for index in range(start + 1, stop):
            row = rows[index]
            gap = [""] * (at - len(row))
            rows[index] = [*row[:at], *gap, table.rows[start][at], *row[at + 1 :]]
            covered.from_above.setdefault(at, table.numbers[index])
    if covered.from_above:
        table.set_rows(rows)
    return covered
