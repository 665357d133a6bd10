from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class Exchange:
    """A local search for a packing, which exchanges items with those left over.

    For at least two knapsacks, by increasing capacity. `counted`: cardinalities can bind.
    """

    def __init__(
        self, weights: _Ints, capacities: _Ints, cardinalities: _Ints, counted: bool, seed: int
    ) -> None: ...
    def run(self, steps: int, check: Callable[[], None]) -> tuple[bool, _Ints]:
        """Whether all items are packed, and each one's knapsack or -1."""
