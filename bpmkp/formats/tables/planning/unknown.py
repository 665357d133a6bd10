"""Whatever is not understood in a column that is used: its header's words, formats and cells."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache

from bpmkp.formats.choices import VALUED_RULES
from bpmkp.formats.notes import Cure, adding, doubt, refusal
from bpmkp.formats.numerals import numeral, quoted
from bpmkp.formats.tables.compound import CLOCK
from bpmkp.formats.tables.grid import Formatted, is_error
from bpmkp.formats.tables.headers import LONGEST_HEADER
from bpmkp.formats.tables.planning.heading import Heading, noun_of, tag_of
from bpmkp.formats.tables.planning.measures import measure_in
from bpmkp.formats.tables.planning.rows import Covered
from bpmkp.formats.tables.planning.sides import is_figure
from bpmkp.formats.tables.planning.survey import Survey
from bpmkp.formats.tables.units import MONEY, unit_named
from bpmkp.formats.tables.vocabulary import sections

NAMES = ("name", "knapsack-name")
FLAGS = ("required", "available")

_PERCENT = Fraction(100)
_HARMLESS_SIGNS = "+<=>^`|~°≈≤´�"
# SI reads these as megametres, megalitres, bits and so on, which few who type them mean.
_MISCASED = re.compile(r"(?<![A-Za-z])(?:Mm[23]?|M[lL]|Ms|mB(?:ps)?|[kKMGT]b)(?![A-Za-z/])")
_MINUTES = re.compile(r"\bm(?:m|in)?:s", re.IGNORECASE)
_MONEY = ("role.profit", "role.cost", "measure.money")
_COUNTS = ("role.quantity", "role.count", "role.available", "role.required", "header.number")
_SECTIONS = {
    "profit": _MONEY,
    "cost": _MONEY,
    "quantity": _COUNTS,
    "count": _COUNTS,
    "cardinality": (*_COUNTS, "role.cardinality", "measure.pallets"),
    "min quantity": _COUNTS,
    "required": ("role.required",),
    "available": ("role.available",),
    "spacing": ("role.spacing",),
    "trim": ("role.trim", "hint.end"),
    "units": ("role.unit", "measure.weight", "measure.length", "measure.volume", *_MONEY),
}
_ANY_MEASURE = ("role.weight", "role.capacity", "role.quantity", "measure.size", "measure.load")


def used_columns(survey: Survey) -> Iterator[tuple[str, int]]:
    """The role and the position of each column whose meaning bears on the plan."""
    yield from ((r, at) for r, at in survey.table.positions.items() if r not in NAMES)
    yield from ((role, at) for at, role in survey.serving.items() if role == "units")


def _is_of_a_flag(role: str) -> bool:
    """Whether the column gives the numbers of a flag like --at-most."""
    return role.partition(" ")[0] in VALUED_RULES


def warn_of_words(survey: Survey, other: Survey | None, given: set[str]) -> None:
    """Name the words that are not understood. The user has `given` some roles their columns."""
    surveys = [each for each in (survey, other) if each]
    own = {w for s in surveys for r in NAMES if r in s.table for w in s.heading(r).words}
    for role, at in () if survey.table.grid.is_headed else used_columns(survey):
        heading = survey.headings[at]
        words = _unknown_words(
            heading,
            role,
            own,
            is_given=role in given or role.startswith("min ") or _is_of_a_flag(role),
        )
        partner = {"weight": "capacity", "capacity": "weight"}.get(role, role)
        if words and other and partner in other.table and role != "units":
            theirs = _unknown_words(other.heading(partner), partner, own, is_given=False)
            words = [] if theirs == words else words  # whatever they mean, both mean the same
        if words:
            what = "is no known unit or word" if len(words) == 1 else "are no known unit or words"
            cause = (
                f"{quoted(' '.join(words))} {what}, and the column is read as the "
                f"{role.removeprefix('knapsack-')} as it stands"
            )
            survey.warn(at, cause, *_without(survey, role, at))
        _warn_of_letter_case(survey, at)


def settle_formats(survey: Survey, shares: set[str]) -> None:
    """Decide for each column of numbers between the stored and the shown ones, or warn.

    `shares` are the roles whose header, or whose partner's, says %.
    """
    for role, at in used_columns(survey) if survey.table.grid.sheet is not None else ():
        cells = survey.table.cells_at(at)
        kinds = list(map(type, cells))
        for kind in (kind for kind in dict.fromkeys(kinds) if issubclass(kind, Formatted)):
            index, unit = kinds.index(kind), survey.headings[at].unit
            is_money = unit is not None and unit.kind == MONEY
            if kind.unknown:
                cause = f"{quoted(kind.unknown)} in its number format is not understood"
                survey.warn(
                    at, f"{cause}, and the numbers are read as they are stored", index=index
                )
            is_multiple = unit is not None and is_money and unit.size * kind.scale == 1
            if kind.scale != 1 and (role in shares if kind.scale == _PERCENT else is_multiple):
                survey.as_shown[at] = kind.scale
            elif kind.scale != 1 and not (unit and is_money and unit.size == 1):
                shown = numeral(Fraction(cells[index]) * kind.scale) + "%" * (
                    kind.scale == _PERCENT
                )
                cause = f"its number format shows {shown}, but it is read as {cells[index]}"
                cure = "put (%) into the header" if kind.scale == _PERCENT else "remove the format"
                survey.warn(at, cause, Cure(f"if the other is meant, {cure}"), index=index)


def check_merged(survey: Survey, covered: Covered) -> None:
    """A number that spans rows may be meant for each of them, or for all together."""
    for role, at in used_columns(survey):
        if (
            at in covered.from_above
            and role not in (*FLAGS, "spacing", "trim", "units")
            and not _is_of_a_flag(role)
        ):
            place = replace(survey.table.place_at(at), row=covered.from_above[at])
            cause = "is merged with the cell above, so its number may be for each row or for all"
            raise refusal(place, cause, Cure("unmerge it, and give each row its own"))
    for at in {*survey.table.positions.values(), *survey.serving} & covered.from_the_left.keys():
        place = replace(survey.table.place_at(at), row=covered.from_the_left[at])
        survey.note(doubt(place, "is merged with the cell to its left, and is read as empty"))


def check_clocks(survey: Survey) -> None:
    """A spreadsheet takes 3:45 for hours and minutes, even under a header with mm:ss."""
    for _, at in used_columns(survey):
        if _MINUTES.search(survey.table.header[at]):
            clocks = [CLOCK.fullmatch(cell) for cell in survey.sample(at)]
            if clocks and all(clock and clock[3] == "00" for clock in clocks):
                hours = [clock[0] for clock in clocks if clock and int(clock[1])]
                cause = f"says mm:ss, but {quoted(hours[0])} is hours and minutes" if hours else ""
                cure = Cure("type 3:45 as 0:03:45, or put (h:mm) into the header")
                if len(hours) == len(clocks):
                    raise refusal(survey.table.place_at(at), cause, cure)
                if hours:
                    survey.warn(at, cause, cure)


def warn_of_names(survey: Survey) -> None:
    """Warn of error values among the names, and of an order's number that is listed twice."""
    for role in (role for role in NAMES if role in survey.table):
        at, names = survey.table.positions[role], survey.table.cells(role)
        text = "\n" + "\n".join(names)
        if any(start in text for start in ("\n#", "\n=(", "\nErr:")):
            for name in list(filter(is_error, names))[:1]:
                cause = f"{quoted(name)} is an error value, and is taken for a name"
                survey.warn(at, cause, index=names.index(name))
        heading = survey.headings[at]
        is_number = heading.hints_at("order") or "id" in heading.tags
        if role == "name" and is_number and at not in survey.serving:
            _warn_of_repeats(survey, at, names)


