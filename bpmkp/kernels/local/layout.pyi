from collections.abc import Callable
from typing import Any

class Layout:
    """Where each copy of a part is, with the totals that moves are judged by.

    `part` and `guide` are the `Part` and the `Guide` of `bpmkp.local`.

    A copy starts outside if its home does not admit it. A knapsack may start overloaded, unless
    there is a judge: that is asked only about loads that fit.
    """

    budget: float
    """The costs and penalties may not rise above this budget. At first there is no limit."""
    overloads: int

    def __init__(self, part: Any, guide: Any, seed: int, check: Callable[[], None]) -> None: ...
    @property
    def steps(self) -> int:
        """Of all searches on it so far."""
    @property
    def value(self) -> float:
        """Profit less costs and penalties, or −inf if it breaks any rule."""
