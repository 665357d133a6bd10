from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def largest_sums(
    weights: NDArray[np.int64], capacities: NDArray[np.int64], check: Callable[[], None]
) -> NDArray[np.int64]:
    """Each capacity lowered to the largest subset sum within it, or kept if that is costly."""

def fill(weights: NDArray[np.int64], capacity: int, check: Callable[[], None]) -> NDArray[np.bool_]:
    """A heaviest subset within the capacity, without weightless items.

    Unless the capacity is too large for bit sets, its last item is as early as can be.
    """

def split(
    weights: NDArray[np.int64],
    capacities: NDArray[np.int64],
    repairs: int,
    steps: int,
    seed: int,
    check: Callable[[], None],
) -> NDArray[np.int64]:
    """Each item's knapsack, or −1. Both weights and capacities must be in increasing order.

    One pass is always finished. Its repairs may take as long again, and `steps` more.
    """
