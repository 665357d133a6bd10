"""The rules that the user takes from columns: together, conflicts, categories and allowed."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from bpmkp.common.errors import InputError
from bpmkp.formats.choices import Choices
from bpmkp.formats.fields import Field, Fields
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.headers import positions_of
from bpmkp.formats.tables.planning.survey import BLANKS, Survey, is_unlimited

_SEPARATORS = re.compile(r"[;,|/+&\n]| or ")

ByName = dict[str, list[int]]
"""The knapsacks that go by each name."""


def rule_columns(items: Survey, choices: Choices) -> list[tuple[str, int]]:
    """Each rule with its column, which then gets no other role but that of the name."""
    named = [
        *(("together", header) for header in choices.together),
        *(("conflicts", header) for header in choices.conflicts),
        ("categories", choices.categories),
        ("allowed", choices.allowed),
    ]
    return [(rule, items.find(header, f"--{rule}")) for rule, header in named if header is not None]


def read_rules(
    items: Survey, columns: Sequence[tuple[str, int]], knapsacks: Survey | None, count: int
) -> Fields:
    """`count` is that of the knapsacks."""
    fields: Fields = {}
    for rule, position in columns:
        cells, place = items.table.cells_at(position), partial(items.table.place_at, position)
        if rule == "allowed":
            fields[rule] = Field(_allowed(items, position, knapsacks, count), place)
        elif rule == "categories":
            spellings = {label_of(cell): cell for cell in reversed(cells) if cell not in BLANKS}
            fields[rule] = Field([spellings.get(label_of(cell)) for cell in cells], place)
        else:
            earlier = fields[rule].values if rule in fields else []
            name = f"{items.name}, a list of --{rule}"
            fields[rule] = Field(earlier + _lists(cells), partial(_same, name))
    return fields


def label_of(cell: str) -> str:
    """Case and spacing make no difference between labels."""
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split())


def names_in(cell: str, register: ByName) -> list[str]:
    """The labels in a cell that may list several knapsacks."""
    label = label_of(cell)
    if label in register:
        return [label]
    for separator in (";", ","):  # a name may hold one of the rarer separators
        parts = [part.strip() for part in label.split(separator) if part.strip()]
        if all(part in register for part in parts):
            return parts
    parts = [part.strip() for part in _SEPARATORS.split(label) if part.strip()]
    return label.split() if all(word in register for word in label.split()) else parts


def register_of(knapsacks: Survey | None, header: str) -> ByName:
    """The knapsacks by their names, and by their cells under the same header as the items have."""
    register: ByName = defaultdict(list)
    if knapsacks:
        table = knapsacks.table
        positions = {*positions_of(header, table.header), table.positions.get("knapsack-name")}
        for position in (at for at in positions if at is not None):
            for knapsack, cell in enumerate(table.cells_at(position)):
                if cell not in BLANKS:
                    register[label_of(cell)].append(knapsack)
    return dict(register)


def _same(name: str, _: int) -> str:
    return name


def _lists(cells: Sequence[str]) -> list[list[int]]:
    lists = defaultdict(list)
    for item, cell in enumerate(cells):
        if cell not in BLANKS:
            lists[label_of(cell)].append(item)
    return list(lists.values())


def _allowed(
    items: Survey, position: int, knapsacks: Survey | None, count: int
) -> list[list[int] | None]:
    header, cells = items.table.header[position], items.table.cells_at(position)
    register = register_of(knapsacks, header)
    for at in positions_of(header, knapsacks.table.header) if knapsacks else ():
        if knapsacks and at in knapsacks.free():
            knapsacks.serving[at] = "allowed"
    if not register:
        register = {str(knapsack): [knapsack] for knapsack in range(count)}
        items.warn(f"the knapsacks have no names, so {quoted(header)} must number them from 0")
    known: dict[str, list[int] | None] = {}
    for cell in dict.fromkeys(cells):
        if cell in BLANKS or (is_unlimited(cell) and label_of(cell) not in register):
            known[cell] = None
            continue
        names = names_in(cell, register)
        for name in (name for name in names or [cell] if name not in register):
            listed = ", ".join(map(quoted, list(register)[:12]))
            cure = f"choose from {listed}, or leave the cell empty for all"
            raise InputError(
                f"{items.table.place_at(position, cells.index(cell))}: there is no knapsack "
                f"{quoted(name)}; {cure if register else 'the table of knapsacks has no rows'}"
            )
        known[cell] = sorted({knapsack for name in names for knapsack in register[name]})
    return [known[cell] for cell in cells]
