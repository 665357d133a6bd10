from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class Rebalance:
    """A local search for a packing, which anneals on the overload.

    `start` gives every item a knapsack, within the cardinalities.
    """

    def __init__(
        self, weights: _Ints, capacities: _Ints, cardinalities: _Ints, start: _Ints, seed: int
    ) -> None: ...
    def run(self, moves: int, check: Callable[[], None]) -> tuple[bool, _Ints]:
        """Whether all items are packed, and each one's knapsack or -1."""
