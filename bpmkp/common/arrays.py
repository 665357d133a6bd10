"""Array types, and the helpers on arrays that several layers need."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[Any]  # of float64, which numpy's stubs lose in arithmetic
Mask = NDArray[np.bool_]

UNPACKED = -1
"""An assignment holds each item's knapsack, or this."""

LONG_SORT = 4096  # entries from which packing the keys pays for its few more calls


def filled(size: int, value: int) -> Ints:
    """What `np.full` returns, in a third of the time for a short array."""
    array = np.empty(size, dtype=np.int64)
    array.fill(value)
    return array


def unpacked(items: int) -> Ints:
    """The assignment that packs nothing."""
    return filled(items, UNPACKED)


def sum_by(labels: Ints, values: Ints, size: int) -> Ints:
    """The total value under each label. Exact, since no total passes 2^53."""
    return np.bincount(labels, values, size).astype(np.int64)


def stable_order(*keys: NDArray) -> Ints:
    """The positions by the first key, then by the second and so on. Ties keep their order.

    numpy sorts values several times faster than positions. So long keys are packed
    into one word above the position, as many at a time as fit, from the last key to the first.
    """
    size = len(keys[0])
    if size < LONG_SORT:
        return keys[0].argsort(kind="stable") if len(keys) == 1 else np.lexsort(keys[::-1])
    low = size.bit_length()
    order, words, used = np.arange(size), np.arange(size), low
    for key in map(_whole, reversed(keys)):
        rest = (key - key.min()).view(np.uint64)
        while bits := min(int(rest.max()).bit_length(), 63 - low):
            if used + bits > 63:
                order, words, used = order[np.sort(words) % 2**low], np.arange(size), low
            words |= (rest[order] & np.uint64(2**bits - 1)).view(np.int64) << used
            rest, used = rest >> np.uint64(bits), used + bits
    return order[np.sort(words) % 2**low]


def _whole(key: NDArray) -> Ints:
    """Whole numbers in the same order. Apart from its sign, a float's bits rise with it."""
    if key.dtype.kind != "f":
        return key.astype(np.int64, casting="safe", copy=False)
    sizes = np.abs(key, dtype=np.float64).view(np.int64)
    return np.where(key < 0, -sizes, sizes)


def members(labels: Ints, size: int) -> list[Ints]:
    """The positions of each label from 0 to size − 1, in increasing order."""
    if size < 2**15 and labels.max(initial=0) < 2**15:
        labels = labels.astype(np.int16)  # numpy sorts these by radix, several times faster
    order = np.argsort(labels, kind="stable")
    ends = np.searchsorted(labels[order], np.arange(size + 1)).tolist()
    return [order[ends[label] : ends[label + 1]] for label in range(size)]


def rank_within(labels: Ints) -> Ints:
    """For each position, how many earlier positions carry the same label."""
    order = stable_order(labels)
    ranks = np.empty(len(labels), dtype=np.int64)
    ranks[order] = np.arange(len(labels)) - np.searchsorted(labels[order], labels[order])
    return ranks


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """The numbers from each start on, so many of them, end to end."""
    ends = np.cumsum(lengths)
    return np.arange(ends[-1] if len(ends) else 0) + np.repeat(starts - ends + lengths, lengths)


def row_classes(rows: NDArray) -> Ints:
    """Labels from 0 that are equal for equal rows of a matrix."""
    if rows.shape[1] == 0:
        return np.zeros(len(rows), dtype=np.int64)
    rows = np.ascontiguousarray(np.packbits(rows, axis=1) if rows.dtype == np.bool_ else rows)
    whole_rows = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    return np.unique(whole_rows, return_inverse=True)[1].astype(np.int64)


def classes(*keys: NDArray) -> Ints:
    """Labels from 0 that are equal where all keys are, and that increase with the keys."""
    order = stable_order(*keys)
    changes = np.zeros(len(order), dtype=np.bool_)
    for key in keys:
        ordered = key[order]
        changes[1:] |= ordered[1:] != ordered[:-1]
    labels = np.empty(len(order), dtype=np.int64)
    labels[order] = np.cumsum(changes)
    return labels
