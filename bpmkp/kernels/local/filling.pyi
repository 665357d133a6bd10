from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class Filler:
    """The greedy that fills knapsacks from a stock of copies.

    It takes the items in their own order, and lowers the `left` and `spare` of the stock.

    `stock` is that of `bpmkp.primal.greedy`. `wanted` is by row and item.
    """

    def __init__(
        self, stock: Any, wanted: NDArray[np.bool_], check: Callable[[], None]
    ) -> None: ...
    def top_up(self, plan: Any) -> None:
        """Record the loads of a plan, with what more they can take."""
    def open(self, order: _Ints) -> None:
        """Record new loads, in knapsacks of these types, while any pays or is needed."""
    def arrays(self) -> list[_Ints]:
        """The fields of a `Plan`, but a load's items come in any order and may repeat."""
