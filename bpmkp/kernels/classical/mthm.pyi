from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class Loading:
    """A solution under improvement, at first empty. Profits and weights are positive."""

    def __init__(
        self, profits: _Ints, weights: _Ints, capacities: _Ints, check: Callable[[], None]
    ) -> None: ...
    @property
    def assignment(self) -> _Ints: ...
    def fill(self) -> None:
        """Step 1: put each unpacked item into the first knapsack that has room."""

    def rearrange(self) -> None:
        """Step 2: deal the packed items out in turn, the worst first, and fill up."""

    def interchange(self, steps: int) -> None:
        """Step 3: swap two packed items wherever that lets another item in."""

    def replace(self, steps: int) -> None:
        """Step 4: replace a packed item by unpacked ones of more profit, while that is possible."""
