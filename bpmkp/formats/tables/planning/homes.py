"""Where an item may go: the rules --allowed, --needs and --by, in the knapsacks' numbers."""

import re
from collections import defaultdict

from bpmkp.formats.notes import Cure, Option, refusal
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.planning.labels import (
    checked_cells,
    flags_at,
    label_of,
    labels_at,
    twin_of,
)
from bpmkp.formats.tables.planning.survey import BLANKS, Survey, flag_of, is_unlimited

_SEPARATORS = re.compile(r"[;,|/+&\n]| or ")
_PUNCTUATION = re.compile(r"[\W_]")

ByName = dict[str, list[int]]
"""This lists the knapsacks that go by each name."""
Homes = list[frozenset[int] | None]
"""An item's homes are its knapsacks, or None for all."""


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


def register_of(items: Survey, position: int, knapsacks: Survey | None) -> ByName:
    """The knapsacks by their names, and by their cells under the same header as the items have."""
    register: ByName = defaultdict(list)
    if knapsacks:
        table = knapsacks.table
        positions = {twin_of(items, position, knapsacks), table.positions.get("knapsack-name")}
        for at in (at for at in positions if at is not None):
            for knapsack, cell in enumerate(table.cells_at(at)):
                for part in {cell, *map(str.strip, cell.split(";"))}.difference(BLANKS):
                    register[label_of(part)].append(knapsack)
    return dict(register)


def named_homes(
    items: Survey, position: int, header: str, knapsacks: Survey | None, count: int
) -> Homes:
    """Follow --allowed for the column that the user calls `header`. There are `count` knapsacks."""
    cells = checked_cells(items.table, position)
    register = register_of(items, position, knapsacks)
    if _serve(items, position, knapsacks, "allowed") is not None:
        _warn_of_noes(items, position, header)
    if not register:
        register = {str(knapsack): [knapsack] for knapsack in range(count)}
        cause = f"the knapsacks have no names, so {items.called(position)} must number them from 0"
        items.warn(position, cause)
    known: dict[str, frozenset[int] | None] = {}
    for cell in dict.fromkeys(cells):
        if cell in BLANKS or (is_unlimited(cell) and label_of(cell) not in register):
            known[cell] = None
            continue
        names = names_in(cell, register)
        for name in (name for name in names or [cell] if name not in register):
            listed = ", ".join(map(quoted, list(register)[:12]))
            cure = f"choose from {listed}, or leave the cell empty for all"
            raise refusal(
                items.table.place_at(position, cells.index(cell)),
                f"there is no knapsack {quoted(name)}",
                Cure(cure if register else "the table of knapsacks has no rows"),
            )
        known[cell] = frozenset(knapsack for name in names for knapsack in register[name])
    return [known[cell] for cell in cells]


def equipped_homes(items: Survey, position: int, knapsacks: Survey | None) -> Homes:
    """Follow --needs."""
    twin = _serve(items, position, knapsacks, "needs")
    if twin is None or knapsacks is None:
        cure = Cure("give them a table with a column of the same header")
        cause = "--needs must know which knapsacks have a yes here"
        raise refusal(items.table.place_at(position), cause, cure)
    has = flags_at(knapsacks.table, twin, blank=False)
    equipped = frozenset(has.nonzero()[0].tolist())
    return [equipped if flag else None for flag in flags_at(items.table, position, blank=False)]


def stocked_homes(items: Survey, position: int, knapsacks: Survey | None) -> Homes:
    """Follow --by, as far as it bears on the knapsacks."""
    labels = labels_at(items.table, position)
    if {} in labels and any(labels):
        cause = "has no label for --by, so its item may go with any"
        items.warn(position, cause, Cure("give it one"), index=labels.index({}))
    twin = _serve(items, position, knapsacks, "by")
    if twin is None or knapsacks is None:
        return [None] * len(labels)
    stock, theirs = defaultdict(set), labels_at(knapsacks.table, twin)
    for knapsack, each in enumerate(theirs):
        for label in each:
            stock[label].add(knapsack)
    if {} in theirs:
        cause = "has no label for --by, so its knapsack takes no item that has one"
        knapsacks.warn(twin, cause, Cure("list its labels, like Oak; Pine"), index=theirs.index({}))
    ours = {label for each in labels for label in each}
    bare = {_PUNCTUATION.sub("", label): label for label in ours}
    for label in sorted(stock.keys() - ours):
        if near := bare.get(_PUNCTUATION.sub("", label)):
            cause = f"{quoted(label)} is not the label {quoted(near)} of the items"
            knapsacks.warn(twin, cause, Cure("spell them alike"), index=min(stock[label]))
    known: dict[tuple[str, ...], frozenset[int] | None] = {(): None}
    for index, each in enumerate(labels):
        if (key := tuple(each)) not in known:
            known[key] = frozenset().union(*(stock[label] for label in each))
            if not known[key]:
                cause = f"no knapsack has the label {quoted('; '.join(each.values()))}"
                items.warn(position, cause, Cure("add one, or mend the spelling"), index=index)
    return [known[tuple(each)] for each in labels]


def _serve(items: Survey, position: int, knapsacks: Survey | None, rule: str) -> int | None:
    """Find the knapsacks' column for a rule, and mark it as used."""
    twin = twin_of(items, position, knapsacks)
    if knapsacks and twin is not None and (rule != "allowed" or twin in knapsacks.free()):
        knapsacks.serving[twin] = rule
    return twin


def _warn_of_noes(items: Survey, position: int, header: str) -> None:
    cells = items.sample(position)
    flags = set(map(flag_of, cells))
    if None not in flags and False in flags and not all(cell.isdigit() for cell in cells):
        cause = "under --allowed, an item with a no goes only into a knapsack with a no"
        cure = Cure(
            "if a no needs nothing", (Option("needs", header),), (Option("allowed", header),)
        )
        items.warn(position, cause, cure)
