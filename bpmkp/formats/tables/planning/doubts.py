"""What may be wrong with columns that were matched: refusals, and warnings of what was assumed."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from bpmkp.formats.notes import Cure, Note, adding, doubt, refusal
from bpmkp.formats.numerals import numeral, quoted
from bpmkp.formats.tables.columns import Column, are_decimal
from bpmkp.formats.tables.notation import has_short_clocks
from bpmkp.formats.tables.planning.pairing import Resource
from bpmkp.formats.tables.planning.survey import Survey, is_unlimited
from bpmkp.formats.tables.units import MONEY, Unit

Warn = Callable[[Note], None]
Surveys = tuple[Survey | None, Survey | None]


def check_resource(
    resource: Resource, surveys: Surveys, columns: tuple[Column, Column], warn: Warn
) -> None:
    use, limit = columns
    ours, theirs = _per(surveys[0], resource.use), _per(surveys[1], resource.limit)
    is_period = theirs is not None and theirs.kind == "time" and ours is None
    if ours != theirs and not is_period and (theirs or limit.unit):
        rate, other = (use, limit) if ours else (limit, use)
        raise refusal(
            rate.cells.name,
            f"is per {ours or theirs}, but {other.cells.name} is not; convert one of them",
        )
    if surveys[1] is None:
        warn_of_no_unit(use, limit, warn)
    else:
        _warn_of_multiples(use, limit, warn)
    for column in columns if use.unit != limit.unit and use.unit and limit.unit else ():
        if column.bare_cell:
            cause = f"has no unit, and is taken to be in {column.stated}, like other cells"
            warn(doubt(column.cells.place_of(column.bare_cell), cause))
    times = [column for column in columns if column.unit and column.unit.kind == "time"]
    clocks = [c for c in times if c.cells.unit is None and has_short_clocks(c.cells.texts)]
    if len(clocks) == 1:
        cure = Cure("for 90 seconds, write 0:01:30 or put (mm:ss) into the header")
        warn(doubt(clocks[0].cells.name, "1:30 is read as 90 minutes", cure))


def warn_of_no_unit(bare: Column, other: Column, warn: Warn) -> None:
    if other.unit and not bare.unit:
        cause = f"has no unit, and is taken to be in {other.unit}, like {other.cells.name}"
        warn(doubt(bare.cells.name, cause))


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
        raise refusal(
            cost.cells.name,
            f"is per {theirs}",
            Cure("give what a knapsack costs as a whole" + (f" or per {ours}" if ours else "")),
            adding("to leave costs out", "column", "cost="),
        )
    if surveys[1]:
        _warn_of_blank_costs(surveys[1])
    if profit is not None:
        _warn_of_multiples(profit, cost, warn)
        if ours != theirs:
            rate = profit if ours else cost
            warn(
                doubt(rate.cells.name, f"is per {ours or theirs}, and all money is taken to be so")
            )


def check_amounts(items: Survey, role: str, use: Column, limit: Column) -> None:
    """Of a further resource, where an item may have a blank."""
    for column in (use, limit):
        for index in np.flatnonzero(np.asarray(column.values, dtype=np.float64) < 0)[:1].tolist():
            raise refusal(column.cells.place(index), f"the {role} must not be negative")
    cells = items.table.cells(role)
    distinct = [cell for cell in set(cells) if not cell[-1:].isdigit()]
    for cell in filter(is_unlimited, distinct):
        raise items.table.error(role, cells.index(cell), f"{quoted(cell)} is not a number")
    if "" in distinct:
        at, index = items.table.positions[role], cells.index("")
        cause = f"{items.called(at)} has empty cells, first in row {items.table.numbers[index]}"
        items.warn(at, f"{cause}, and they count as 0", index=index)


def check_profits(items: Survey, *, has_costs: bool) -> None:
    """Warn of profits that are missing, guessed or mere shares."""
    if "profit" not in items.table:
        if "profit" not in items.declined:
            _warn_of_no_profits(items, has_costs)
        return
    heading, at = items.heading("profit"), items.table.positions["profit"]
    if heading.unit and heading.unit.kind == "share":
        items.warn(at, f"{items.called(at)} holds shares, which are added up as profits")
    if not heading.role("profit") and "profit" not in items.declined:
        cures = (
            adding("to confirm that", "column", f"profit={items.table.handle(at)}"),
            adding("to fill by weight", "column", "profit="),
        )
        cause = f"{items.called(at)} is taken for the profit"
        items.note(Note(items.table.place_at(at), cause, cures))


def warn_of_other_loss(loss: Column, weight: Resource, resources: int, warn: Warn) -> None:
    """Warn of a spacing or a trim without a unit, where it is not evident what it is lost from."""
    if loss.unit is None and resources > 1 and weight.pair.kind != "length":
        cause = f"has no unit, and is lost from {quoted(weight.pair.use.heading.title)}"
        warn(doubt(loss.cells.name, cause, Cure("give it the unit of what it is lost from")))


def conversion(theirs: Column, ours: Column, ratio: Fraction) -> str:
    """Like "1 t = 1000 kg"."""
    unit = theirs.unit or ours.stated
    if are_decimal([1 / ratio]) and (ratio < 1 or not are_decimal([ratio])):
        return f"1 {ours.unit} = {numeral(1 / ratio)} {unit}"
    return f"1 {unit} = {numeral(ratio)} {ours.unit}" if are_decimal([ratio]) else f"in {ours.unit}"


def _warn_of_blank_costs(knapsacks: Survey) -> None:
    cells = knapsacks.table.cells("cost")
    if "" in cells and "cost" in knapsacks.table:
        cure = (
            Cure("give its cost, or 0")
            if any(cells)
            else adding("if there are none", "column", "cost=")
        )
        at = knapsacks.table.positions["cost"]
        knapsacks.warn(at, "is empty, so that knapsack is free", cure, index=cells.index(""))


def _warn_of_no_profits(items: Survey, has_costs: bool) -> None:
    cause = "there is no profit column, so the knapsacks are filled by weight"
    cures = [
        Cure("name one with --column profit=HEADER"),
        adding("if that is right", "column", "profit="),
    ]
    if has_costs:
        cause += ", and their costs are taken off that weight"
        cures.insert(0, Cure("to pack everything at the least cost, run `bpmkp pack`"))
    items.note(Note(items.table.grid.place, cause, tuple(cures)))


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
