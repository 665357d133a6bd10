"""Columns that are read and converted, as the keys of an instance."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bpmkp.common.arrays import Mask
from bpmkp.formats.fields import Field, Fields
from bpmkp.formats.tables.columns import Column
from bpmkp.formats.tables.planning.labels import flags_at
from bpmkp.formats.tables.planning.survey import BLANKS, flag_of, is_unlimited
from bpmkp.formats.tables.table import Table
from bpmkp.instance.instance import NO_LIMIT

Columns = Mapping[str, Column]
"""The columns are by their roles."""

_NUMBERS = {
    "weight": "weights",
    "profit": "profits",
    "quantity": "quantities",
    "capacity": "capacities",
    "cost": "costs",
    "cardinality": "cardinalities",
}
_NAMES = {"name": "item_names", "knapsack-name": "knapsack_names"}


def item_keys(table: Table, columns: Columns) -> Fields:
    """Without profits, an item is worth its weight."""
    fields = _numbers_and_names(table, columns)
    fields.setdefault("profits", fields["weights"])
    if "required" in table:
        fields["required"] = table.field("required", _flags(table, "required", blank=False))
    return fields


def knapsack_keys(table: Table, columns: Columns) -> Fields:
    """They have `counts` only if there is not just one of each."""
    fields = _numbers_and_names(table, columns)
    stated = columns["count"].values if "count" in table else [1] * len(table.rows)
    is_available = _flags(table, "available", blank=_blank_is_available(table))
    counts = [
        (None if count == NO_LIMIT else count) if flag else 0
        for count, flag in zip(stated, is_available, strict=True)
    ]
    if any(count != 1 for count in counts):
        fields["counts"] = table.field("count" if "count" in table else "available", counts)
    return fields


def resource_keys(names: Sequence[str], uses: Columns, limits: Columns, knapsacks: Table) -> Fields:
    resources: dict[str, Any] = {}
    for name in names:
        pairs = zip(knapsacks.cells(name), limits[name].values, strict=True)
        capacities = [None if c in BLANKS or is_unlimited(c) else limit for c, limit in pairs]
        resources[name] = {"weights": uses[name].values, "capacities": capacities}
    return {"resources": Field(resources, "resources[{}]".format)} if resources else {}


def _numbers_and_names(table: Table, columns: Columns) -> Fields:
    numbers = {
        key: table.field(role if role in table else "capacity", columns[role].values)
        for role, key in _NUMBERS.items()
        if role in columns
    }
    return numbers | {k: table.field(r, table.cells(r)) for r, k in _NAMES.items() if r in table}


def _blank_is_available(table: Table) -> bool:
    """Where only the available ones are marked, a blank is a no."""
    flags = set(map(flag_of, set(table.cells("available"))))
    return False in flags or True not in flags


def _flags(table: Table, role: str, *, blank: bool) -> Mask:
    if role not in table:
        return np.full(len(table.rows), blank)
    return flags_at(table, table.positions[role], blank=blank)
