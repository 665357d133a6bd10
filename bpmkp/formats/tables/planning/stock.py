"""Knapsacks that are given by a column of the items, like "Stock length"."""

from collections.abc import Sequence
from dataclasses import replace

from bpmkp.formats.choices import Choices
from bpmkp.formats.tables.planning.heading import Fit
from bpmkp.formats.tables.planning.rules import Rule
from bpmkp.formats.tables.planning.sides import Side
from bpmkp.formats.tables.planning.survey import BLANKS, Survey
from bpmkp.formats.tables.table import Table


def stock_column(items: Survey, choices: Choices) -> int | None:
    """The column that gives the size of what each item is cut from, or is packed into."""
    if header := (choices.columns or {}).get("capacity"):
        return items.find(header, "--column capacity")
    measures = items.measures()
    found = [
        each.position
        for each in measures
        if each.fit <= Fit.KNOWN
        and (each.heading.nouns == {"knapsack"} or each.heading.is_plain("capacity"))
    ]
    return found[0] if len(found) == 1 and (len(measures) > 1 or "weight" in items.table) else None


def stock_table(items: Survey, at: int, rules: Sequence[Rule], *, pack: bool) -> Table:
    """A row for each size and material. As with --capacities, `pack` has any number of each."""
    table = items.table
    positions = list(dict.fromkeys([at, *(rule.position for rule in rules if rule.name == "by")]))
    header = [table.header[position] for position in positions]
    firsts: dict[tuple[str, ...], int] = {}
    for number, *row in zip(table.numbers, *map(table.cells_at, positions), strict=True):
        if row[0] not in BLANKS:
            firsts.setdefault(tuple(row), number)
    rows = [[*header, *["count"] * pack], *([*row, *["unlimited"] * pack] for row in firsts)]
    grid = replace(table.grid, rows=rows, numbers=[0, *firsts.values()], merges=(), is_headed=True)
    items.serving[at] = "capacity"
    return Table(grid, Side.knapsacks(Choices(columns={"capacity": "#1"})))
