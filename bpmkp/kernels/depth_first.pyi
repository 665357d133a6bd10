from collections.abc import Callable

class SingleKnapsack:
    """Its methods are for other kernels only."""

    def __init__(self, most_items: int, check: Callable[[], None]) -> None: ...
