"""Amounts that are more than a number and a unit: 30 1/2", 5' 6", 2 lb 4 oz, 1h30 and 1:30."""

import re
import unicodedata
from fractions import Fraction

from bpmkp.formats.tables.units import Unit, known_unit, unit_named

Parts = list[tuple[Fraction, Unit | None]]
"""An amount is the sum of its parts, each of which is a number and its unit."""

CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))? ?([^\W\d]*)")

_VULGAR = re.compile("[¼-¾⅛-⅞]")
_MARKS = str.maketrans("′’″”“⁄", '\'\'"""/')
_PART = re.compile(
    r"(?:(?:(?P<whole>[0-9]{1,9})[ -]+)?(?P<above>[0-9]{1,2})/(?P<below>2|4|8|16|32|64)(?![0-9])"
    r"|(?P<number>[0-9]{1,9}(?:\.[0-9]{1,2}(?![0-9]))?))"
    r" ?(?P<unit>[^\W\d]+\.?|''|['\"])?[ -]*"
)
_NEXT_SMALLER = {"h": "min", "ft": "in"}
_LONGEST = 40


def compound_parts(text: str, kind: str, *, clock_in_minutes: bool) -> Parts | None:
    """The parts, or None if the text is no such amount. 1:30 is an hour and a half by default."""
    if match := CLOCK.fullmatch(text):
        return _clock(match, clock_in_minutes)
    if len(text) > _LONGEST:
        return None
    text = _VULGAR.sub(lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text)
    text = text.translate(_MARKS).strip()
    parts: Parts = []
    at = 0
    while at < len(text):
        match = _PART.match(text, at)
        part = match and _part(match, parts[-1][1] if parts else None, kind)
        if not match or not part or (parts and not _descends(parts[-1], part)):
            return None
        parts.append(part)
        at = match.end()
    return parts if parts and not text.endswith("-") else None


def _part(
    match: re.Match[str], last: Unit | None, kind: str
) -> tuple[Fraction, Unit | None] | None:
    if match["unit"]:
        unit = unit_named(match["unit"], last.kind if last else kind)
        if unit is None:
            return None
    else:
        unit = known_unit(_NEXT_SMALLER[last.name]) if last and last.name in _NEXT_SMALLER else None
    if match["number"]:
        return Fraction(match["number"]), unit
    share = Fraction(int(match["above"]), int(match["below"]))
    may_be_date = not (match["whole"] or unit or kind == "length")
    return None if share >= 1 or may_be_date else (int(match["whole"] or 0) + share, unit)


def _descends(first: tuple[Fraction, Unit | None], second: tuple[Fraction, Unit | None]) -> bool:
    """Whether the second part is less than one of the first part's unit, as 6" after 5'."""
    ratio = first[1] and second[1] and first[1].ratio(second[1])
    return bool(ratio and ratio > 1 and second[0] < ratio)


def _clock(match: re.Match[str], in_minutes: bool) -> Parts | None:
    hours, minutes, seconds = map(known_unit, ("h", "min", "s"))
    unit = unit_named(match[4], "time") if match[4] else minutes if in_minutes else hours
    if unit not in (hours, minutes):
        return None
    if unit == minutes and not match[3]:
        return [(Fraction(match[1]), minutes), (Fraction(match[2]), seconds)]
    parts: Parts = [(Fraction(match[1]), hours), (Fraction(match[2]), minutes)]
    return [*parts, (Fraction(match[3]), seconds)] if Fraction(match[3] or 0) else parts
