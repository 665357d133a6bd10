"""A rule as the simplest kind of pricer: one that has only `allows`."""

import numpy as np
from numpy.typing import NDArray

import bpmkp
from benchmarks.data import Rule


class Variant(bpmkp.Pricer):
    """Keeps to a rule."""

    def __init__(self, rule: Rule) -> None:
        self._allows = rule.allows

    def allows(self, knapsack: int, items: NDArray[np.int64]) -> bool:
        return self._allows(knapsack, items.tolist())
