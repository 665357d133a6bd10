from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class IntegerTree:
    """The tree of a small integer program, which goes on where it stopped."""

    nodes: int
    solution: list[int] | None
    """The last call of `advance` has found these values of the columns."""

    def __init__(
        self,
        matrix: _Ints,
        profits: _Ints,
        lower: _Ints,
        upper: _Ints,
        ranks: _Ints,
        check: Callable[[], None],
    ) -> None:
        """The bounds and ranks are those of the columns, and then those of the rows' sums.

        The tree branches on a higher rank first, and never on a negative one. No column may have a
        negative rank, and no sum of a row's or the objective's terms may leave 64 bits.
        """

    @property
    def steps(self) -> int:
        """Of all calls so far. A step takes a few nanoseconds."""

    @property
    def bound(self) -> float:
        """No solution that reaches the last target, and has not been returned, is worth more."""

    @property
    def is_full(self) -> bool:
        """Whether the tree has used up its memory, and can go no further."""

    def advance(self, target: int, steps: int) -> None:
        """Search for about so many steps, or until a solution reaches the target."""
