from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.kernels.local.layout import Layout

class Ejector:
    """A search that packs all copies of a layout ever more cheaply.

    All copies must be required, no load overloaded, and the knapsacks sorted by type.
    """

    def __init__(self, layout: Layout, sizes: NDArray[Any]) -> None: ...
    def run(self, steps: int, step: float, enough: float) -> NDArray[np.int64] | None:
        """Each copy's knapsack in the last packing of all, if that beats the start.

        Each packing is cheaper than the one before by `step` or more. It stops early at a value
        that is `enough`. Otherwise it leaves the layout at the next lower budget.
        """
