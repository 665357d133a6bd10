"""A sheet's stored numbers as cells, with what their number formats say of them."""

import math
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from fractions import Fraction
from functools import partial

from bpmkp.formats.numerals import Numeral
from bpmkp.formats.tables.grid import Format, cell_type, clock_text
from bpmkp.formats.tables.units import Unit, known_unit, multiple_named, unit_named

Style = Callable[[float], str]
"""A style makes the cell for a stored number."""

# Quoted text, an escaped character, a currency with its locale, and padding or a colour.
_LITERAL = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([$€£¥])|[_*].|\[(?![hms]+\])[^\]]*\]', re.I
)
_LONGEST_CODE = 255
_DAY_SECONDS = 86400
_CONDITION = re.compile(r"\[[<>=]")
_PLACEHOLDERS = re.compile(r"general|e[+-]|[0-9#?.,%@/]", re.I)
_ORNAMENTS = " \u00a0-+−()"

BUILT_IN = (
    dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59), *range(71, 82)), "d")
    | dict.fromkeys((*range(18, 22), 32, 33, *range(45, 48), 75, 76, 78, 79, 80), "h")
    | dict.fromkeys((9, 10, 67, 68), "0%")
)
"""These stand in for the formats that a file need not spell out (ECMA-376, §18.8.30)."""


def plain_cell(number: float, kind: type[Numeral] = Numeral) -> str:
    """To the 15 digits that a sheet shows: 0.1 + 0.2 is 0.3 there."""
    return kind(f"{number:.15g}") if math.isfinite(number) else str(number)


def style_of(code: str, *, from_1904: bool) -> Style | None:
    """For a number format of Excel; None if that says nothing of the number's meaning."""
    sections = _sections(code[:_LONGEST_CODE])
    pattern = sections[0][0].lower().replace("general", "0")
    if re.search("[dy]", pattern) or ("m" in pattern and not re.search("[hs]", pattern)):
        return _duration if "[m" in pattern else partial(_date, from_1904=from_1904)
    if re.search("[hs]", pattern):
        return _duration
    formats = [_format_of(*section) for section in sections[:2] if section[0]]
    zeros = len(pattern) if set(pattern) == {"0"} else 0
    return number_style(formats, zeros, is_conditional=bool(_CONDITION.search(code)))


def number_style(formats: list[Format], zeros: int, *, is_conditional: bool) -> Style | None:
    """For the sections of one format, the first of which shows numbers with so many digits.

    Under conditions, any section may show a positive number, so they must agree on its unit.
    """
    format = formats[0] if formats else Format()
    unknown = next((each.unknown for each in formats if each.unknown), "")
    if is_conditional and (others := [each for each in formats if each.unit != format.unit]):
        unknown = unknown or str(others[0].unit or format.unit)
    kind = cell_type(format._replace(unknown=unknown))
    if zeros > 1:
        return partial(_padded, kind=kind, digits=zeros)
    return None if kind is Numeral else partial(plain_cell, kind=kind)


def shown_with(text: str, scale: Fraction) -> Format:
    """The format of a number that is multiplied by `scale`, and shown with this text."""
    text = text.strip(_ORNAMENTS)
    above, _, below = text.partition("/")
    unit: Unit | None = unit_named(above)
    per = unit_named(below, "time") if below else None
    if unit and scale != 1:
        unit = unit.resized(unit.size * scale)
    if unit is None:
        multiple = multiple_named(text.lower(), of_money=True)
        is_known = text == "%" or (multiple is not None and multiple.size * scale == 1)
        return Format(scale=scale, unknown="" if is_known else text)
    unknown = below if below and per is None else ""
    return Format(unit, None if per == known_unit("pcs") else per, scale != 1, unknown=unknown)


def _sections(code: str) -> list[tuple[str, str]]:
    """For each section of a format, its placeholders and the text that it shows."""
    parts, step = _LITERAL.split(code), _LITERAL.groups + 1
    patterns, texts = [""], [""]
    for at in range(0, len(parts), step):
        first, *others = parts[at].split(";")
        patterns[-1] += first
        patterns += others
        texts += [""] * len(others)
        texts[-1] += "".join(filter(None, parts[at + 1 : at + step]))
    return list(zip(patterns, texts, strict=True))


def _format_of(pattern: str, text: str) -> Format:
    thousands = re.search(r"[0#](,*)[^0#]*$", pattern)
    scale = Fraction(100 ** pattern.count("%"), 1000 ** len(thousands[1]) if thousands else 1)
    return shown_with(_PLACEHOLDERS.sub("", pattern).strip(_ORNAMENTS) + text, scale)


def _padded(number: float, kind: type[Numeral], digits: int) -> str:
    """A whole number keeps the zeros that the sheet shows before it, since it may be a name."""
    cell = plain_cell(number, kind)
    return kind(cell.zfill(digits)) if cell.isdigit() else cell


def _duration(days: float) -> str:
    return clock_text(days * _DAY_SECONDS) if abs(days) < 1e9 else "#####"


def _date(days: float, *, from_1904: bool) -> str:
    """As text, so that a weight which the spreadsheet took for a date is refused."""
    # Excel counts a 29 February 1900 that never was.
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (days < 60))
    try:
        moment = epoch + timedelta(seconds=round(days * _DAY_SECONDS))
    except (OverflowError, ValueError):
        return "#####"
    return str(moment).removesuffix(" 00:00:00")
