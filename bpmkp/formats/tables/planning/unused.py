"""Warnings of the unused columns that may matter, each with the flag that would use it."""

import difflib
import shlex

from bpmkp.formats.choices import COLUMNS
from bpmkp.formats.tables.headers import positions_of
from bpmkp.formats.tables.notation import units_in
from bpmkp.formats.tables.planning.account import MOST_NAMED, columns_of, title_of
from bpmkp.formats.tables.planning.heading import Heading
from bpmkp.formats.tables.planning.measures import measure_in
from bpmkp.formats.tables.planning.rules import names_in, register_of
from bpmkp.formats.tables.planning.survey import Survey, flag_of
from bpmkp.formats.tables.units import MONEY
from bpmkp.formats.tables.vocabulary import sections

_NAMES = ("name", "knapsack-name")


def warn_of_unused(survey: Survey, other: Survey | None) -> None:
    """Warn of each unused column that may matter, with the flag that would use it."""
    free = {*survey.free()}
    unused = [at for at in columns_of(survey) if at in free or at >= len(survey.headings)]
    for at in unused[:MOST_NAMED]:
        if cure := _cure(survey, at, other):
            survey.warn(f"the column {title_of(survey, at)} is not used; {cure}")


def flag(name: str, value: str) -> str:
    """An option as it is typed into a shell."""
    return f"--{name} {shlex.quote(value)}"


def _cure(survey: Survey, at: int, other: Survey | None) -> str | None:
    """What would use the column, or None if it looks like a mere note."""
    if at >= len(survey.headings) or not survey.headings[at].title:
        is_numbers = any(cell[:1].isdigit() for cell in survey.sample(at))
        return "if it matters, give it a header" if is_numbers and at > 0 else None
    heading, is_items = survey.headings[at], survey.table.layout.key == "weight"
    title = heading.title
    if is_items and _names_knapsacks(survey, at, other):
        return f"if it says where an item may go, add {flag('allowed', title)}"
    if role := _resembled(survey, heading):
        return _as_role(role, heading)
    if survey.is_identifier(at):
        return None
    if survey.holds_flags(at) or _speaks_of_availability(survey, at):
        if not is_items:
            return _as_role("available", heading)
        return (
            f"{_as_role('required', heading)}; if it keeps items apart, {flag('categories', title)}"
        )
    if survey.holds_numbers(at):
        return _cure_for_numbers(survey, at, other)
    if _is_half_read(survey, at):
        return "too many of its cells cannot be read; write numbers, or yes and no, or add " + flag(
            "ignore", title
        )
    if heading.role("unit") and survey.holds_units(at):
        return (
            "if it gives the units of a column, move it next to that, whose header must have none"
        )
    return None


def _cure_for_numbers(survey: Survey, at: int, other: Survey | None) -> str:
    heading, table = survey.headings[at], survey.table
    key, measure = table.layout.key, measure_in(heading)
    if heading.role("spacing"):
        return "it has several values, so give the one that holds with --spacing X"
    if measure and measure.kind == survey.measure(table.positions[key]).kind:
        return _as_role(key, heading)
    for role in table.layout.headers:
        if role not in (key, *_NAMES) and heading.rank(sections("role")[role]):
            return _as_role(role, heading)
    unit = survey.unit(at)
    is_money = bool(heading.role("cost")) or (unit is not None and unit.kind == MONEY)
    money, count = ("profit", "quantity") if key == "weight" else ("cost", "count")
    roles = [money] if is_money else [] if unit or measure else [money, count]
    cures = [_as_role(role, heading) for role in roles if _is_wanted(survey, role)]
    if key == "weight" and heading.role("cost"):
        cures = ["if it lessens the profit, subtract it there"] if "profit" in table else []
    if key == "capacity" and "other" in heading.tags:
        cures = ["if it takes up capacity, subtract it there"]
    else:
        cures.append(_as_resource(survey, heading, other))
    return f"{'; '.join(cures)}; else {flag('ignore', heading.title)}"