def _warn_of_repeats(items: Survey, at: int, names: list[str]) -> None:
    if len(set(names)) == len(names):
        return
    repeated = [name for name, count in Counter(names).items() if name and count > 1]
    if repeated:
        second = names.index(repeated[0], names.index(repeated[0]) + 1)
        more = f", as are {len(repeated) - 1:,} more" if len(repeated) > 1 else ""
        cause = f"{quoted(repeated[0])} is listed more than once{more}, and each row is an item"
        cure = adding("if such rows must stay together", "together", items.table.handle(at))
        items.warn(at, cause, Cure("if it is a duplicate, delete it"), cure, index=second)


def _unknown_words(heading: Heading, role: str, own: set[str], *, is_given: bool) -> list[str]:
    """`own` are the words by which the tables call their rows."""
    measure = measure_in(heading)
    names = _SECTIONS.get(role.removeprefix("other "), _ANY_MEASURE)
    if measure and measure.name and names is _ANY_MEASURE:
        names += (f"measure.{measure.name}", f"limit.{measure.name}")
    known = _words_of(names)

    def is_known(word: str) -> bool:
        is_own = word in own or word[:-1] in own or word[:-2] in own
        return word in known or is_own or bool(noun_of(word)) or tag_of(word) not in (None, "other")

    words = [*(() if is_given else heading.words), *heading.remark, *heading.others]
    if role.startswith("min "):
        words = [word for word in words if word not in sections("hint")["minimum"]]
    signs = [each for each in heading.title if _is_strange(each)]
    unknown = [word for word in words if not is_known(word)] + signs
    unknown += ["…"] if len(heading.title) > LONGEST_HEADER else []
    return unknown or ([heading.title] if is_given and is_figure(heading.title) else [])


def _warn_of_letter_case(survey: Survey, at: int) -> None:
    beside = survey.sample(survey.unit_columns[at]) if at in survey.unit_columns else []
    match = _MISCASED.search("\n".join([survey.table.header[at], *survey.sample(at), *beside]))
    if match and (unit := unit_named(match[0])) and survey.unit(at):
        cause = (
            f"{quoted(match[0])} is read as {unit}, though its letter case makes it another unit"
        )
        survey.warn(at, cause, Cure("if that other is meant, convert the numbers"))


def _is_strange(character: str) -> bool:
    """Whether it is a sign that headers are read without, though it may mean something."""
    is_sign = character in "‰‱" or unicodedata.category(character) in ("Sm", "So")
    return is_sign and character not in _HARMLESS_SIGNS + "×№"


@cache
def _words_of(names: tuple[str, ...]) -> frozenset[str]:
    """The single words of these sections of the vocabulary."""
    found = (
        sections(group).get(name) for group, _, name in (each.partition(".") for each in names)
    )
    phrases = (
        p for words in found if words for group in (words.places, *words.plain) for p in group
    )
    return frozenset(word for phrase in phrases for word in phrase.split())


def _without(survey: Survey, role: str, at: int) -> list[Cure]:
    """The cures for a column that may have been given the wrong role."""
    if role in survey.table.layout.headers and role != survey.table.layout.key:
        return [adding(f"if it is not the {role}", "column", f"{role}=")]
    return [Cure("if that changes the numbers, convert them")]
