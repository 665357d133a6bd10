"""A sheet's stored numbers as cells, with what their number formats say of them."""

import math
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from bpmkp.formats.numerals import Numeral
from bpmkp.formats.tables.grid import clock_text, measured_in
from bpmkp.formats.tables.units import Unit, known_unit, unit_named

UNCALCULATED = "=(a formula with no saved value)"

Style = Callable[[float], str]
"""Makes the cell for a stored number."""

# Quoted text, an escaped character, a currency with its locale, and padding or a colour.
_LITERAL = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([$€£¥])|[_*].|\[(?![hms]+\])[^\]]*\]', re.I
)
_LONGEST_CODE = 255
_DAY_SECONDS = 86400


def plain_cell(number: float, kind: type[Numeral] = Numeral) -> str:
    """To the 15 digits that a sheet shows: 0.1 + 0.2 is 0.3 there."""
    return kind(f"{number:.15g}") if math.isfinite(number) else str(number)


def style_of(code: str, *, from_1904: bool) -> Style | None:
    """For a number format of Excel; None if that says nothing of the number's meaning."""
    parts = _LITERAL.split(code[:_LONGEST_CODE])
    step = _LITERAL.groups + 1
    pattern, shown = "", ""
    for at in range(0, len(parts), step):
        pattern += parts[at].partition(";")[0]
        if ";" in parts[at]:  # the formats of negative numbers and of text follow
            break
        shown += "".join(filter(None, parts[at + 1 : at + step]))
    pattern = pattern.lower().replace("general", "0")
    if re.search("[dy]", pattern) or ("m" in pattern and not re.search("[hs]", pattern)):
        return _duration if "[m" in pattern else partial(_date, from_1904=from_1904)
    if re.search("[hs]", pattern):
        return _duration
    if "%" in pattern:
        return None
    thousands = re.search(r"[0#](,*)[^0#]*$", pattern)
    return unit_style(shown, 1000 ** len(thousands[1]) if thousands else 1)


def unit_style(shown: str, divisor: int = 1) -> Style | None:
    """For a number that is shown with this text, and perhaps divided."""
    above, _, below = shown.strip().partition("/")
    unit: Unit | None = unit_named(above)
    per = unit_named(below, "time") if below else None
    if unit and divisor != 1:
        unit = unit.resized(unit.size / divisor)
    if unit is None:
        return None
    return partial(
        plain_cell, kind=measured_in(unit, None if per == known_unit("pcs") else per, divisor != 1)
    )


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
