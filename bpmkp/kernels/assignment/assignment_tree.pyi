import numpy as np
from numpy.typing import NDArray

from bpmkp.kernels.assignment.item_prices import ItemPrices
from bpmkp.kernels.assignment.places import Places

class AssignmentTree:
    """A search for solutions worth an aim. A step takes about 8 nanoseconds."""

    steps: int
    nodes: int
    aim: int
    """The aim rises past each solution that is found."""
    exhausted: bool
    """This is true once it is proven that no solution is worth the aim."""
    solution: NDArray[np.int64] | None
    """The last `advance` found this knapsack for each copy, or the one past the last."""
    typical_value: float
    """One copy earns or costs about this much."""

    def __init__(self, places: Places, prices: ItemPrices, step: int) -> None:
        """Every solution's value is a multiple of `step`."""

    def improve_root(self, aim: int, steps: int) -> tuple[float, bool]:
        """Before the first pass: the bound after so many more steps, and whether it has settled."""

    def begin(self, aim: int) -> None:
        """Start a pass from the root."""

    def advance(self, aim: int, steps: int) -> None:
        """Go on with at least this aim, until a solution is found or the steps are spent."""
