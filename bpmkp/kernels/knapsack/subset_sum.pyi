from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def largest_sums(
    weights: NDArray[np.int64], capacities: NDArray[np.int64], check: Callable[[], None]
) -> NDArray[np.int64]:
    """Each capacity lowered to the largest subset sum within it, or kept if that is costly."""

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