def _as_role(role: str, heading: Heading) -> str:
    meaning = f"says which are {role}" if role in ("required", "available") else f"is the {role}"
    return f"if it {meaning}, add {flag('column', f'{role}={heading.title}')}"


def _resource_name(survey: Survey, heading: Heading) -> str:
    """What the column measures, or its own words if another measures that too, as widths do."""
    measure = measure_in(heading)
    name = measure and (measure.kind or measure.name)
    measures = filter(None, map(measure_in, survey.headings))
    if not name or sum((each.kind or each.name) == name for each in measures) > 1:
        name = "_".join(heading.core)
    name = "budget" if name == MONEY else name
    return name if name and name not in (*COLUMNS, *survey.table.positions) else "NAME"


def _as_resource(survey: Survey, heading: Heading, other: Survey | None) -> str:
    name, partner = _resource_name(survey, heading), _partner(heading, other)
    if survey.table.layout.key == "capacity":
        pair = f"{name}={partner or 'ITEM_COLUMN'},{heading.title}"
        return f"if it is a limit, add {flag('resource', pair)}"
    pair = f"{name}={heading.title},{partner or 'KNAPSACK_COLUMN'}"
    return f"if it is limited, add {'' if other else '--knapsacks FILE '}{flag('resource', pair)}"


def _partner(heading: Heading, other: Survey | None) -> str | None:
    """The other table's unused numbers that have the same words, or are its only measure."""
    if other is None:
        return None
    free = [at for at in other.free()[:MOST_NAMED] if other.holds_numbers(at)]
    words = {*heading.core, *heading.remark}
    same = [at for at in free if words & {*other.headings[at].core, *other.headings[at].remark}]
    limits = [at for at in free if measure_in(other.headings[at]) and measure_in(heading)]
    found = same or (limits if len(limits) == 1 else [])
    return other.table.header[found[0]] if found else None


def _names_knapsacks(items: Survey, at: int, knapsacks: Survey | None) -> bool:
    """Whether cells name knapsacks, or the header does. Numbers may match by chance."""
    heading = items.headings[at]
    if heading.nouns == {"knapsack"} and not heading.subject and not heading.unit:
        return bool(items.sample(at))
    if knapsacks is None or items.holds_numbers(at):
        return False
    register = register_of(knapsacks, heading.title)
    is_shared = positions_of(heading.title, knapsacks.table.header) and not heading.role("name")
    cells = [cell for cell in items.sample(at) if is_shared or flag_of(cell) is None]
    return any(name in register for cell in cells for name in names_in(cell, register))


def _is_half_read(survey: Survey, at: int) -> bool:
    """Whether the header asks for a role or a measure, which the cells did not bear out."""
    heading, cells = survey.headings[at], survey.sample(at)
    if measure_in(heading):
        return any(units_in(cell) is not None for cell in cells)
    roles = (role for role in survey.table.layout.headers if role not in _NAMES)
    is_count = heading.unit is not None and heading.unit.kind == "count"
    return bool(cells) and (
        is_count or any(heading.role(r) and _is_wanted(survey, r) for r in roles)
    )


def _speaks_of_availability(survey: Survey, at: int) -> bool:
    words = sections("role")["available"]
    is_knapsacks = survey.table.layout.key == "capacity"
    cells = (cell.lower().removeprefix("not ").removeprefix("un") for cell in survey.sample(at))
    return is_knapsacks and any(cell in words for cell in cells)


def _is_wanted(survey: Survey, role: str) -> bool:
    return role not in survey.table and role not in survey.declined


def _resembled(survey: Survey, heading: Heading) -> str | None:
    """The missing role that a header may have been meant for."""
    for role in survey.table.layout.headers:
        words = sections("role")[role]
        names = [name for group in words.plain for name in group] or list(words.places)[:2]
        is_near = any(difflib.get_close_matches(word, names, 1, 0.8) for word in heading.words)
        if is_near and role not in _NAMES and _is_wanted(survey, role):
            return role
    return None
