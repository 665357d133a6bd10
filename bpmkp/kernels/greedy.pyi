from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def fill_in_order(
    profits: NDArray[np.int64],
    weights: NDArray[np.int64],
    required: int,
    rooms: NDArray[np.int64],
    slots: NDArray[np.int64],
    costs: NDArray[np.int64],
    check: Callable[[], None],
) -> NDArray[np.int64]:
    """Each item's knapsack, or −1. Items and knapsacks are taken in the order given.

    A knapsack stays empty unless it earns more than its cost, or holds one of the first
    `required` items.
    """

def ratio_order(
    profits: NDArray[np.int64], weights: NDArray[np.int64], check: Callable[[], None]
) -> NDArray[np.int64]:
    """The items of positive profit, by exactly falling ratio to weight, with ties by index."""
