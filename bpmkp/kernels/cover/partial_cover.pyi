from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

class PartialCover:
    """An exact cover problem, with the columns that a search has taken so far.

    Column a has the rows entries[starts[a]:starts[a + 1]], equal ones next to each other.

    Its first row *owns* it. The first `exact_owners` rows occur only as owners, and their columns
    come last. Losses are at least 0, and budgets above 0.
    """

    steps: int
    active: int
    """So many columns are not yet ruled out."""

    def __init__(
        self,
        starts: NDArray[np.intc],
        entries: NDArray[np.intc],
        demands: Sequence[int],
        exact_owners: int,
        losses: NDArray[np.floating],
        budgets: Sequence[float],
        seed: int,
        check: Callable[[], None],
    ) -> None: ...
