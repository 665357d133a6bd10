"""A result as JSON, as a delimited table or as a workbook."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from bpmkp.formats.numerals import Numeral, numeral
from bpmkp.formats.plans.plan import left_out, loads, objective_and_bound, verdict
from bpmkp.formats.tables.delimited import delimited_bytes
from bpmkp.formats.tables.headers import Layout, split_header
from bpmkp.formats.tables.table import Table
from bpmkp.model.instance import exact
from bpmkp.model.result import Result

FORMATS = ("json", "csv", "tsv", "xlsx")
FORMAT_VERSION = 1
"""Raise it only for a change that an older release would misread."""
VERSION_KEY = "format_version"
PLAN_COLUMNS = ("knapsack", "knapsack name", "item", "item name", "copies")
PLAN = Layout({column: (column,) for column in PLAN_COLUMNS}, "knapsack")

Rows = list[list[str]]

# Text that loses nothing as a number in a sheet, unlike the postcode 01234.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,10}")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,8})\.[0-9]{0,5}[1-9]")


def json_line(name: str, result: Result) -> str:
    return json_object(_json_fields(name, result))


def json_object(fields: Mapping[str, Any]) -> str:
    """On one line. A `Numeral` becomes a number with all its digits."""
    pairs = (
        f"{json.dumps(key)}: {value if isinstance(value, Numeral) else json.dumps(value)}"
        for key, value in fields.items()
    )
    return "{" + ", ".join(pairs) + "}"


def solution_bytes(format: str, name: str, result: Result, items: Table | None) -> bytes:
    """The content of a solution file. `items` supplies the user's other columns."""
    if format == "json":
        fields = {VERSION_KEY: FORMAT_VERSION, **_json_fields(name, result)}
        return (json_object(fields) + "\n").encode()
    plan = _plan_rows(result, items)
    if format != "xlsx":
        return delimited_bytes(plan, "," if format == "csv" else "\t")
    from bpmkp.formats.plans.workbook_out import workbook_bytes

    return workbook_bytes(
        {"plan": plan, "knapsacks": _knapsack_rows(result), "summary": _summary_rows(name, result)}
    )


def _json_fields(name: str, result: Result) -> dict[str, Any]:
    objective, bound = objective_and_bound(result)
    return {"instance": name, **result.to_dict(), "objective": objective, "bound": bound}


def _plan_rows(result: Result, items: Table | None) -> Rows:
    """A row for each item in each knapsack, then one for each item that is left out."""
    instance = result.instance
    weights, profits = exact(instance, "weights"), exact(instance, "profits")
    titles = [items.title(key) if items and key in items else key for key in ("weight", "profit")]
    others = list(_other_columns(items)) if items else []
    titles += [title for title, _ in others]
    rows = [[*PLAN_COLUMNS, *(f"input {t}" if _is_plan_column(t) else t for t in titles)]]
    groups = [(load.knapsack, load.copies) for load in loads(result)]
    for knapsack, copies in [*groups, (None, left_out(result))]:
        home = ["", ""] if knapsack is None else _identity(knapsack, instance.knapsack_names)
        for item, count in copies.items():
            figures = [Numeral(count), numeral(weights[item]), numeral(profits[item])]
            own = [cells[item] for _, cells in others]
            rows.append([*home, *_identity(item, instance.item_names), *figures, *own])
    return rows


def _other_columns(items: Table) -> Iterator[tuple[str, list[str]]]:
    shown = {items.positions.get(column) for column in ("name", "weight", "profit")}
    has_points = items.grid.delimiter == ","
    for position in range(max(map(len, [items.header, *items.rows]))):
        title = items.header[position] if position < len(items.header) else ""
        cells = [] if position in shown else items.cells_at(position)
        if any(cells) or (title and cells):
            yield title, [_typed(c, has_points) if items.grid.delimiter else c for c in cells]


def _typed(cell: str, has_points: bool) -> str:
    is_number = _WHOLE.fullmatch(cell) or (has_points and _DECIMAL.fullmatch(cell))
    return Numeral(cell) if is_number else cell


def _is_plan_column(title: str) -> bool:
    return split_header(title)[0] in PLAN_COLUMNS


def _identity(number: int, names: tuple[str, ...] | None) -> list[str]:
    return [Numeral(number), names[number] if names else ""]


def _knapsack_rows(result: Result) -> Rows:
    rows = [["number", "name", "load", "capacity", "items", "cardinality", "profit", "cost"]]
    for load in loads(result):
        figures = (load.weight, load.capacity, load.count, load.cardinality, load.profit, load.cost)
        cells = ["" if figure is None else numeral(figure) for figure in figures]
        rows.append([*_identity(load.knapsack, result.instance.knapsack_names), *cells])
    return rows


def _summary_rows(name: str, result: Result) -> Rows:
    objective, bound = objective_and_bound(result)
    return [
        ["result", verdict(result)],
        ["instance", name],
        ["status", str(result.status)],
        ["objective", objective or ""],
        ["bound", bound or ""],
        ["seconds", numeral(round(result.seconds, 3))],
        ["method", result.method],
        [VERSION_KEY, Numeral(FORMAT_VERSION)],
    ]
