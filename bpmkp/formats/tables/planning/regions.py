"""Finding the table of items and that of knapsacks, among sheets or on one of them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from bpmkp.formats.choices import Choices
from bpmkp.formats.notes import Cure, Option, Place, Refusal, adding, doubt, refusal
from bpmkp.formats.tables.grid import Grid
from bpmkp.formats.tables.headers import HEADER_ROWS, SEARCHED_COLUMNS, positions_of
from bpmkp.formats.tables.planning.heading import heading_of
from bpmkp.formats.tables.planning.measures import measure_in
from bpmkp.formats.tables.planning.sides import Side, headings_in, is_figure, knapsack_signs
from bpmkp.formats.tables.table import Table

_YEAR = re.compile("20[2-5][0-9]")
_MOST_SHEETS = 6  # that a message offers
_EDGE_ROWS = 2000  # of two tables on a sheet, one is short: it starts or ends within these


def find_items(grids: Sequence[Grid], choices: Choices) -> tuple[Grid, Grid | None]:
    """The items, and the knapsacks if they are on the same sheet."""
    items, knapsacks = Side.items(choices), Side.knapsacks(choices)
    fitting = _named([grid for grid in grids if _header(grid, items)], choices)
    plain = [grid for grid in fitting if items.is_named_in(_header(grid, items))]
    tiers = (
        # A truck has a weight too, so a sheet with capacities is a late choice.
        [grid for grid in plain if not knapsacks.is_named_in(_header(grid, knapsacks))],
        [grid for grid in fitting if knapsack_signs(_header(grid, items), grid.sheet) <= 0],
        plain,
        fitting,
    )
    grid = _only(next(filter(None, tiers), []), _named(list(grids), choices), "items")
    for first, second in chain(_side_by_side(grid, items), _one_below_the_other(grid, items)):
        for ours, theirs in ((first, second), (second, first)):
            if _are_items_and_knapsacks(ours, theirs, choices):
                return ours, theirs
    return grid, None


def find_knapsacks(grids: Sequence[Grid], choices: Choices, *, is_given: bool) -> Grid | None:
    """The sheet of knapsacks. If the file `is_given` for them, any sheet may have to do."""
    layout = Side.knapsacks(choices)
    fitting = [grid for grid in grids if _header(grid, layout)]
    tiers = (
        [grid for grid in fitting if layout.is_named_in(_header(grid, layout))],
        [grid for grid in fitting if knapsack_signs(_header(grid, layout), grid.sheet) > 0],
        [grid for grid in fitting if is_given or grid.sheet in (choices.sheets or ())],
    )
    found = _named(next(filter(None, tiers), []), choices)
    is_expected = is_given or (grids and "capacity" in layout.chosen)
    return _only(found, grids, "knapsacks") if found or is_expected else None


def table_in(grid: Grid, side: Side, choices: Choices) -> Table:
    """The grid under its header. Under --no-header, a grid that starts with numbers has none."""
    first = next(filter(any, grid.rows), [])
    if choices.no_header and (any(map(is_figure, first)) or not _header(grid, side)):
        return Table(grid.numbered(), side)
    if _is_on_its_side(grid, side):
        cure = "paste it transposed, so that the headers are in the first row"
        raise refusal(grid.place, "the table lies on its side", Cure(cure))
    table = Table(grid, side)
    at = table.positions.get(side.key)
    if at is not None and is_figure(table.header[at]) and not _YEAR.fullmatch(table.header[at]):
        options = (Option("no-header"), Option("column", f"{side.key}={at + 1}"))
        if not choices.accept or not any(
            positions_of(e, [table.header[at]]) for e in choices.accept
        ):
            cause = "its header is a number, so the first row may be data"
            raise Refusal(doubt(table.place_at(at), cause, Cure("if it is", options)))
    return table


def _is_on_its_side(grid: Grid, side: Side) -> bool:
    """Whether the first column is a better header than any row, and has numbers beside it."""
    rows = [row for row in grid.rows[:HEADER_ROWS] if any(row)]
    across = side.find_header(rows)
    if across and not _has_digits(rows[across[0]]):
        return False
    down = side.find_header([[row[0] for row in rows]])
    if down is None or (across and across[1] >= down[1]):
        return False
    measures = (row for row in rows if any(map(measure_in, headings_in(row[:1]))))
    return any(len(row) > 2 and all(map(is_figure, filter(None, row[1:]))) for row in measures)


def _header(grid: Grid, side: Side) -> list[str]:
    found = side.find_header(grid.rows)
    return grid.rows[found[0]] if found else []


def _named(grids: list[Grid], choices: Choices) -> list[Grid]:
    return [grid for grid in grids if grid.sheet in (choices.sheets or ())] or grids


def _only(fitting: Sequence[Grid], grids: Sequence[Grid], what: str) -> Grid:
    """The one fitting sheet. If none fits, the longest, whose error will list its headers."""
    if len(fitting) > 1:
        names = " and ".join(repr(grid.sheet) for grid in fitting[:2])
        cures = [
            adding(f"for {grid.sheet!r}", "sheet", grid.sheet) for grid in fitting[:_MOST_SHEETS]
        ]
        raise refusal(Place(fitting[0].source.name), f"the sheets {names} both hold {what}", *cures)
    return fitting[0] if fitting else max(grids, key=lambda grid: len(grid.rows))


def _side_by_side(grid: Grid, side: Side) -> Iterator[tuple[Grid, Grid]]:
    """The ways to cut a grid at an empty column, or where its columns change in length."""
    found = side.find_header(grid.rows)
    if found is None:
        return
    top = grid.rows[found[0] : found[0] + HEADER_ROWS]
    width = min(max(map(len, top)), SEARCHED_COLUMNS)
    ends = [
        max((at + 1 for at, row in enumerate(top) if cut < len(row) and row[cut]), default=0)
        for cut in range(width)
    ]
    for cut in range(1, width):
        left, right = (max(ends[:cut]), max(ends[cut:]))
        is_gap = not ends[cut - 1] and ends[cut] and left
        is_step = ends[cut] == right != left == ends[cut - 1] and cut < len(top[0])
        if is_gap or (is_step and _names_knapsacks(top[0][cut if right < left else 0])):
            parts = (slice(cut), slice(cut, None))
            heads = [replace(grid, rows=[row[part] for row in top]) for part in parts]
            if all(_header(head, side) or any(map(knapsack_signs, head.rows)) for head in heads):
                yield grid.columns(0, cut), grid.columns(cut, None)


def _one_below_the_other(grid: Grid, side: Side) -> Iterator[tuple[Grid, Grid]]:
    """The ways to cut a grid above a header that follows numbers, and above that header's title."""
    rows, has_numbers = grid.rows, False
    for at in chain(range(len(rows))[:_EDGE_ROWS], range(_EDGE_ROWS, len(rows))[-_EDGE_ROWS:]):
        if any(cell[:1].isdigit() for cell in rows[at]):
            has_numbers = True
        elif has_numbers and any(map(measure_in, headings_in(rows[at]))):
            cut = at
            while cut > 1 and sum(map(bool, rows[cut - 1])) < 2 and not _has_digits(rows[cut - 1]):
                cut -= 1
            if sum(map(bool, rows[at])) > 1 or _is_bare_limit(rows[at]):
                has_numbers = False
                yield (
                    replace(grid, rows=rows[:cut], numbers=grid.numbers[:cut]),
                    replace(grid, rows=rows[cut:], numbers=grid.numbers[cut:]),
                )


