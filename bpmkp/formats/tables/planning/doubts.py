"""What may be wrong with columns that were matched: refusals, and warnings of what was assumed."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from bpmkp.common.errors import InputError
from bpmkp.formats.numerals import numeral, quoted
from bpmkp.formats.tables.columns import Column, are_decimal
from bpmkp.formats.tables.notation import has_short_clocks
from bpmkp.formats.tables.planning.pairing import Resource
from bpmkp.formats.tables.planning.survey import Survey, is_unlimited
from bpmkp.formats.tables.planning.unused import flag
from bpmkp.formats.tables.units import MONEY, Unit

Warn = Callable[[str], None]
Surveys = tuple[Survey | None, Survey | None]


def check_resource(
    resource: Resource, surveys: Surveys, columns: tuple[Column, Column], warn: Warn
) -> None:
    use, limit = columns
    ours, theirs = _per(surveys[0], resource.use), _per(surveys[1], resource.limit)
    is_period = theirs is not None and theirs.kind == "time" and ours is None
    if ours != theirs and not is_period and (theirs or limit.unit):
        rate, other = (use, limit) if ours else (limit, use)
        raise InputError(
            f"{rate.cells.name}: is per {ours or theirs}, but {other.cells.name} is not; "
            "convert one of them"
        )
    if surveys[1] is None:
        warn_of_no_unit(use, limit, warn)
    else:
        _warn_of_multiples(use, limit, warn)
    for column in columns if use.unit != limit.unit and use.unit and limit.unit else ():
        if column.bare_cell:
            place = column.cells.place(column.cells.texts.index(column.bare_cell))
            warn(f"{place}: has no unit, and is taken to be in {column.stated}, like other cells")
    remarks = resource.pair.use.heading.remark, resource.pair.limit.heading.remark
    for column, other, remark in ((use, limit, remarks[0]), (limit, use, remarks[1])):
        if remark and remarks[0] != remarks[1] and (other.unit or all(remarks)) and not column.unit:
            cause = f"{quoted(' '.join(remark))} is no known unit"
            warn(f"{column.cells.name}: {cause}, so its numbers are taken as they stand")
    times = [column for column in columns if column.unit and column.unit.kind == "time"]
    clocks = [c for c in times if c.cells.unit is None and has_short_clocks(c.cells.texts)]
    if len(clocks) == 1:
        warn(
            f"{clocks[0].cells.name}: 1:30 is read as 90 minutes; for 90 seconds, write 0:01:30 "
            "or put (mm:ss) into the header"
        )


def warn_of_no_unit(bare: Column, other: Column, warn: Warn) -> None:
    if other.unit and not bare.unit:
        assumed = f"is taken to be in {other.unit}, like {other.cells.name}"
        warn(f"{bare.cells.name}: has no unit, and {assumed}")


def check_costs(
    resources: Sequence[Resource],
    surveys: Surveys,
    columns: tuple[Column | None, Column],
    warn: Warn,
) -> None:
    """A knapsack costs the same whatever it holds, so a rate is no cost, but for one per period."""
    profit, cost = columns
    ours, theirs = _per(surveys[0], "profit"), _per(surveys[1], "cost")
    is_timed = any(resource.pair.kind == "time" for resource in resources)
    if theirs and (
        theirs.kind != "time"
        or (is_timed and theirs.family == "time")
        or ours not in (None, theirs)
    ):
        raise InputError(
            f"{cost.cells.name}: is per {theirs}; give what a knapsack costs as a whole"
            + (f" or per {ours}" if ours else "")
            + ", or leave costs out with --column cost="
        )
    if profit is not None:
        _warn_of_multiples(profit, cost, warn)
        if ours != theirs:
            rate = profit if ours else cost
            warn(f"{rate.cells.name}: is per {ours or theirs}, and all money is taken to be so")


def check_amounts(items: Survey, role: str, use: Column, limit: Column) -> None:
    """Of a further resource, where an item may have a blank."""
    for column in (use, limit):
        for index in np.flatnonzero(np.asarray(column.values, dtype=np.float64) < 0)[:1].tolist():
            raise InputError(f"{column.cells.place(index)}: the {role} must not be negative")
    cells = items.table.cells(role)
    distinct = [cell for cell in set(cells) if not cell[-1:].isdigit()]
    for cell in filter(is_unlimited, distinct):
        raise items.table.error(role, cells.index(cell), f"{quoted(cell)} is not a number")
    if "" in distinct:
        title, row = quoted(items.table.title(role)), items.table.numbers[cells.index("")]
        items.warn(f"the column {title} has empty cells, first in row {row}; they count as 0")


def check_profits(items: Survey, *, has_costs: bool) -> None:
    """Warn of profits that are missing, guessed or mere shares."""
    if "profit" not in items.table:
        if "profit" not in items.declined:
            _warn_of_no_profits(items, has_costs)
        return
    heading = items.heading("profit")
    if heading.unit and heading.unit.kind == "share":
        items.warn(
            f"the column {quoted(heading.title)} holds shares, which are added up as profits"
        )
    if not heading.role("profit") and "profit" not in items.declined:
        items.warn(
            f"the column {quoted(heading.title)} is taken for the profit; confirm that with "
            f"{flag('column', f'profit={heading.title}')}, or fill by weight with --column profit="
        )


def warn_of_hidden_rows(survey: Survey) -> None:
    table = survey.table
    hidden = (
        [number for number in table.numbers if number in table.grid.hidden]
        if table.grid.hidden
        else []
    )
    if hidden:
        rows = (
            f"row {hidden[0]} is"
            if len(hidden) == 1
            else f"{len(hidden):,} rows from row {hidden[0]} on are"
        )
        survey.warn(
            f"{rows} hidden or filtered out, and used like the others; delete what is not meant"
        )


def conversion(theirs: Column, ours: Column, ratio: Fraction) -> str:
    """Like "1 t = 1000 kg"."""
    unit = theirs.unit or ours.stated
    if are_decimal([1 / ratio]) and (ratio < 1 or not are_decimal([ratio])):
        return f"1 {ours.unit} = {numeral(1 / ratio)} {unit}"
    return f"1 {unit} = {numeral(ratio)} {ours.unit}" if are_decimal([ratio]) else f"in {ours.unit}"


def _warn_of_no_profits(items: Survey, has_costs: bool) -> None:
    cause = "there is no profit column, so the knapsacks are filled by weight"
    cure = "name one with --column profit=HEADER"
    if has_costs:
        cause += ", and their costs are taken off that weight"
        cure = f"to pack everything at the least cost, run `bpmkp pack`, or {cure}"
    items.warn(f"{cause}; {cure}")


def _per(survey: Survey | None, role: str) -> Unit | None:
    """What a column is still a rate of."""
    if (
        survey is None
        or role not in survey.table
        or survey.remarks.get(role, "").startswith("times")
    ):
        return None
    per = survey.per(survey.table.positions[role])
    return None if per and per.kind == "pallets" and survey.table.layout.key == "weight" else per


def _warn_of_multiples(first: Column, second: Column, warn: Warn) -> None:
    for scaled, bare in ((first, second), (second, first)):
        unit = scaled.unit
        if unit and unit.kind == MONEY and unit.size != 1:
            warn_of_no_unit(bare, scaled, warn)
