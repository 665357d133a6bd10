"""Martello and Toth's two ways to share half the total weight W among m knapsacks.

    similar:     c_i uniform in [0.4 W/m, 0.6 W/m]
    dissimilar:  c_i uniform in [0, W/2 − Σ_{k<i} c_k]

The last knapsack takes what is left of W/2. A draw is repeated until it is regular: every item
fits somewhere, every knapsack can hold some item, and none can hold them all.

Source: Martello and Toth, Knapsack Problems, §6.7.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InputError
from bpmkp.common.limits import MAX_TOTAL

# A size that is hardly ever regular is refused after a second or so.
MAX_DRAWS = 20_000
MAX_NUMBERS_DRAWN = 200_000_000


def similar(rng: Generator, total: int, knapsacks: int) -> Ints:
    lowest, highest = 4 * total // (10 * knapsacks), 6 * total // (10 * knapsacks)
    first = rng.integers(lowest, highest, knapsacks - 1, endpoint=True)
    return np.append(first, total // 2 - first.sum())


def dissimilar(rng: Generator, total: int, knapsacks: int) -> Ints:
    left = (total // 2 * np.cumprod(rng.random(knapsacks - 1))).astype(np.int64)
    return -np.diff(left, prepend=total // 2, append=0)


def regular_draw(
    rng: Generator,
    items: int,
    knapsacks: int,
    weight_range: tuple[int, int],
    share: Callable[[Generator, int, int], Ints],
) -> tuple[Ints, Ints]:
    """The weights and capacities of the first regular draw."""
    if items * weight_range[1] > MAX_TOTAL:
        raise InputError("the weights could add up to more than 2^53; lower largest_weight")
    for _ in range(min(MAX_DRAWS, MAX_NUMBERS_DRAWN // (items + 10 * knapsacks))):
        weights = rng.integers(*weight_range, items, endpoint=True)
        capacities = share(rng, int(weights.sum()), knapsacks)
        if weights.min() <= capacities.min() and weights.max() <= capacities.max():
            return weights, capacities
    raise InputError(
        f"with {items:,} items and {knapsacks:,} knapsacks, this family leaves an item that fits "
        "nowhere or a knapsack that holds nothing; ask for more items or fewer knapsacks"
    )
