"""The classical ways in which profits follow weights."""

import numpy as np
from numpy.random import Generator

from bpmkp.common.arrays import Ints


def correlated(
    rng: Generator,
    weights: Ints,
    correlation: str,
    *,
    uncorrelated: tuple[int, int],
    weak: tuple[Ints, Ints],
    strong: int,
) -> Ints:
    """The profits: uniform in a range (ends included, never below 1), w + `strong`, or w itself."""
    if correlation == "subset-sum":
        return weights
    if correlation == "strong":
        return weights + strong
    lowest, highest = weak if correlation == "weak" else uncorrelated
    return rng.integers(np.maximum(1, lowest), highest, len(weights), endpoint=True)
