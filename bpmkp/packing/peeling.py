"""Setting aside the knapsacks that only their cardinality limits.

Suppose that a knapsack takes K items, and that the K heaviest items that fit it also fit it
together. Whatever else it holds in a packing can trade places with those, one for one, which
makes no other knapsack heavier or fuller. So it may as well hold them.
"""

import numpy as np

from bpmkp.common.arrays import UNPACKED, unpacked
from bpmkp.instance.features import Feature
from bpmkp.problem.listed import Part, Problem
from bpmkp.search.deadline import Deadline

MOST_VISITS = 5_000_000  # of items, a few hundredths of a second; stopping early loses no packing


def peeled(problem: Problem, deadline: Deadline) -> Part | None:
    """The part that fits if and only if the whole does, or None if nothing can be set aside."""
    if problem.rule is not None or Feature.CARDINALITIES not in problem.features:
        return None
    left = np.argsort(problem.weights, kind="stable")
    weights, settled = problem.weights[left], unpacked(problem.num_items)
    capacities, limits = problem.capacities.tolist(), problem.cardinalities.tolist()
    # Each knapsack that is set aside leaves lighter items, so the roomiest places go first.
    order = np.argsort(-problem.capacities / np.maximum(problem.cardinalities, 1), kind="stable")
    kept, visits = [], 0
    for knapsack in order.tolist():
        deadline.check()
        end = int(weights.searchsorted(capacities[knapsack], side="right"))
        heaviest = slice(max(0, end - limits[knapsack]), end)
        if visits > MOST_VISITS or weights[heaviest].sum() > capacities[knapsack]:
            kept.append(knapsack)
            continue
        settled[left[heaviest]] = knapsack
        left, weights = np.delete(left, heaviest), np.delete(weights, heaviest)
        visits += len(left)
    if len(kept) == problem.num_knapsacks:
        return None
    items, knapsacks = np.flatnonzero(settled == UNPACKED), np.sort(np.array(kept, dtype=np.int64))
    return Part.of(problem, items, knapsacks, settled)
