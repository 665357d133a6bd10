"""Giving every column of the two tables its role."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bpmkp.common.errors import InputError
from bpmkp.formats.choices import COLUMNS, Choices
from bpmkp.formats.options import read_capacities
from bpmkp.formats.tables.notation import units_in
from bpmkp.formats.tables.planning.heading import Fit, heading_of
from bpmkp.formats.tables.planning.matching import Pair, Undecided, match
from bpmkp.formats.tables.planning.measures import Measure, is_loss, is_trim
from bpmkp.formats.tables.planning.missing import missing_columns
from bpmkp.formats.tables.planning.roles import assign_item_roles, assign_knapsack_roles
from bpmkp.formats.tables.planning.survey import Survey
from bpmkp.formats.tables.units import MONEY, Unit

_MOST_MEASURES = 40  # of one table; every two of them are compared


@dataclass(frozen=True)
class Resource:
    """A measure that is limited, and its role in each table."""

    use: str
    limit: str
    pair: Pair


def assign_roles(
    items: Survey | None, knapsacks: Survey | None, choices: Choices
) -> list[Resource]:
    """Fill the tables' `positions`, and return the resources, of which the first is the weight."""
    given = _given_pairs(items, knapsacks, choices)
    uses = _measures(items, "weight", None)
    limits = _measures(knapsacks, "capacity", _unit_of_option(choices, uses))
    try:
        pairs = _matched(uses, limits, _kind_of_cut(items, knapsacks, choices))
    except Undecided as doubt:
        survey = items if doubt.role == "weight" else knapsacks
        assert survey is not None
        raise survey.table.tie(doubt.role, doubt.positions) from None
    named = [
        (_name_of(pair), pair) for pair in pairs if pair is pairs[0] or _name_of(pair) not in given
    ]
    named += given.items()
    if not named:
        raise missing_columns(items, knapsacks, choices)
    resources = [Resource("weight", "capacity", named[0][1])]
    resources += [Resource(name, name, pair) for name, pair in named[1:]]
    for resource in resources:
        _assign(items, resource.use, resource.pair.use)
        _assign(knapsacks, resource.limit, resource.pair.limit)
    if items:
        assign_item_roles(items)
    if knapsacks:
        assign_knapsack_roles(knapsacks, items)
    return resources


def _matched(uses: list[Measure], limits: list[Measure], kind: str) -> list[Pair]:
    """The pairs, where the weight is of this kind if there is one to choose, as for a kerf."""
    fitting = [use for use in uses if kind and use.kind == kind and use.fit <= Fit.PARTLY]
    if not fitting or any(each.fit == Fit.CHOSEN for each in (*uses, *limits)):
        return match(uses, limits)
    if len(limits) == 1 and not limits[0].kind:
        return match(fitting, limits)
    return sorted(match(uses, limits), key=lambda pair: pair.kind != kind)


def _kind_of_cut(items: Survey | None, knapsacks: Survey | None, choices: Choices) -> str:
    """The kind of unit of the spacing and the trim, by default a length. Empty without them."""
    units: list[Unit | None] = [
        _unit_of_loss(given) for given in (choices.spacing, choices.trim) if given is not None
    ]
    for survey in filter(None, (items, knapsacks)):
        losses = [at for at in survey.free() if is_loss(survey.headings[at])]
        losses = [at for at in losses if survey is knapsacks or not is_trim(survey.headings[at])]
        units += [survey.unit(at) for at in losses if survey.holds_numbers(at)]
    return next((unit.kind for unit in units if unit), "length" if units else "")


def _unit_of_loss(given: object) -> Unit | None:
    units = units_in(given.strip()) if isinstance(given, str) else None
    return units[0] if units else None


def _given_pairs(
    items: Survey | None, knapsacks: Survey | None, choices: Choices
) -> dict[str, Pair]:
    pairs = {}
    for name, (use, limit) in (choices.resources or {}).items():
        if items is None or knapsacks is None:
            raise InputError("--resource needs a table of items and a table of knapsacks")
        ours, theirs = items.find(use, "--resource"), knapsacks.find(limit, "--resource")
        items.serving[ours] = knapsacks.serving[theirs] = name
        pairs[name] = Pair(items.measure(ours), knapsacks.measure(theirs))
    return pairs


def _measures(survey: Survey | None, key: str, unit: Unit | None) -> list[Measure]:
    """A table's candidates, or the one list of numbers that stands in for a table."""
    if survey is None:
        name = "weight" if key == "weight" else None
        return [Measure(heading_of(key), name, (Fit.PLAIN, 0), key == "capacity", unit)]
    found = sorted(survey.measures(), key=lambda measure: measure.fit)[:_MOST_MEASURES]
    if key in survey.table:
        found.insert(0, survey.measure(survey.table.positions[key]))
    if any(each.fit <= Fit.PLAIN for each in found):
        found = [m for m in found if m.fit <= Fit.PLAIN or not m.heading.is_plain("quantity")]
    if survey.table.grid.is_headed and not found:
        numbers = [at for at in survey.free() if survey.holds_numbers(at)]
        found = [survey.measure(at) for at in numbers] if len(numbers) == 1 else []
    if key == "weight":  # "Stock length" is no weight beside "Length"
        own = {
            each.name for each in found if each.is_specific and each.heading.nouns != {"knapsack"}
        }
        found = [
            m
            for m in found
            if m.fit == Fit.CHOSEN or m.heading.nouns != {"knapsack"} or m.name not in own
        ]
    # An item's own "Max load" is what may be stacked on it.
    return [_demoted(each) if key == "weight" else each for each in found]


def _demoted(use: Measure) -> Measure:
    if use.fit == Fit.CHOSEN or use.heading.is_plain("weight"):
        return use
    if "limit" in use.heading.tags:
        return replace(use, rank=(Fit.BY_UNIT, 0))
    return replace(use, rank=max(use.rank, (Fit.KNOWN, 0)))


def _unit_of_option(choices: Choices, uses: Sequence[Measure]) -> Unit | None:
    """That of --capacities, where "480m" is minutes if the items have nothing but times."""
    if not isinstance(choices.capacities, str):
        return None
    kinds = {use.kind for use in uses} - {MONEY}
    kind = kinds.pop() if len(kinds) == 1 else ""
    return read_capacities(choices.capacities, pack=False, kind=kind).column.unit


def _name_of(pair: Pair) -> str:
    name = "budget" if pair.name == MONEY else pair.name
    return f"other {name}" if name in COLUMNS else name


def _assign(survey: Survey | None, role: str, measure: Measure) -> None:
    if survey and measure.position is not None:
        survey.serving.pop(measure.position, None)
        survey.assign(role, measure.position)
