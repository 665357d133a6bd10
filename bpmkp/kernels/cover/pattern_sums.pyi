from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]
_Floats = NDArray[np.float64]

class PatternSums:
    """The patterns of some knapsack kinds. The item kinds are in order of weight."""

    unit: int
    """The weights are rounded down to multiples of this unit."""
    steps: int

    def __init__(
        self, weights: _Ints, copies: _Ints, capacities: _Ints, numbers: _Ints, limits: _Ints
    ) -> None:
        """`limits` are the cardinalities, with -1 for none."""

    def evaluate(self, theta: _Floats) -> tuple[float, _Floats]:
        """Σ numbers · ln Z, and its gradient, which is the mean use of each item kind."""

    def sample(
        self, theta: _Floats, draws: float, waste: int, seed: int, check: Callable[[], None]
    ) -> tuple[_Ints, _Ints, _Ints, float]:
        """The distinct patterns among so many evenly spaced draws for each knapsack.

        Those that leave more than `waste` free are dropped.
        Returns their owners, their items end to end, their lengths, and the sum over the knapsacks
        of the chance of a pattern that was drawn.
        """
