from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

class Sieve:
    """A search that lists the binary vectors which satisfy a growing set of cuts."""

    steps: int
    finished: bool

    def __init__(self, size: int, most_cuts: int) -> None: ...
    def add(self, coefficients: NDArray[np.intc], slack: int) -> None:
        """A cut, with the slack of its best vector. Slack and coefficients stay within 2^30."""

    def advance(self, steps: int, most: int, check: Callable[[], None]) -> NDArray[np.bool_]:
        """The next vectors that satisfy all cuts so far, one a row."""
