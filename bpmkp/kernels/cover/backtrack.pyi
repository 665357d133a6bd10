from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

def backtrack(
    weights: _Ints,
    item_kinds: _Ints,
    capacities: _Ints,
    cardinalities: _Ints,
    knapsack_kinds: _Ints,
    allows: Callable[[int, _Ints], bool] | None,
    steps: int,
    check: Callable[[], None],
) -> tuple[bool, _Ints | None]:
    """Whether no packing exists, and each item's knapsack if one is found."""
