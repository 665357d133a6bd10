"""A plan as rows of cells: the plan itself, the knapsacks and the summary."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from bpmkp.formats.numerals import Numeral, numeral
from bpmkp.formats.plans.captions import title_of
from bpmkp.formats.plans.plan import Load, by_place, left_out, loads
from bpmkp.formats.plans.verdict import shown, verdict, worth
from bpmkp.formats.tables.headers import split_header
from bpmkp.formats.tables.table import Table
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.columns import row_of
from bpmkp.instance.instance import Instance, exact, exact_resources
from bpmkp.instance.origin import origin_of
from bpmkp.search.result import Result

PLAIN_COLUMNS = ("knapsack", "knapsack name", "item", "item name", "copies")
TYPED_COLUMNS = ("knapsack", "knapsack name", "type", "item", "item name", "copies")
"""Under `counts`, `knapsack` numbers those that are used, and the name is that of the type."""

Rows = list[list[str]]

# Text that loses nothing as a number in a sheet, unlike the postcode 01234.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,10}")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,8})\.[0-9]{0,5}[1-9]")


def plan_rows(result: Result, items: Table | None, *, money: bool = True) -> Rows:
    """A header, a row for each item in each knapsack, then one for each item that is left out.

    `items` supplies the user's headers and other columns.
    """
    instance = result.instance
    columns = PLAIN_COLUMNS if instance.counts is None else TYPED_COLUMNS
    figures = [each for each in _figures(result) if money or each[0] != "profit"]
    roles = [role for role, _ in figures]
    others = list(other_columns(items, instance) if items else origin_of(instance).columns)
    titles = [*(title_of(items, role) for role in roles), *(title for title, _ in others)]
    rows = [[*columns, *(f"input {t}" if split_header(t)[0] in columns else t for t in titles)]]

    def item_cells(copies: dict[int, int], kind: int | None) -> Rows:
        amounts = [_in_knapsack(instance, each, kind) for _, each in figures]
        return [
            [
                *_identity(item, instance.item_names),
                Numeral(count),
                *("" if each is None else numeral(each[item]) for each in amounts),
                *(cells[item] for _, cells in others),
            ]
            for item, count in copies.items()
        ]

    joined = loads(result)
    contents = {load.places[0]: item_cells(load.copies, load.type) for load in joined}
    for place, load in by_place(joined):
        home = _home(instance, place, load)
        rows += [home + cells for cells in contents[load.places[0]]]
    nowhere = [""] * columns.index("item")
    return rows + [nowhere + cells for cells in item_cells(left_out(result), None)]


def knapsack_rows(result: Result, *, money: bool = True) -> Rows:
    """A header, and the totals of each knapsack. After `pack`, only of those that are used."""
    instance, resources = result.instance, exact_resources(result.instance)[1:]
    header = ["number", "name", *["type"] * (instance.counts is not None), "load", "capacity"]
    header += [f"{each.name}{part}" for each in resources for part in ("", " capacity")]
    header += ["items", "cardinality", "free" if result.from_pack else "profit", "cost"]
    joined = [load for load in loads(result) if load.copies or not result.from_pack]
    cells = {}
    for load in joined:
        figures = [*(part for use in load.uses for part in use), load.size, load.cardinality]
        figures += [load.free if result.from_pack else load.profit, load.cost]
        cells[load.places[0]] = ["" if each is None else numeral(each) for each in figures]
    rows = (_home(instance, at, load) + cells[load.places[0]] for at, load in by_place(joined))
    hidden = 0 if money else 1 if result.from_pack else 2
    return [row[: len(row) - hidden] for row in (header, *rows)]


def summary_rows(name: str, result: Result, *, money: bool = True) -> Rows:
    if not money:
        return [["instance", name], ["status", str(result.status)]]
    figures = worth(result)
    value, bound = ("cost", "lower bound") if result.from_pack else ("objective", "bound")
    rows = [
        ["result", verdict(result)],
        ["instance", name],
        ["status", str(result.status)],
        [value, shown(result, figures.objective)],
        [bound, shown(result, figures.bound)],
        ["seconds", numeral(round(result.seconds, 3))],
        ["method", result.method],
    ]
    if figures.penalty:
        rows.append(["penalty", numeral(figures.penalty)])
    if result.share is not None:
        rows.append(["share", numeral(result.share)])
        rows.append(["share proven", "yes" if result.share_proven else "no"])
    reached = {goal: (each["value"], each["proven"]) for goal, each in result.goals.items()}
    reached.pop("balance", None)
    reached |= {} if result.moves is None else {"moves": (result.moves, result.moves_proven)}
    reached |= {"missing": (len(result.missing), result.missing_proven)} if result.missing else {}
    for title, (figure, is_proven) in reached.items():
        rows += [[title, numeral(figure)], [f"{title} proven", "yes" if is_proven else "no"]]
    return rows


def _figures(result: Result) -> list[tuple[str, Amounts]]:
    """The role and the numbers of each column about one copy. `pack` has no profits."""
    figures = [(each.name, each.weights) for each in exact_resources(result.instance)]
    if not result.from_pack:
        figures.insert(1, ("profit", exact(result.instance, "profits")))
    return figures


def _in_knapsack(instance: Instance, amounts: Amounts, kind: int | None) -> Amounts | None:
    """A matrix has no number for an item that is in no knapsack."""
    if kind is None:
        return amounts if len(amounts) == instance.num_items else None
    return row_of(amounts, instance.num_items, kind)


def other_columns(items: Table, instance: Instance) -> Iterator[tuple[str, "_Typed"]]:
    """Those that the plan does not repeat as they stand, so also those that were converted."""
    roles = ["profit", *(each.name for each in exact_resources(instance))]
    shown = {items.positions.get(role) for role in ("name", *roles) if role not in items.titles}
    converted = {items.positions[role] for role in items.titles}
    for position in range(max(map(len, [items.header, *items.rows]))):
        title = items.header[position] if position < len(items.header) else ""
        cells = [] if position in shown else items.cells_at(position)
        if any(cells) or (title and cells):
            title = f"input {title}" if position in converted else title
            yield title, _Typed(cells, items.grid.delimiter)


@dataclass(frozen=True)
class _Typed:
    """The cells of a column, of which text that is plainly a number becomes one when it is read."""

    cells: list[str]
    delimiter: str | None

    def __getitem__(self, item: int) -> str:
        cell = self.cells[item]
        is_number = _WHOLE.fullmatch(cell) or (self.delimiter == "," and _DECIMAL.fullmatch(cell))
        return Numeral(cell) if self.delimiter and is_number else cell


def _home(instance: Instance, place: int, load: Load) -> list[str]:
    number, name = _identity(load.type, instance.knapsack_names)
    return [number, name] if instance.counts is None else [Numeral(place), name, number]


def _identity(number: int, names: tuple[str, ...] | None) -> list[str]:
    return [Numeral(number), names[number] if names else ""]
