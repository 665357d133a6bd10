from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def bounded_knapsack(
    profits: NDArray[np.int64],
    weights: NDArray[np.int64],
    capacity: int,
    steps: int | None,
    check: Callable[[], None],
    most_states: int = ...,
) -> tuple[NDArray[np.bool_], int]:
    """The best choice found within `steps`, and an upper bound, which is its profit if solved.

    A step takes 10 to 50 nanoseconds. `most_states` limits the memory, not the answer.
    """

def break_item(profits: NDArray[np.int64], weights: NDArray[np.int64], capacity: int) -> int | None:
    """The first profitable item by falling ratio, ties by index, that no longer fits, if any."""
