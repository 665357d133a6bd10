"""Brute force over the subsets of the copies. It shares no code with the solver.

The least cost of packing exactly the set S into the first k knapsacks is

    cost_k(S) = min { cost_{k−1}(S ∖ T) + f_k · [T ≠ ∅] : T ⊆ S, T fits knapsack k },

and the optimum is the largest p(S) − cost_m(S) over the S that hold every required copy.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from benchmarks.data import Data

MAX_COPIES = 12  # each knapsack takes 3^copies steps
IMPOSSIBLE = 2**60

Ints = NDArray[np.int64]


def optimum(data: Data) -> int | None:
    """The best value, or None if there is no solution."""
    copies = np.repeat(np.arange(len(data.weights)), np.array(data.quantities, dtype=np.int64))
    holds, parts, rests, starts = _subsets(len(copies))

    def total(values: list[int] | list[bool]) -> Ints:
        return holds @ np.array(values, dtype=np.int64)[copies]

    weights, counts = total(data.weights), holds.sum(axis=1)
    cost = np.where(counts == 0, 0, IMPOSSIBLE)
    for knapsack, capacity in enumerate(data.capacities):
        fits = weights <= capacity
        if data.cardinalities:
            fits &= counts <= data.cardinalities[knapsack]
        if data.rule:
            for subset in np.flatnonzero(fits):
                fits[subset] = data.rule.allows(knapsack, copies[holds[subset] > 0].tolist())
        charge = np.where(fits, data.costs[knapsack] * (counts > 0), IMPOSSIBLE)
        cost = np.minimum.reduceat(cost[rests] + charge[parts], starts)
    required = total(data.required)
    valid = (cost < IMPOSSIBLE) & (required == required[-1])
    return int((total(data.profits) - cost)[valid].max()) if valid.any() else None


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
