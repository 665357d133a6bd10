"""Rows that add up the others, and would be packed if they were taken for items."""

import re
from collections.abc import Sequence

import numpy as np

from bpmkp.common.limits import MAX_TOTAL
from bpmkp.formats.notes import adding, refusal
from bpmkp.formats.tables.columns import Column
from bpmkp.formats.tables.table import Table

_CONVINCING_SUMMANDS = 5  # with fewer, as in 1, 2, 3, a sum is often chance
_LABEL = re.compile(
    r"(?:grand |sub-?)?(?:totals?|totale|totaal|totalt|sum|summe|somme|suma|soma"
    r"|(?:ins)?gesamt(?:summe)?)"
    r"(?: weight| items| \(.*\))? ?:?|итого|合計|合计",
    re.IGNORECASE,
)
_LABELLED_LINE = re.compile(rf"\n(?:{_LABEL.pattern})", re.IGNORECASE)


def labelled_totals(table: Table, name: str) -> list[int]:
    """The rows whose name or first cell is a word like "Total"."""
    columns = [table.cells(name)] + ([] if table.positions.get(name) == 0 else [table.cells_at(0)])
    suspects = [cells for cells in columns if _LABELLED_LINE.search("\n" + "\n".join(cells))]
    return sorted(
        {at for cells in suspects for at, cell in enumerate(cells) if _LABEL.fullmatch(cell)}
    )


def unlabelled_total(table: Table, name: str, columns: Sequence[Column]) -> list[int]:
    """The last row, if it sums up the others and that is unlikely to be chance."""
    names = table.cells(name)
    last = len(names) - 1
    values = np.array([column.values for column in columns], dtype=np.float64)
    if last < 2 or not np.abs(values).max() <= MAX_TOTAL:
        return []
    sums = values[:, :last].sum(axis=1)
    is_sum = np.isclose(sums, values[:, last], rtol=1e-9, atol=0) & (sums != 0)
    by_numbers = is_sum.all() and len(columns) * last >= _CONVINCING_SUMMANDS
    by_name = is_sum.any() and _LABEL.match(names[last])
    # With quantities, a total is more than the column's sum.
    is_large = is_sum.any() or values[0, last] > sums[0]
    by_lack_of_name = is_large and not names[last] and all(names[:last])
    return [last] if by_numbers or by_name or by_lack_of_name else []


def drop_totals(table: Table, rows: list[int], totals: str | None) -> bool:
    """Do as the user chose with these rows, and say whether any were dropped."""
    if not rows or totals == "keep":
        return False
    if totals is None:
        raise refusal(
            table.row_name(rows[0]),
            "looks like a total of other rows",
            adding("to leave it out", "totals", "skip"),
            adding("to use it", "totals", "keep"),
        )
    table.leave_out(rows, "totals")
    return True
