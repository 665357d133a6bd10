"""Array types, and the helpers on arrays that several layers need."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[Any]  # of float64, which numpy's stubs lose in arithmetic
Mask = NDArray[np.bool_]

UNPACKED = -1
"""An assignment holds each item's knapsack, or this."""


def unpacked(items: int) -> Ints:
    """The assignment that packs nothing."""
    return np.full(items, UNPACKED, dtype=np.int64)


def sum_by(labels: Ints, values: Ints, size: int) -> Ints:
    """The total value under each label. Exact, since no total passes 2^53."""
    return np.bincount(labels, values, size).astype(np.int64)


def members(labels: Ints, size: int) -> list[Ints]:
    """The positions of each label from 0 to size − 1, in increasing order."""
    if size < 2**15 and labels.max(initial=0) < 2**15:
        labels = labels.astype(np.int16)  # numpy sorts these by radix, several times faster
    order = np.argsort(labels, kind="stable")
    ends = np.searchsorted(labels[order], np.arange(size + 1)).tolist()
    return [order[ends[label] : ends[label + 1]] for label in range(size)]


def rank_within(labels: Ints) -> Ints:
    """For each position, how many earlier positions carry the same label."""
    order = np.argsort(labels, kind="stable")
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
    rows = np.ascontiguousarray(rows)
    whole_rows = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    return np.unique(whole_rows, return_inverse=True)[1].astype(np.int64)


def classes(*keys: NDArray) -> Ints:
    """Labels from 0 that are equal where all keys are, and that increase with the keys."""
    order = np.lexsort(keys[::-1])
    changes = np.zeros(len(order), dtype=np.bool_)
    for key in keys:
        changes[1:] |= key[order][1:] != key[order][:-1]
    labels = np.empty(len(order), dtype=np.int64)
    labels[order] = np.cumsum(changes)
    return labels
