"""Numbers in a program's notation, read and written without rounding."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from bpmkp.model.amounts import FLOAT_DIGITS

PLAIN = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]{1,4})?")
_NOT_SIMPLE = re.compile(r"[^0-9.+-]")


def exact_number(numeral: str) -> float | Decimal:
    """A float if that prints as the same decimal, since floats are quicker; else a `Decimal`."""
    short = len(numeral) <= FLOAT_DIGITS and "e" not in numeral and "E" not in numeral
    return float(numeral) if short else Decimal(numeral)


def plain_numbers(numerals: Sequence[str]) -> Any:
    """The exact values, in a form that `Instance` takes, or None unless all are `PLAIN`."""
    short = max(map(len, numerals), default=0) <= FLOAT_DIGITS
    if short and not _NOT_SIMPLE.search("".join(numerals)):
        try:
            return np.fromiter(map(float, numerals), np.float64, len(numerals))
        except ValueError:
            return None
    return list(map(exact_number, numerals)) if all(map(PLAIN.fullmatch, numerals)) else None


def quoted(text: str) -> str:
    """The user's text, short and on one line, for a message."""
    return repr(text if len(text) <= 40 else text[:39] + "…")
