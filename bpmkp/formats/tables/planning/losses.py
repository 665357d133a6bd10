"""What is lost in cutting: the spacing between items, and the trim of each knapsack."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from bpmkp.formats.choices import Choices
from bpmkp.formats.notes import Place, refusal
from bpmkp.formats.numerals import Numeral
from bpmkp.formats.options import read_amount
from bpmkp.formats.tables.columns import Cells, Column
from bpmkp.formats.tables.notation import read_numbers
from bpmkp.formats.tables.planning.conversion import ratio_between
from bpmkp.formats.tables.planning.survey import Survey

_TRIMS = ("trim", "other trim")
_GAPS = dict.fromkeys(("blank", "dash"), Numeral(0))


def spacing_of(
    surveys: Sequence[Survey], weight: Column, kind: str, choices: Choices
) -> Column | None:
    """From the option, or else from a column with one value, or with one for each knapsack."""
    spacing = None if choices.spacing is None else read_amount("spacing", choices.spacing, kind)
    for survey in (each for each in surveys if "spacing" in each.table):
        if spacing is not None:
            _give_way(survey, "spacing", spacing)
            continue
        cells = survey.cells("spacing", kind)
        if len(set(cells.texts) - {""}) > 1:
            if "" in cells.texts:
                cause = "is empty, and is taken as no spacing"
                survey.warn(survey.table.positions["spacing"], cause, index=cells.texts.index(""))
            spacing = _read(
                survey, "spacing", survey.cells("spacing", kind, _GAPS), weight, choices
            )
            continue
        index = next(at for at, text in enumerate(cells.texts) if text)
        one = replace(cells, texts=[cells.texts[index]], place=partial(_same, cells.place(index)))
        spacing = _read(survey, "spacing", one, weight, choices)
    return spacing


def trims_of(knapsacks: Survey | None, weight: Column, kind: str, choices: Choices) -> list[Column]:
    """The option, or else the columns of the knapsacks, which add up."""
    roles = [role for role in _TRIMS if knapsacks and role in knapsacks.table]
    if choices.trim is not None:
        trim = read_amount("trim", choices.trim, kind)
        if knapsacks:
            for role in roles:
                _give_way(knapsacks, role, trim)
            knapsacks.decline("trim")
        return [trim]
    if knapsacks is None:
        return []
    return [_read(knapsacks, r, knapsacks.cells(r, kind, _GAPS), weight, choices) for r in roles]


def trimmed_off(trims: Sequence[Column], weight: Column, count: int) -> list[Fraction]:
    """What each of so many knapsacks loses, in the unit of the weights. Empty without trims."""
    totals = [Fraction(0)] * count if trims else []
    for trim in trims:
        ratio, values = ratio_between(trim, weight, "weight"), trim.fractions()
        for index in (index for index, value in enumerate(values) if value < 0):
            raise refusal(trim.cells.place(index), "a trim must not be negative")
        totals = [total + values[at % len(values)] * ratio for at, total in enumerate(totals)]
    return totals


def read_column(
    survey: Survey, role: str, kind: str, choices: Choices, gaps: Mapping[str, str]
) -> Column:
    """The numbers of a column that is read by itself. `gaps` are as `Survey.cells` takes them."""
    return _noted(survey, role, survey.cells(role, kind, gaps), choices)


def _noted(survey: Survey, role: str, cells: Cells, choices: Choices) -> Column:
    column = read_numbers({role: cells}, choices.decimal)[role]
    for note in column.notes:
        survey.note(note)
    return column


def _read(survey: Survey, role: str, cells: Cells, weight: Column, choices: Choices) -> Column:
    column = _noted(survey, role, cells, choices)
    if not column.unit and weight.stated:
        survey.assumed[role] = f"taken to be in {weight.stated}"
        own = survey.unit(survey.table.positions[survey.table.layout.key])
        if own not in (None, weight.stated) and not survey.is_items:
            cause = f"has no unit, and is taken to be in {weight.stated}, like the items"
            survey.warn(survey.table.positions[role], cause)
    return column


def _give_way(survey: Survey, role: str, other: Column) -> None:
    at = survey.table.positions[role]
    survey.warn(at, f"{survey.called(at)} is not used, since {other.cells.name} is")
    survey.decline(role)


def _same(place: Place, _: int) -> Place:
    return place
