"""Checks of the columns of an instance: one entry for each item, or for each knapsack."""

import math
from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Ints, Mask
from bpmkp.common.errors import EntryError, InputError
from bpmkp.common.limits import MAX_MATRIX_CELLS, MAX_TOTAL
from bpmkp.instance.amounts import Amounts, entries, parse_amounts, plain

NO_LIMIT = MAX_TOTAL
"""This stands for the cardinality or the count of a knapsack that was given None."""


def is_scalar(value: Any) -> bool:
    """Whether this is one number or flag, which stands for a whole column."""
    return value is not None and not np.iterable(value)


def is_gap(value: Any) -> bool:
    """Whether the value is None, or the NaN or NA into which pandas turns it."""
    is_nan = isinstance(value, float) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ == "NAType"


def is_matrix(values: Any) -> bool:
    if _is_grid(values):
        return True
    if hasattr(values, "ndim") and values.ndim != 1:
        return bool(values.ndim == 2)
    if isinstance(values, str | bytes | Mapping | Amounts) or not isinstance(values, Sized):
        return False
    first = next(iter(values), None)  # type: ignore[call-overload]
    return np.iterable(first) and not isinstance(first, str | bytes | Mapping)


def _is_grid(values: Any) -> bool:
    """Whether it is an array or a frame of two dimensions. A frame iterates over its columns."""
    return len(getattr(values, "shape", ())) == 2


def check_count(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"there are {count:,} {what}; the limit is {limit:,}")


def check_length(field: str, values: Sized | None, each: str, expected: int) -> None:
    """Refuse a column that lacks one entry for each "item", or for each "knapsack"."""
    if values is None:
        return
    length = values.shape[-1] if isinstance(values, np.ndarray) else len(values)
    if length != expected:
        model = "weights" if each == "item" else "capacities"
        raise InputError(
            f"{field} has {length} entries but {model} has {expected}; give one for each {each}"
        )


def exceeds_total(digits: NDArray[Any], copies: Ints | int) -> bool:
    """Whether Σ copies · |digits| passes `MAX_TOTAL`."""
    if digits.dtype == object or (np.abs(digits) * (copies * 1.0)).sum() > 2 * MAX_TOTAL:
        return True
    return int((np.abs(digits) * copies).sum()) > MAX_TOTAL


def numbers(field: str, values: Any) -> Amounts:
    """Exact numbers of any sign."""
    amounts = parse_amounts(field, values)
    if amounts.largest() > MAX_TOTAL:
        index = int(np.argmax(np.abs(amounts.digits)))
        raise EntryError(field, index, "is beyond 2^53, the limit on totals; use a larger unit")
    return amounts


def non_negative(field: str, values: Any) -> Amounts:
    amounts = numbers(field, values)
    if (amounts.digits < 0).any():
        index = int(np.argmax(amounts.digits < 0))
        raise EntryError(field, index, f"is {plain(amounts[index])}; it must not be negative")
    return amounts


def matrix(field: str, values: Any, knapsacks: int, *, signed: bool) -> tuple[Amounts, int]:
    """The rows of a matrix, which has one for each knapsack, end to end; and their length."""
    rows = list(np.asarray(values) if _is_grid(values) else values)
    if len(rows) != knapsacks:
        raise InputError(
            f"{field} has {len(rows)} rows but capacities has {knapsacks} entries; "
            "give a flat list, or a row for each knapsack"
        )
    rows = [entries(f"{field}[{knapsack}]", row) for knapsack, row in enumerate(rows)]
    length = len(rows[0]) if rows else np.shape(values)[1]
    for knapsack, row in enumerate(rows):
        if len(row) != length:
            raise InputError(
                f"{field}[{knapsack}] has {len(row)} entries but {field}[0] has {length}; "
                "give one for each item"
            )
    check_count(f"entries in {field}", knapsacks * length, MAX_MATRIX_CELLS)
    if rows and all(isinstance(row, np.ndarray) and row.dtype == rows[0].dtype for row in rows):
        flat: Any = np.concatenate(rows)
    else:
        flat = [value for row in rows for value in row]
    try:
        return (numbers if signed else non_negative)(field, flat), length
    except EntryError as error:
        knapsack, item = divmod(error.index, length)
        raise InputError(f"{field}[{knapsack}][{item}] {error.cause}") from None


def item_amounts(
    field: str, values: Any, items: int | None, knapsacks: int, *, signed: bool = False
) -> tuple[Amounts, int]:
    """A column or a matrix of numbers about the items, and the number of items that it has."""
    if is_matrix(values):
        amounts, length = matrix(field, values, knapsacks, signed=signed)
        # Without a knapsack there is no row, and no item's number matters.
        return (amounts if knapsacks else Amounts(np.zeros(length, dtype=np.int64))), length
    if is_scalar(values) and items is not None:
        values = [values] * items
    amounts = numbers(field, values) if signed else non_negative(field, values)
    return amounts, len(amounts)


def row_of(amounts: Amounts, items: int, knapsack: int) -> Amounts:
    """A knapsack's row of a matrix. A flat column is the same for all."""
    if len(amounts) == items:
        return amounts
    return amounts.take(slice(knapsack * items, (knapsack + 1) * items))


def shaped(amounts: Amounts, items: int) -> NDArray[Any]:
    """A flat column as it is, and a matrix with its rows."""
    return amounts.array if len(amounts) == items else amounts.array.reshape(-1, items)


def as_rows(amounts: Amounts, items: int) -> Any:
    """A value that `item_amounts` reads as these same numbers."""
    if len(amounts) == items:
        return amounts
    return [row_of(amounts, items, row).tolist() for row in range(len(amounts) // items)]


def whole_numbers(field: str, values: Any) -> Ints:
    amounts = non_negative(field, values)
    if amounts.decimals:
        index = next(i for i in range(len(amounts)) if amounts[i].denominator > 1)
        raise EntryError(field, index, f"is {plain(amounts[index])}; give a whole number")
    return amounts.array


def whole_limits(field: str, values: Any) -> Ints | None:
    """Whole numbers, where a gap or infinity is `NO_LIMIT`."""
    if values is None:
        return None
    limits = entries(field, values)
    return whole_numbers(field, [NO_LIMIT if is_no_limit(each) else each for each in limits])


def with_gaps(field: str, values: Any, each: str, size: int) -> tuple[Amounts, Mask]:
    """A number of at least 0 for each "item" or "knapsack", with 0 for a gap; and where none is."""
    given = [values] * size if is_scalar(values) else entries(field, values)
    check_length(field, given, each, size)
    is_given = [not is_gap(value) for value in given]
    numbers = [value if has else 0 for value, has in zip(given, is_given, strict=True)]
    return non_negative(field, numbers), np.array(is_given, dtype=np.bool_)


def is_no_limit(value: Any) -> bool:
    return is_gap(value) or (isinstance(value, float) and value == math.inf)


def flags(field: str, values: Any) -> Mask:
    column = entries(field, values)
    if not (isinstance(column, np.ndarray) and column.dtype == np.bool_):
        for index, value in enumerate(column):
            if not isinstance(value, int | float | np.number | np.bool_) or value not in (0, 1):
                raise EntryError(field, index, f"is {value!r:.60}; give true or false")
    return read_only(np.array(column, dtype=np.bool_))


def names(field: str, values: Any) -> tuple[str, ...] | None:
    return None if values is None else tuple(str(name) for name in entries(field, values))


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
