"""Brute force over the subsets of the copies. It shares no code with the solver.

The best value of packing exactly the set S into the first k knapsacks is

    best_k(S) = max { best_{k−1}(S ∖ T) + p_k(T) − f_k · [T ≠ ∅] : T ⊆ S, T fits knapsack k },

and the optimum is the largest best_m(S) over the S that hold every required copy and keep the
conditions.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from operator import add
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
    counted = [each for each in data.conditions or () if each.get("knapsacks")]
    # The best values are kept apart by what the knapsacks add to each of those conditions.
    layers = {(0,) * len(counted): np.where(taken.any(axis=1), IMPOSSIBLE, 0)}
    for knapsack in data.knapsacks:
        gains = _totals(taken, data.profits_in(knapsack)) - data.costs[knapsack]
        gains -= _setups(data, "setup_costs", taken)
        if data.penalty:
            gains -= data.penalty.setup * _labels_present(taken, data.penalty.families)
        gains[~_fitting(data, knapsack, taken, sociable)] = IMPOSSIBLE
        gains[0] = IMPOSSIBLE
        gains, sources = gains[parts], layers
        adds = [sum(it for at, it in each["knapsacks"] if at == knapsack) for each in counted]
        for _ in range(data.count(knapsack)):
            reached, layers = {}, dict(layers)
            for sums, before in sources.items():
                best = np.maximum.reduceat(before[rests] + gains, starts)
                best[best < IMPOSSIBLE // 2] = IMPOSSIBLE
                key = tuple(map(add, sums, adds))
                if (best > (known := layers.get(key, IMPOSSIBLE))).any():
                    reached[key] = layers[key] = np.maximum(best, known)
            sources = reached
    valid = (taken >= np.array(data.needed, dtype=np.int64)).all(axis=1)
    for row, limit in data.cuts or ():
        valid &= _totals(taken, row) <= limit
    values = []
    for sums, best in layers.items():
        values += best[valid & (best > IMPOSSIBLE) & _keeping(data, taken, iter(sums))].tolist()
    return max(values, default=None)


def _keeping(data: Data, taken: Ints, of_knapsacks: Iterator[int]) -> Mask:
    """For each subset, whether it keeps the conditions, given what the knapsacks add to them."""
    keeps = np.ones(len(taken), dtype=np.bool_)
    for each in data.conditions or ():
        total = sum(factor * taken[:, item] for item, factor in each.get("items", ()))
        total += next(of_knapsacks) if each.get("knapsacks") else 0
        keeps &= (each.get("min", total) <= total) & (total <= each.get("max", total))
    return keeps


def _setups(data: Data, part: str, taken: Ints) -> Ints:
    """For each subset, its "setup_weights" or its "setup_costs"."""
    total = np.zeros(len(taken), dtype=np.int64)
    for each in (data.classes or {}).values():
        for label, amount in each.get(part, {}).items():
            total += amount * (_totals(taken, [own == label for own in each["labels"]]) > 0)
    return total


def _totals(taken: Ints, values: list[int] | list[bool]) -> Ints:
    return taken @ np.array(values, dtype=np.int64)


def _fitting(data: Data, knapsack: int, taken: Ints, sociable: Mask) -> Mask:
    """For each subset, given as its copies of each item, whether this knapsack can hold it."""
    fits = sociable & (_totals(taken, [not data.admits(knapsack, j) for j in data.items]) == 0)
    for name, sizes, room in data.limits(knapsack):
        setups = _setups(data, "setup_weights", taken) if name == "capacity" else 0
        fits &= _totals(taken, sizes) + setups <= room
    for _, sizes, least in data.minimums(knapsack):
        fits &= _totals(taken, sizes) >= least
    for each in (data.classes or {}).values():
        if "limits" in each and each["limits"][knapsack] is not None:
            fits &= _labels_present(taken, each["labels"]) <= each["limits"][knapsack]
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
