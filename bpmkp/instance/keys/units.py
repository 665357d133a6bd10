"""The units in which a key's numbers become integers."""

from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.limits import MAX_TOTAL
from bpmkp.instance.amounts import Amounts


class Units(NamedTuple):
    """The decimals that a problem keeps. Further ones are rounded in the solution's favour."""

    profit_decimals: int
    decimals: tuple[int, ...]
    """They are those of the weight, and then of each further resource."""
    is_cautious: bool
    """Whether weights are rounded against the solution instead."""


def whole(amounts: Amounts, decimals: int, *, up: bool = False) -> Ints:
    """Amounts of at least 0 as integers. One that is beyond every total stays just beyond."""
    return np.minimum(amounts.scaled(decimals, up=up), MAX_TOTAL + 1).astype(np.int64)
