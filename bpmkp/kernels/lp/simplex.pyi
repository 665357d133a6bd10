from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

AT_LOWER: int
AT_UPPER: int
BASIC: int

class Simplex:
    """An LP with the rows a·x ≤ limit, which keeps its basis between solves."""

    pivots: int

    def __init__(self, limits: Sequence[float]) -> None: ...
    def add_column(self, entries: Iterable[tuple[int, float]], profit: float) -> None:
        """It lies between 0 and infinity."""

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        """The lower bound must be finite."""

    def set_profit(self, column: int, profit: float) -> None: ...
    def solve(self, check: Callable[[], None]) -> bool:
        """Whether it found an optimum."""

    def values(self) -> NDArray[np.float64]: ...
    def states(self) -> NDArray[np.int64]:
        """Where each slack and then each column stands: at a bound, or in the basis."""

    def start_from(self, states: Sequence[int]) -> None:
        """Take over these states as far as they make a basis. The other variables are nonbasic."""

    def duals(self) -> list[float]: ...
    def ray(self) -> list[float]:
        """Farkas multipliers if the last solve found the LP infeasible, and otherwise none."""
