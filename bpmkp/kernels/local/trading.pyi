from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.kernels.local.layout import Layout

class Trader:
    """An annealer that trades copies between the knapsacks of a layout.

    `guide`, `schedule` and `moves` are the `Guide`, `Schedule` and `Moves` of `bpmkp.local`.
    """

    def __init__(self, layout: Layout, guide: Any) -> None: ...
    def anneal(
        self, schedule: Any, moves: Any, steps: int, enough: float
    ) -> NDArray[np.int64] | None:
        """Each copy's knapsack in the best state that broke no rule, if that beats the start.

        The outside is the knapsack after the last. It stops early at a value that is `enough`.
        """
