from typing import Protocol

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

class _Host(Protocol):
    """The search that an enumeration reports to."""

    @property
    def floor(self) -> int:
        """Only solutions worth more than this are of interest. It is at least 0."""

    @property
    def ceiling(self) -> int:
        """No solution is worth more than this."""

    def offer(self, assignment: _Ints) -> None: ...
    def tighten(self, bound: int) -> None: ...
    def check(self) -> None: ...

class Enumeration:
    """A depth-first search over which item goes into which knapsack."""

    nodes: int
    backtracks: int

    def __init__(self, profits: _Ints, weights: _Ints, capacities: _Ints, host: _Host) -> None: ...
    def explore(self, steps: int | None = None, backtracks: int | None = None) -> bool:
        """Search, once. Say whether it is proven that nothing beats the host's floor."""

class KnapsackByKnapsack(Enumeration):
    """An enumeration that fills one knapsack after another."""

class HungFisk(Enumeration):
    """The enumeration of Hung and Fisk, with an item at each level."""

class MartelloToth(Enumeration):
    """The enumeration of Martello and Toth, which branches on items that several knapsacks want."""

class Mtm(KnapsackByKnapsack):
    """The bound-and-bound enumeration of Martello and Toth."""

class Mulknap(KnapsackByKnapsack):
    """The bound-and-bound enumeration of Pisinger, reconstructed."""
