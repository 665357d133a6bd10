"""A table's numbers, for one copy of an item or for one knapsack."""

from collections.abc import Mapping
from fractions import Fraction

from bpmkp.formats.choices import Choices
from bpmkp.formats.notes import Cure, adding, refusal
from bpmkp.formats.numerals import Numeral
from bpmkp.formats.tables.columns import Column, are_decimal
from bpmkp.formats.tables.notation import read_numbers
from bpmkp.formats.tables.planning.heading import Fit
from bpmkp.formats.tables.planning.roles import is_distance
from bpmkp.formats.tables.planning.survey import Survey
from bpmkp.formats.tables.planning.totals import drop_totals, labelled_totals, unlabelled_total
from bpmkp.formats.tables.units import MONEY, Unit, known_unit
from bpmkp.instance.instance import NO_LIMIT

_ZERO, _ONE, _NO_LIMIT = Numeral(0), Numeral(1), Numeral(NO_LIMIT)
# What a blank cell, a dash or a word like "unlimited" stands for. Other columns must hold numbers.
# Accountants write 0 as a dash, so a dash is never taken for one copy or one knapsack.
_DEFAULTS = {
    "quantity": {"blank": _ONE},
    "count": {"blank": _ONE, "unlimited": _NO_LIMIT},
    "cost": {"blank": _ZERO, "dash": _ZERO},
    "cardinality": {"blank": _NO_LIMIT, "dash": _NO_LIMIT, "unlimited": _NO_LIMIT},
}
_GAPS = {"blank": _ZERO, "dash": _ZERO, "unlimited": _ZERO}
_SUMMED = ("weight", "profit", "capacity", "cost")
_COUNTS = ("quantity", "count", "cardinality")


def read_amounts(survey: Survey, kinds: Mapping[str, str], choices: Choices) -> dict[str, Column]:
    """The columns of numbers by role, without rows of totals. `kinds` has the measures' roles."""
    table = survey.table
    name = "name" if table.layout.key == "weight" else "knapsack-name"
    rated = [role for role in (*kinds, "profit") if role in table and survey.is_items]
    bases = {role: basis for role in rated if (basis := _basis(survey, role))}
    bases |= _basis_of_cost(survey, kinds)
    kinds = dict.fromkeys(bases.values(), "") | dict(kinds)
    labelled = drop_totals(table, labelled_totals(table, name), choices.totals)
    columns = _numbers(survey, kinds, choices.decimal)
    summed = [columns[role] for role in _SUMMED if role in columns]
    if not labelled and drop_totals(table, unlabelled_total(table, name, summed), choices.totals):
        columns = _numbers(survey, kinds, choices.decimal)
    for note in (note for column in columns.values() for note in column.notes):
        survey.note(note)
    for role in columns.keys() & _COUNTS:
        columns[role] = _counted(survey, role, columns[role])
    for role in (*kinds, "profit", "cost"):
        if role in columns:
            columns[role] = _for_one(survey, role, columns)
    for role, basis in bases.items():
        columns[role] = _times(survey, role, columns[role], columns[basis])
    return columns


def _numbers(survey: Survey, kinds: Mapping[str, str], decimal: str | None) -> dict[str, Column]:
    kinds = {**kinds, "profit": MONEY, "cost": MONEY} | dict.fromkeys(_COUNTS, "count")
    resources = kinds.keys() - {*_SUMMED, *_COUNTS}
    cells = {
        role: survey.cells(role, kind, _GAPS if role in resources else _DEFAULTS.get(role))
        for role, kind in kinds.items()
        if role in survey.table
    }
    return read_numbers(cells, decimal)


def _counted(survey: Survey, role: str, column: Column) -> Column:
    """Counts, which may be given in thousands."""
    unit, at = column.unit, survey.table.positions[role]
    if unit and column.is_mixed:
        raise refusal(column.cells.name, "holds amounts in several units; give counts")
    if unit and not unit.family:
        survey.remarks[role] = f"times {unit.size}"
        return column.holding(n if n == NO_LIMIT else n * unit.size for n in column.fractions())
    per = survey.per(at)
    if per or (unit and (unit.kind not in ("count", "pallets") or unit.size != 1)):
        what = f"per {per}" if per else f"in {unit}"
        cure = adding(f"if it is not the {role}", "column", f"{role}=")
        survey.warn(at, f"is {what}, but is read as a plain {role}", cure)
    return column


