from collections.abc import Callable

class SingleKnapsack:
    """A depth-first solver of one knapsack, whose methods are for other kernels only."""

    def __init__(self, most_items: int, check: Callable[[], None]) -> None: ...
