from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class Annealer:
    """A greedy packer whose order of the items is improved by annealing.

    It starts from the items in the order given, and always fills the knapsacks in theirs.
    """

    def __init__(
        self, weights: _Ints, capacities: _Ints, seed: int, check: Callable[[], None]
    ) -> None: ...
    def pack(self, swaps: int, steps: int) -> _Ints | None:
        """Each item's knapsack, or None if no packing of all is found within both limits."""