def _are_items_and_knapsacks(items: Grid, knapsacks: Grid, choices: Choices) -> bool:
    ours, theirs = _header(items, Side.items(choices)), _header(knapsacks, Side.knapsacks(choices))
    if not ours or not theirs or knapsack_signs(theirs) <= max(0, knapsack_signs(ours)):
        return False
    below = knapsacks.rows[knapsacks.rows.index(theirs) + 1 :]
    if any(heading.is_plain("profit") for heading in headings_in(theirs)):
        return False
    # With knapsacks from elsewhere, a mere gap before "Max load" may be part of the items' table.
    is_needed = not choices.has_knapsacks
    is_apart = any(map(_names_knapsacks, theirs)) or _filled(items) != _filled(knapsacks)
    return any(map(_has_digits, below)) and (is_needed or is_apart)


def _names_knapsacks(title: str) -> bool:
    heading = heading_of(title)
    return heading.nouns == {"knapsack"} and not heading.subject


def _is_bare_limit(row: Sequence[str]) -> bool:
    return any(heading.is_plain("capacity") for heading in headings_in(row))


def _has_digits(row: Sequence[str]) -> bool:
    return any(character.isdigit() for cell in row for character in cell[:2])


def _filled(grid: Grid) -> list[int]:
    return [number for number, row in zip(grid.numbers, grid.rows, strict=True) if any(row)]
