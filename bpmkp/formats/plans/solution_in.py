"""Reading a solution: ours, one edited by hand, or another solver's."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from bpmkp.common.errors import InputError
from bpmkp.formats.json_text import parse_json
from bpmkp.formats.numerals import quoted
from bpmkp.formats.plans.labels import gone_note
from bpmkp.formats.plans.register import Gone, whole_number
from bpmkp.formats.plans.solution_out import FORMAT_VERSION, PLAIN_VERSION, VERSION_KEY
from bpmkp.formats.plans.table_in import layouts, plan_table, read_plan
from bpmkp.formats.source import Source
from bpmkp.formats.tables.table import read_grids
from bpmkp.instance.amounts import parse_amounts
from bpmkp.instance.instance import Instance
from bpmkp.instance.origin import origin_of

_CLAIMS = ("objective", "cost", "penalty", "move_costs")


@dataclass(frozen=True)
class Solution:
    """A plan as its file gives it, for `verify` to judge, and the figures that the file claims."""

    knapsacks: Any
    types: Any = None
    objective: Fraction | None = None
    cost: Fraction | None = None
    penalty: Fraction | None = None
    move_costs: Fraction | None = None
    item_names: Any = None
    knapsack_names: Any = None
    """The file's positions go by these names, if it has any."""


def read_earlier(source: Source, instance: Instance) -> dict[str, Any]:
    """A plan that may be outdated, as `previous` takes it, with `notes` on what is gone."""
    gone: list[Gone] = []
    solution = read_solution(source, instance, origin_of(instance).headers, gone)
    notes = [
        gone_note(noun, names)
        for noun in ("item", "knapsack")
        if (names := list(dict.fromkeys(each.name for each in gone if each.noun == noun)))
    ]
    if _is_json(source) and instance.item_names and solution.item_names is None:
        notes.append("the earlier plan has no names, so its items are matched by their positions")
    fields = "knapsacks", "types", "item_names", "knapsack_names"
    return {field: getattr(solution, field) for field in fields} | {"notes": notes}


def _is_json(source: Source) -> bool:
    return not source.is_workbook and (
        source.extension == "json" or source.text.lstrip()[0] in "[{"
    )


def read_solution(
    source: Source,
    instance: Instance,
    headers: Mapping[str, str] | None = None,
    gone: list[Gone] | None = None,
) -> Solution:
    """`headers` are the input's own for the columns "item name", "knapsack name" and "copies"."""
    if _is_json(source):
        return _from_json(source, instance)
    headers = headers or {}
    for layout in layouts(instance, headers):
        grids = read_grids(source, layout)
        for row in (row for grid in grids if grid.sheet == "summary" for row in grid.rows):
            if row[:1] == [VERSION_KEY]:
                _check_version(source, row[-1])
        for grid in grids:
            if (table := plan_table(grid, layout)) is not None:
                return Solution(*read_plan(table, instance, gone))
    own = [quoted(headers[key]) for key in ("knapsack name", "item name") if key in headers]
    others = f", or {' and '.join(own)}" if len(set(own)) == 2 else ""
    raise source.error(f"is no plan: it needs the columns 'knapsack' and 'item'{others}")


def _check_version(source: Source, version: object) -> None:
    if whole_number(str(version)) not in range(1, FORMAT_VERSION + 1):
        raise source.error(f"has the format version {quoted(str(version))}; upgrade bpmkp")


def _from_json(source: Source, instance: Instance) -> Solution:
    content = parse_json(source)
    if isinstance(content, list):
        return Solution(_with_integers(content))
    if not isinstance(content, dict) or "knapsacks" not in content:
        raise source.error("is no solution: it needs 'knapsacks', a list of items for each")
    _check_version(source, content.get(VERSION_KEY, FORMAT_VERSION))
    knapsacks, types = _with_integers(content["knapsacks"]), _with_integers(content.get("types"))
    # The first version listed every knapsack of the instance, and so did a line of its `--json`.
    is_plain = content.get(VERSION_KEY) == PLAIN_VERSION or "status" in content
    is_whole = isinstance(knapsacks, list) and len(knapsacks) == instance.num_knapsacks
    if types is None and is_plain and is_whole:
        types = list(range(instance.num_knapsacks))
    claims = (_claim(source, content, key) for key in _CLAIMS)
    names = {key: content.get(key) for key in ("item_names", "knapsack_names")}
    return Solution(knapsacks, types, *claims, **names)


def _claim(source: Source, content: dict[str, Any], key: str) -> Fraction | None:
    try:
        return None if content.get(key) is None else parse_amounts(key, [content[key]])[0]
    except InputError:
        raise source.error(f"the {key} is not a number; correct it, or remove it") from None


def _with_integers(value: Any) -> Any:
    """Some programs write item 2 as 2.0."""
    if isinstance(value, list):
        return list(map(_with_integers, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
