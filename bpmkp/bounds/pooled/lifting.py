"""A row that charges large items for the room beside them that nothing can fill.

At the prices λ, no load is worth more than b = λ · c, if item j is worth some a_j ≤ λ · w_j. A
large item may leave room of an awkward shape, such as much weight and no volume, so that the best
load with it falls short of b. Its a_j may then rise by that much, and Σ a_j x_j ≤ b still holds.
The items are lifted one after another, each under the values that the earlier ones were given.
"""

import math

import numpy as np

from bpmkp.bounds.pooled.parameters import PARAMETERS
from bpmkp.bounds.pooled.pools import Pool, Row
from bpmkp.common.arrays import Floats, Ints
from bpmkp.kernels.knapsack.loads import LoadSearch
from bpmkp.search.deadline import Deadline

SCALE = 2**30  # of b; the rounding in all charges of a load comes to far less than 1 of it


def lifted_row(
    pool: Pool, copies: Ints, prices: Floats, duals: Floats, visits: int, deadline: Deadline
) -> Row | None:
    """The lifted row for a pool of one type, which holds so many copies at most. None if no item
    rises.

    The prices are on its resources, and the duals on the items. Each lifting visits the items that
    fit beside the lifted one, and they stop after about so many visits.
    """
    worth = float((prices * pool.largest).sum())
    if worth <= 0:
        return None
    charges = np.minimum((pool.uses * prices).sum(axis=1), pool.profits - duals)
    values = (np.maximum(charges, 0) * (copies > 0) / worth * SCALE).astype(np.int64)
    shares = (pool.uses / np.maximum(pool.largest, 1)).max(axis=1)
    large = np.flatnonzero((shares > PARAMETERS.lifted_share) & (values > 0))
    limit, misses, risen = SCALE + 1, 0, False
    for item in large[np.argsort(-shares[large], kind="stable")].tolist():
        if visits <= 0 or misses >= PARAMETERS.lifting_misses:
            break
        deadline.check()
        beside, visited = _best_beside(pool, copies, values, item, deadline)
        rise = max(0, limit - int(values[item]) - beside) // int(copies[item])
        values[item] += rise
        misses = 0 if rise > PARAMETERS.least_violation * SCALE else misses + 1
        risen, visits = risen or misses == 0, visits - visited
    return Row(values, np.array([limit])) if risen else None


def _best_beside(
    pool: Pool, copies: Ints, values: Ints, item: int, deadline: Deadline
) -> tuple[int, int]:
    """A bound on the value of what fits beside one copy of the item, and the visits it took."""
    room = pool.largest - pool.uses[item]
    others = np.flatnonzero((values > 0) & (pool.uses <= room).all(axis=1))
    uses = pool.uses[others]
    fitting = np.where(uses > 0, room // np.maximum(uses, 1), copies.max()).min(axis=1)
    most = np.minimum(copies[others] - (others == item), fitting)
    search = LoadSearch(uses, room, most, deadline.metered())
    _, bound = search.best(values[others].astype(np.float64), 0, PARAMETERS.lifting_steps)
    return math.floor(bound), len(others) + len(values) // 16 + 50
