"""Numbers in a program's notation, read and written without rounding."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.instance.amounts import FLOAT_DIGITS

PLAIN = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]{1,4})?")
_NOT_SIMPLE = re.compile(r"[^0-9.+-]")


class Numeral(str):
    """A cell that is known to be a number, in `PLAIN` notation, and not text that someone typed."""

    __slots__ = ()


def numeral(value: Fraction | float) -> Numeral:
    """Every digit of a decimal fraction, or those that a float prints, without an exponent."""
    if isinstance(value, float):
        value = Fraction(repr(float(value)))
    if value.denominator == 1:
        return Numeral(value.numerator)
    decimals = value.denominator.bit_length()
    whole, rest = divmod(abs(value.numerator) * 10**decimals // value.denominator, 10**decimals)
    return Numeral(f"{'-' if value < 0 else ''}{whole}.{rest:0{decimals}}".rstrip("0"))


def exact_number(text: str) -> float | Decimal:
    """A float if that prints as the same decimal, since floats are quicker; else a `Decimal`."""
    short = len(text) <= FLOAT_DIGITS and "e" not in text and "E" not in text
    return float(text) if short else Decimal(text)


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