def _for_one(survey: Survey, role: str, columns: dict[str, Column]) -> Column:
    """A line's total, divided by the line's quantity."""
    column, heading = columns[role], survey.heading(role)
    counted = "quantity" if "quantity" in columns else "count"
    if "total" not in heading.tags or "each" in heading.tags or counted not in columns:
        return column
    counts = columns[counted].fractions()
    if counted == "count" and NO_LIMIT in counts:
        place = column.cells.place(counts.index(Fraction(NO_LIMIT)))
        raise refusal(
            place,
            "is a total, but the count is unlimited; "
            f"if it is the {role} of one knapsack, take the word for a total out of the header",
        )
    pairs = zip(column.fractions(), counts, strict=True)
    values = [total / count if count else total for total, count in pairs]
    if not are_decimal(values):
        index = next(at for at, value in enumerate(values) if not are_decimal([value]))
        raise refusal(
            column.cells.place(index),
            f"is a total that the {counted} does not divide",
            Cure(f"add a column with the {role} of one"),
            adding("to keep each line whole", "column", f"{counted}="),
        )
    survey.remarks[role] = f"divided by the {counted}"
    return column.holding(values)


def _basis(survey: Survey, role: str) -> str | None:
    """The role of the column by which a rate is multiplied; None if the column stands as it is."""
    table = survey.table
    per = survey.per(table.positions[role])
    if per is None:
        return None
    candidates = [*map(survey.measure, _used(survey, role)), *survey.measures()]
    bases = [
        m for m in candidates if m.kind == per.kind and m.fit <= Fit.KNOWN and not m.heading.per
    ]
    is_period = per.kind == "time" and (role != "profit" or not bases or _is_long(per))
    if is_period or (not bases and per == known_unit("pallets")):
        return None
    if not bases or bases[0].position is None:
        raise refusal(
            table.place_at(table.positions[role]),
            f"is per {per}, but no column gives "
            f"each item's {per.kind}; add one, or one with the {role} of a whole item",
        )
    roles = (other for other, at in table.positions.items() if at == bases[0].position)
    basis = next(roles, f"basis of the {role}")
    survey.assign(basis, bases[0].position)
    return basis


def _basis_of_cost(survey: Survey, kinds: Mapping[str, str]) -> dict[str, str]:
    """The limit by which a price for each of its units is multiplied, like one in €/m."""
    per = survey.per(survey.table.positions["cost"]) if "cost" in survey.table else None
    if per is None or per.kind == "time" or is_distance(per):
        return {}
    bases = [role for role, kind in kinds.items() if kind == per.kind and role in survey.table]
    if bases and per.kind != "length":
        cause = f"is per {per}, and is paid for a knapsack's whole {per.kind}, however full it is"
        survey.warn(
            survey.table.positions["cost"], cause, adding("to leave it out", "column", "cost=")
        )
    return {"cost": bases[0]} if bases else {}


def _times(survey: Survey, role: str, rate: Column, basis: Column) -> Column:
    """A rate, times each item's amount of what it is a rate of."""
    per = survey.per(survey.table.positions[role])
    assert per is not None
    ratio = basis.unit.ratio(per) if basis.unit else _ratio_by_name(per)
    if ratio is None:
        cause = f"is per {per}, but {basis.cells.name} is not known to be in {per}"
        raise refusal(rate.cells.name, f"{cause}; write its unit into its header")
    values = [a * b * ratio for a, b in zip(rate.fractions(), basis.fractions(), strict=True)]
    if not are_decimal(values):
        cause = f"is per {per}, which gives no end of decimals"
        raise refusal(rate.cells.name, f"{cause}; add a column with the {role} of a whole item")
    survey.remarks[role] = f"times the {per.kind}"
    return rate.holding(values)


def _used(survey: Survey, but: str) -> list[int]:
    skipped = (but, "name", "profit", "quantity", "required", "spacing")
    return [at for role, at in survey.table.positions.items() if role not in skipped]


def _ratio_by_name(per: Unit) -> Fraction | None:
    """A column of pallets or cores needs no unit, unlike one of weights."""
    return 1 / per.size if per.family in ("pallets", "cores") else None


def _is_long(period: Unit) -> bool:
    return period.family not in ("time", "days")
