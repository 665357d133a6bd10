from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]
_Floats = NDArray[Any]

def best_pools(
    profits: _Floats,
    uses: _Floats,
    row_pools: _Ints,
    prices: _Floats,
    required: NDArray[np.uint8],
    check: Callable[[], None],
) -> tuple[_Ints, _Floats]:
    """Each item's best pool, or −1 if it stays out, and its gain in the best pool.

    `profits` is items by pools, with −inf where an item cannot go, and `uses` is items by rows.
    Each row belongs to one pool, and has a price of at least 0.
    """

def block_totals(
    profits: _Floats,
    uses: _Floats,
    row_pools: _Ints,
    homes: _Ints,
    quantities: _Floats,
    ends: _Ints,
) -> _Floats:
    """For each run of items between two `ends`, what it uses of each row, and last its profit."""
