from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]
_Allows = Callable[[tuple[int, ...]], bool]

class PatternTable:
    """A dynamic-programming table that finds and lists patterns at given item values.

    For knapsacks up to `capacity` and `room`. A pattern lists a kind once for each copy.
    """

    steps: int

    def __init__(
        self,
        values: NDArray[np.floating],
        weights: _Ints,
        copies: _Ints,
        capacity: int,
        check: Callable[[], None],
        sizes: _Ints | None = None,
        room: int = 0,
        ranks: NDArray[np.floating] | None = None,
    ) -> None:
        """The search takes the kinds by falling rank, which is by default their weight."""

    def bound(self, capacity: int, room: int) -> float:
        """No pattern is worth more. It takes no search."""

    def best(
        self,
        capacity: int,
        count: int,
        room: int = 0,
        floor: float = 0,
        allows: _Allows | None = None,
        steps: int = ...,
    ) -> tuple[list[int], float]:
        """The best pattern of at most `count` items, and a bound on the value of any.

        If none beats `floor`, the pattern is empty. If the steps run out, the bound still holds.
        """

    def within(
        self,
        capacity: int,
        count: int,
        room: int,
        threshold: float,
        most_waste: int,
        allows: _Allows | None,
        most_patterns: int,
    ) -> tuple[_Ints, _Ints] | None:
        """All patterns worth the threshold, end to end, and their lengths. None if too many."""
