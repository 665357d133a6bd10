"""Rows that add up the others, and would be packed if they were taken for items."""

import math
import re
from collections.abc import Sequence

import numpy as np

from bpmkp.formats.notation import Column
from bpmkp.formats.table import Table
from bpmkp.model.errors import InputError
from bpmkp.model.limits import MAX_TOTAL

_LABEL = re.compile(
    r"(?:grand |sub-?)?(?:totals?|totale|totaal|totalt|sum|summe|somme|suma|gesamt(?:summe)?)"
    r"(?: weight| items| \(.*\))? ?:?|итого|合計|合计",
    re.IGNORECASE,
)


def labelled_totals(table: Table, name: str) -> list[int]:
    """The rows whose name or first cell is a word like "Total"."""
    columns = [table.cells(name)] + ([] if table.positions.get(name) == 0 else [table.cells_at(0)])
    return sorted(
        {i for cells in columns for i, cell in enumerate(cells) if _LABEL.fullmatch(cell)}
    )


def unlabelled_total(table: Table, name: str, columns: Sequence[Column]) -> list[int]:
    """The last row, if it is the sum of the others and that is unlikely to be chance."""
    sums = 0
    for column in columns:
        values = np.array(column.values, dtype=np.float64)
        if len(values) > 2 and np.abs(values).max() <= MAX_TOTAL:
            above = values[:-1]
            if np.count_nonzero(above) > 1 and math.isclose(above.sum(), values[-1]):
                sums += 1
    if not sums:
        return []
    names = table.cells(name)
    stands_out = not names[-1] and all(names[:-1])
    is_odd = sums == len(columns) and sums * (len(names) - 1) >= 5
    says_so = _LABEL.match(names[-1])
    return [len(names) - 1] if stands_out or is_odd or says_so else []


def drop_totals(table: Table, rows: list[int], totals: str | None) -> bool:
    """Do as the user chose with these rows, and say whether any were dropped."""
    if not rows or totals == "keep":
        return False
    if totals is None:
        raise InputError(
            f"{table.row_name(rows[0])}: looks like a total of other rows; "
            "leave it out with --totals skip, or use it with --totals keep"
        )
    table.keep(sorted(set(range(len(table.rows))) - set(rows)))
    return True
