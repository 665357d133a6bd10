from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class RuledSearch:
    """The search for one knapsack's best loads under labels and minimums."""

    @property
    def steps(self) -> int:
        """All searches so far have taken so many steps, of a few nanoseconds each."""

    def __init__(self, rules: Any, check: Callable[[], None]) -> None:
        """`rules` has the fields of `LoadRules`."""

    def best(
        self,
        values: NDArray[np.floating],
        floor: float,
        steps: int,
        most: int = 1,
        *,
        allows: Callable[[tuple[int, ...]], bool] | None = None,
        penalty: Callable[[tuple[int, ...]], float] | None = None,
    ) -> tuple[list[list[int]], float]:
        """As `LoadSearch.best`, but no two of the loads share an item.

        After the values of the items, `values` has what it is worth to hold each label.
        """
