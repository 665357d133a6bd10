from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class LoadSearch:
    """The search for one knapsack's best loads.

    A load lists an item once for each copy, in increasing order.
    """

    @property
    def steps(self) -> int:
        """Of all searches so far. A step takes a few nanoseconds."""

    def __init__(
        self,
        uses: _Ints,
        capacities: _Ints,
        copies: _Ints,
        check: Callable[[], None],
        *,
        conflicts: tuple[_Ints, NDArray[np.uint64]] | None = None,
        categories: _Ints | None = None,
        is_alone: bool = False,
    ) -> None:
        """`uses` is by item and resource, and an item's `copies` fit the knapsack by themselves.

        `conflicts` has each item's slot and the matrix of bits. A slot or a category of -1 is none.
        A search that `is_alone` keeps its memory between calls.
        """

    def best(
        self,
        values: NDArray[np.floating],
        floor: float,
        steps: int,
        most: int = 1,
        *,
        allows: Callable[[tuple[int, ...]], bool] | None = None,
        penalty: Callable[[tuple[int, ...]], float] | None = None,
        charges: tuple[NDArray[np.floating], _Ints] | None = None,
    ) -> tuple[list[list[int]], float]:
        """Loads that are worth more than `floor`, and a bound on the floor and the worth of any.

        Up to `most` are found, each by a short search around an item that the others lack. The
        first is the best, unless the steps run out or more than half of `most` turn up at once.
        A load is worth its values less its `penalty`, which is at least 0. Any part of a load that
        `allows` accepts is accepted too. `charges` has the prices of subset-row cuts, and their
        members by cut and item; a load pays a cut's price for each pair of members that it holds.
        """
