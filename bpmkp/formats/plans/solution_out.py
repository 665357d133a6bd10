"""A result as JSON, as a delimited table or as a workbook."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from bpmkp.formats.numerals import Numeral, numeral
from bpmkp.formats.plans.verdict import worth
from bpmkp.search.result import Result, has_plan, runs_of

if TYPE_CHECKING:
    from bpmkp.formats.tables.table import Table

FORMATS = ("json", "csv", "tsv", "xlsx")
FORMAT_VERSION = 3
"""Raise the format's version only for a change that an older release would misread."""
TYPED_VERSION = 2
"""This is the version of any other plan that is complete, and pays for no moves."""
PLAIN_VERSION = 1
"""A plan has this version if it lists the instance's own knapsacks, and is worth its profits less
its costs."""
VERSION_KEY = "format_version"


class _Encoded(str):
    """A value that is JSON already."""


def json_line(name: str, result: Result, *, components: bool = False) -> str:
    accounts = {"components": result.components} if components else {}
    return json_object(_json_fields(name, result) | accounts)


def json_object(fields: Mapping[str, Any]) -> str:
    """On one line. A `Numeral` becomes a number with all its digits."""
    verbatim = (Numeral, _Encoded)
    pairs = (
        f"{json.dumps(key)}: {value if isinstance(value, verbatim) else json.dumps(value)}"
        for key, value in fields.items()
    )
    return "{" + ", ".join(pairs) + "}"


def solution_bytes(
    format: str, name: str, result: Result, items: "Table | None", *, money: bool = True
) -> bytes:
    """The content of a solution file. `items` supplies the user's other columns.

    Without `money`, a table has no profits and costs.
    """
    if format == "json":
        fields = {VERSION_KEY: _version(result), **_json_fields(name, result)}
        for key in ("item_names", "knapsack_names"):  # by which a later plan finds them again
            fields |= {key: names} if (names := getattr(result.instance, key)) else {}
        return (json_object(fields) + "\n").encode()
    from bpmkp.formats.plans.table_out import knapsack_rows, plan_rows, summary_rows
    from bpmkp.formats.tables.delimited import delimited_bytes

    plan = plan_rows(result, items, money=money)
    if format != "xlsx":
        return delimited_bytes(plan, "," if format == "csv" else "\t")
    from bpmkp.formats.plans.workbook_out import workbook_bytes

    summary = [*summary_rows(name, result, money=money), [VERSION_KEY, Numeral(_version(result))]]
    return workbook_bytes(
        {"plan": plan, "knapsacks": knapsack_rows(result, money=money), "summary": summary}
    )


def _version(result: Result) -> int:
    """The lowest that holds the plan, so that an older release reads all that it can."""
    if result._move_costs or result.missing:
        return FORMAT_VERSION
    is_plain = result.instance.counts is None and not result.from_pack and not worth(result).penalty
    return PLAIN_VERSION if is_plain else TYPED_VERSION


def _json_fields(name: str, result: Result) -> dict[str, Any]:
    figures = worth(result)._asdict()
    if not figures["penalty"]:
        del figures["penalty"]
    exact = {key: None if value is None else numeral(value) for key, value in figures.items()}
    return {"instance": name, **result._fields(*_plan_json(result)), **exact}


def _plan_json(result: Result) -> tuple[_Encoded | None, _Encoded | None]:
    """The keys `knapsacks` and `types` as finished text, in which a run is quick to repeat."""
    if not has_plan(result):
        return None, None
    knapsacks = "".join(f"{items}, " * times for _, items, times in runs_of(result))
    types = "".join(f"{kind}, " * times for kind, _, times in runs_of(result))
    return _Encoded(f"[{knapsacks[:-2]}]"), _Encoded(f"[{types[:-2]}]")
