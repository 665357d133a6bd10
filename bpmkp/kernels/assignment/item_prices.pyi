from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from bpmkp.kernels.assignment.places import Places

class ItemPrices:
    """A price for each copy, and the Lagrangian bound that they give for these places."""

    def __init__(
        self,
        places: Places,
        mixes: NDArray[Any],
        prices: NDArray[Any],
        loss_steps: int,
        check: Callable[[], None],
    ) -> None:
        """`mixes` is knapsacks by resources: positive weights that add the resources up to one.

        After `loss_steps` at one node, the losses of its other places are only estimated.
        """
