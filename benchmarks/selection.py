"""An instance with its items or knapsacks dropped, repeated or put in another order."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .data import Data, is_matrix


def with_items(data: Data, items: Sequence[int]) -> Data:
    """These items, in this order. A list keeps only the last of an item that is repeated."""
    places = {old: new for new, old in enumerate(items)}
    changes = _taken(
        data, ("quantities", "required", "allowed", "categories", "min_quantities"), items
    )
    changes |= {name: _columns(getattr(data, name), items) for name in ("profits", "weights")}
    for name in ("conflicts", "together"):
        if lists := getattr(data, name):
            changes[name] = [[places[item] for item in each if item in places] for each in lists]
    rule = data.rule
    if rule:
        changes["rule"] = replace(rule, **_taken(rule, ("volumes", "barred", "colours"), items))
    if data.penalty:
        changes["penalty"] = replace(data.penalty, families=_at(data.penalty.families, items))
    changes["cuts"] = data.cuts and [(_at(row, items), limit) for row, limit in data.cuts]
    changes["resources"] = data.resources and {
        name: each | {"weights": _columns(each["weights"], items)}
        for name, each in data.resources.items()
    }
    return replace(data, **changes | _of_rules(data, "labels", "items", items))


def with_knapsacks(data: Data, knapsacks: Sequence[int]) -> Data:
    """These knapsacks or types, in this order."""

    def renumbered(lists: list[Any]) -> list[Any]:
        return [
            each and [new for new, old in enumerate(knapsacks) if old in each] for each in lists
        ]

    changes = _taken(
        data, ("capacities", "costs", "cardinalities", "counts", "min_loads"), knapsacks
    )
    if isinstance(data.spacing, list):
        changes["spacing"] = _at(data.spacing, knapsacks)
    changes |= {name: _rows(getattr(data, name), knapsacks) for name in ("profits", "weights")}
    if data.allowed:
        changes["allowed"] = renumbered(data.allowed)
    rule = data.rule
    if rule:
        barred = rule.barred and renumbered(rule.barred)
        changes["rule"] = replace(rule, barred=barred, **_taken(rule, ("rooms",), knapsacks))
    if data.penalty:
        changes["penalty"] = replace(data.penalty, minimums=_at(data.penalty.minimums, knapsacks))
    changes["resources"] = data.resources and {
        name: {
            part: (_rows if part == "weights" else _at)(values, knapsacks)
            for part, values in each.items()
        }
        for name, each in data.resources.items()
    }
    return replace(data, **changes | _of_rules(data, "limits", "knapsacks", knapsacks))


def _of_rules(data: Data, column: str, terms: str, kept: Sequence[int]) -> dict[str, Any]:
    """The classes with this column of theirs cut down, and the conditions with these terms."""

    def renumbered(pairs: list[list[int]]) -> list[list[int]]:
        return [[new, it] for new, old in enumerate(kept) for at, it in pairs if at == old]

    classes = {
        name: each | ({column: _at(each[column], kept)} if column in each else {})
        for name, each in (data.classes or {}).items()
    }
    conditions = [each | {terms: renumbered(each.get(terms, []))} for each in data.conditions or ()]
    return {"classes": classes or None, "conditions": conditions or None}


def _at(values: list[Any], indices: Sequence[int]) -> list[Any]:
    return [values[index] for index in indices]


def _taken(owner: Any, fields: Sequence[str], indices: Sequence[int]) -> dict[str, Any]:
    return {name: _at(column, indices) for name in fields if (column := getattr(owner, name))}


def _columns(values: list[Any], items: Sequence[int]) -> list[Any]:
    """Of a column or a matrix about the items."""
    return (
        [_at(row, items) for row in values] if is_matrix(values) and items else _at(values, items)
    )


def _rows(values: list[Any], knapsacks: Sequence[int]) -> list[Any]:
    """Of a matrix. A column stays as it is, and a row stands in for a matrix without any."""
    return _at(values, knapsacks) or values[0] if is_matrix(values) else values
