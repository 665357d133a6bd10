"""Brute force over the subsets of the copies. It shares no code with the solver.

The best value of packing exactly the set S into the first k knapsacks is

    best_k(S) = max { best_{k−1}(S ∖ T) + p_k(T) − f_k · [T ≠ ∅] : T ⊆ S, T fits knapsack k },

and the optimum is the largest best_m(S) over the S that hold every required copy.
"""

from collections import Counter
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data import Data

MAX_COPIES = 12  # each knapsack takes 3^copies steps
IMPOSSIBLE = -(2**61)

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def optimum(data: Data) -> int | None:
    """The best value, or None if there is no solution."""
    copies = np.repeat(np.arange(len(data.items)), np.array(data.quantities, dtype=np.int64))
    holds, parts, rests, starts = _subsets(len(copies))
    taken = holds @ (copies[:, None] == np.arange(len(data.items)))
    sociable = _sociable(data, taken)
    best = np.where(taken.any(axis=1), IMPOSSIBLE, 0)
    for knapsack in data.knapsacks:
        gains = _totals(taken, data.profits_in(knapsack)) - data.costs[knapsack]
        if data.penalty:
            gains -= data.penalty.setup * _labels_present(taken, data.penalty.families)
        gains[~_fitting(data, knapsack, taken, sociable)] = IMPOSSIBLE
        gains[0] = 0
        gains = gains[parts]
        for _ in range(data.count(knapsack)):
            before, best = best, np.maximum.reduceat(best[rests] + gains, starts)
            best[best < IMPOSSIBLE // 2] = IMPOSSIBLE
            if (best == before).all():
                break
    required = _totals(taken, data.required)
    valid = (best > IMPOSSIBLE) & (required == required[-1])
    for row, limit in data.cuts or ():
        valid &= _totals(taken, row) <= limit
    return int(best[valid].max()) if valid.any() else None


def _totals(taken: Ints, values: list[int] | list[bool]) -> Ints:
    return taken @ np.array(values, dtype=np.int64)


def _fitting(data: Data, knapsack: int, taken: Ints, sociable: Mask) -> Mask:
    """For each subset, given as its copies of each item, whether this knapsack can hold it."""
    fits = sociable & (_totals(taken, [not data.admits(knapsack, j) for j in data.items]) == 0)
    for _, sizes, room in data.limits(knapsack):
        fits &= _totals(taken, sizes) <= room
    if data.penalty:
        fits &= taken.sum(axis=1) >= data.penalty.minimums[knapsack]
    if data.rule:
        for subset in np.flatnonzero(fits):
            fits[subset] = data.rule.allows(knapsack, np.repeat(data.items, taken[subset]).tolist())
    return fits


def _sociable(data: Data, taken: Ints) -> Mask:
    """For each subset, whether it keeps the conflicts, the categories and `together`."""
    keeps = np.ones(len(taken), dtype=np.bool_)
    for mentions in map(Counter, data.conflicts or ()):
        keeps &= np.minimum(taken[:, list(mentions)], list(mentions.values())).sum(axis=1) <= 1
    for group in data.together or ():
        held = taken[:, group].sum(axis=1)
        keeps &= (held == 0) | (held == held[-1])
    return keeps & (_labels_present(taken, data.categories or []) <= 1)


def _labels_present(taken: Ints, labels: list[Any]) -> Ints:
    """For each subset, how many different labels its items have."""
    present = [_totals(taken, [own == each for own in labels]) > 0 for each in set(labels) - {None}]
    return np.sum(present, axis=0, dtype=np.int64)


@cache
def _subsets(size: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Each subset's members; all pairs T and S ∖ T, in order of S; and where each S starts."""
    subsets = np.arange(2**size)
    parts = rests = np.zeros(1, dtype=np.int64)
    for bit in 2 ** np.arange(size):
        parts = np.concatenate([parts, parts + bit, parts])
        rests = np.concatenate([rests, rests, rests + bit])
    order = np.argsort(parts + rests, kind="stable")
    starts = np.searchsorted((parts + rests)[order], subsets)
    return subsets[:, None] >> np.arange(size) & 1, parts[order], rests[order], starts
