"""Columns of exact decimal numbers.

A float stands for the shortest decimal that prints as it, so 0.1 + 0.2 fits in 0.3.
"""

import math
import numbers
import sys
from collections.abc import Mapping, Set, Sized
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.errors import EntryError, InputError
from bpmkp.common.limits import MAX_DIGITS, MAX_ITEMS, MAX_TOTAL

FLOAT_DIGITS = 15  # decimals of this length survive the round trip through a float64
LIMB_BITS, MOST_LIMBS = 32, 4
_DIVISION = Context(prec=28, rounding=ROUND_HALF_EVEN, traps=[])  # not the caller's own context
SHORT_SUM = 200  # entries that Python adds up sooner than numpy can rule out an overflow

Number = int | float


@dataclass(frozen=True, eq=False)
class Amounts:
    """The numbers digits / 10^decimals. `digits` is int64, or holds Python's integers."""

    digits: NDArray[Any]
    decimals: int = 0
    limbs: NDArray[np.int64] | None = None
    """Long digits are kept here too, a row for each in base 2^`LIMB_BITS`, so that numpy can add
    them up."""

    @classmethod
    def of(cls, digits: NDArray[Any], decimals: int) -> "Amounts":
        """The amounts with these digits, which may be of any length."""
        digits = _narrowed(digits)
        return cls(digits, decimals, _limbs(digits) if digits.dtype == object else None)

    def __len__(self) -> int:
        return len(self.digits)

    def __getitem__(self, index: int) -> Fraction:
        return Fraction(int(self.digits[index]), 10**self.decimals)

    def total(self, indices: NDArray[np.int64]) -> Fraction:
        """The exact sum of the entries at `indices`, which may repeat."""
        return Fraction(self.total_digits(indices), 10**self.decimals)

    def total_digits(self, indices: NDArray[np.int64]) -> int:
        if self.limbs is None:
            digits = self.digits[indices]
            if len(digits) > SHORT_SUM and int(np.abs(digits).max()) * len(digits) < 2**63:
                return int(digits.sum())
            return int(sum(digits.tolist()))
        sums = self.limbs.take(indices, axis=0).sum(axis=0).tolist()
        return sum(each << LIMB_BITS * place for place, each in enumerate(sums))

    def tolist(self) -> list[Any]:
        """The numbers as integers or `Decimal`s."""
        digits = self.digits.tolist()
        return [Decimal(f"{each}e-{self.decimals}") for each in digits] if self.decimals else digits

    def take(self, places: slice | NDArray[np.int64]) -> "Amounts":
        """Some of the entries."""
        limbs = None if self.limbs is None else self.limbs[places]
        return Amounts(self.digits[places], self.decimals, limbs)

    def plus(self, number: "Amounts") -> "Amounts":
        """Every entry raised by the one entry of `number`."""
        if not number.digits.any():
            return self
        decimals = max(self.decimals, number.decimals)
        digits = self.scaled(decimals).astype(object) + int(number.scaled(decimals)[0])
        return Amounts.of(digits, decimals)

    def plus_each(self, numbers: "Amounts", length: int) -> "Amounts":
        """Rows of this length end to end, each raised by its own entry of `numbers`.

        A single row stands for all.
        """
        decimals = max(self.decimals, numbers.decimals)
        rows = self.scaled(decimals).reshape(-1 if length else 1, length)
        return Amounts.of((rows + numbers.scaled(decimals)[:, None]).ravel(), decimals)

    def largest(self) -> Fraction:
        """The largest absolute value."""
        return Fraction(int(np.abs(self.digits).max(initial=0)), 10**self.decimals)

    def scaled(self, decimals: int, *, up: bool = False) -> NDArray[Any]:
        """The numbers in units of 10^−decimals, rounded down or up."""
        if decimals == self.decimals:
            return self.digits
        if not 0 <= decimals <= FLOAT_DIGITS or self._peak * 10**decimals > 2**62:
            return self._exactly_scaled(self.digits, decimals, up)
        # Floats are far quicker than Python's integers, and can err only next to a whole number.
        estimates = self.array * 10.0**decimals
        doubtful = np.abs(estimates - np.rint(estimates)) <= np.abs(estimates) * 2.0**-50
        scaled = (np.ceil if up else np.floor)(estimates).astype(np.int64)
        scaled[doubtful] = self._exactly_scaled(self.digits[doubtful], decimals, up)
        return _narrowed(scaled)

    @property
    def _peak(self) -> float:
        return float(np.abs(self.array).max(initial=0))

    def _exactly_scaled(self, digits: NDArray[Any], decimals: int, up: bool) -> NDArray[Any]:
        digits, factor = digits.astype(object), 10 ** abs(decimals - self.decimals)
        if decimals > self.decimals:
            return _narrowed(digits * factor)
        return _narrowed(-(-digits // factor) if up else digits // factor)

    @cached_property
    def array(self) -> NDArray[Any]:
        """Read-only, in the user's units: int64 if all are whole, else float64."""
        values = self.digits
        if self.decimals > FLOAT_DIGITS or values.dtype == object:
            values = np.array([_nearest(digits, 10**self.decimals) for digits in values.tolist()])
        elif self.decimals:
            values = values / 10**self.decimals
        values.flags.writeable = False
        return values


def end_to_end(parts: list[Amounts]) -> Amounts:
    """Several columns as one."""
    decimals = max(each.decimals for each in parts)
    return Amounts.of(np.concatenate([each.scaled(decimals) for each in parts]), decimals)


def _nearest(numerator: int, denominator: int) -> float:
    """The nearest float, which is infinite beyond their range."""
    try:
        return numerator / denominator
    except OverflowError:
        return np.inf if numerator > 0 else -np.inf


def plain(value: Fraction) -> Number:
    """An exact value as an int if it is whole, else as the nearest float."""
    return value.numerator if value.denominator == 1 else float(value)


def entries(field: str, values: Any) -> NDArray[Any] | list[Any]:
    """A list, array, Series or other iterable, as a one-dimensional array or a list."""
    if isinstance(values, str | bytes | Mapping | Set) or not np.iterable(values):
        raise InputError(f"{field} must be a list, not {type(values).__name__}")
    if isinstance(values, Sized) and len(values) > MAX_ITEMS:
        raise InputError(f"{field} has {len(values):,} entries; the limit is {MAX_ITEMS:,}")
    if "numpy.ma" in sys.modules and np.ma.isMaskedArray(values):  # its import is slow
        return list(values.tolist())
    if not hasattr(values, "__array__"):
        return list(values)
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"{field} must be a flat list, but its shape is {array.shape}")
    return array


def parse_amounts(field: str, values: Any) -> Amounts:
    """Read integers, floats and `Decimal`s exactly, or name the entry that is none of them."""
    if isinstance(values, Amounts):
        return values
    column = entries(field, values)
    if isinstance(column, list) and set(map(type, column)) <= {int, float}:
        array = np.array(column)
    else:
        array = column if isinstance(column, np.ndarray) else np.empty(0, dtype=object)
    if array.dtype.kind in "iu" or array.dtype == np.float64:
        short = _parse_short(array)
        if short is not None:
            return short
    decimals = (_decimal(field, index, value) for index, value in enumerate(column))
    return _on_one_scale([value.as_integer_ratio() for value in decimals])


def _parse_short(array: NDArray[Any]) -> Amounts | None:
    """Read numbers of few digits all at once, with numpy."""
    largest = float(np.abs(array.astype(np.float64)).max(initial=0))
    for decimals in range(FLOAT_DIGITS + 1):
        if not largest * 10**decimals < 10**FLOAT_DIGITS:
            break
        if array.dtype.kind != "f":
            return Amounts(array.astype(np.int64))
        digits = np.rint(array * 10**decimals)
        if (digits / 10**decimals == array).all():
            return Amounts(digits.astype(np.int64), decimals)
    return None


def _decimal(field: str, index: int, value: Any) -> Decimal:
    if isinstance(value, float) and math.isfinite(value):
        return Decimal(float.__repr__(value))
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real | Decimal):
        shown = value.item() if isinstance(value, np.generic) else value
        raise EntryError(field, index, f"is {shown!r:.60}, which is not a number")
    if isinstance(value, numbers.Rational):
        number = Decimal(int(value.numerator))
        if value.denominator != 1:
            number = _DIVISION.divide(number, int(value.denominator))
    else:
        number = Decimal(str(value))
    if not number.is_finite():
        raise EntryError(field, index, f"is {value}; give a finite number")
    if max(number.adjusted(), -int(number.as_tuple().exponent)) > MAX_DIGITS:
        raise EntryError(field, index, f"has more than {MAX_DIGITS} digits; round it")
    return number


def _on_one_scale(ratios: list[tuple[int, int]]) -> Amounts:
    decimals = 0
    for denominator in {denominator for _, denominator in ratios}:
        while 10**decimals % denominator:
            decimals += 1
    scale = 10**decimals
    digits = [numerator * (scale // denominator) for numerator, denominator in ratios]
    return Amounts.of(np.array(digits, dtype=object), decimals)


def _limbs(digits: NDArray[Any]) -> NDArray[np.int64] | None:
    """The digits cut into limbs, of which the last has the sign. None if they are too long."""
    last = int(np.abs(digits).max()).bit_length() // LIMB_BITS
    if last >= MOST_LIMBS:
        return None
    limbs = [digits >> LIMB_BITS * place & 2**LIMB_BITS - 1 for place in range(last)]
    limbs.append(digits >> LIMB_BITS * last)
    return np.column_stack([limb.astype(np.int64) for limb in limbs])


def _narrowed(digits: NDArray[Any]) -> NDArray[Any]:
    return digits.astype(np.int64 if np.abs(digits).max(initial=0) <= MAX_TOTAL else object)
