import numpy as np
from numpy.typing import NDArray

from bpmkp.kernels.cover.partial_cover import PartialCover

class Beam(PartialCover):
    """A beam search for an exact cover. The exact owners are the knapsacks."""

    entropy: float
    """The entropy is an estimate of the logarithm of the number of covers."""

    def __init__(self, other: PartialCover, row_sums: NDArray[np.float64]) -> None:
        """It starts from the other's root.

        `row_sums` has two lines of factors on the rows. They only speed up the estimates, and do
        so best if the likely columns sum to nearly 0 under them.
        """

    def search(self, steps: int, left: int = 0) -> list[int] | None:
        """The columns of a cover, or of a start that leaves at most so many knapsacks.

        It may be called again for as long as it finds nothing.
        """
