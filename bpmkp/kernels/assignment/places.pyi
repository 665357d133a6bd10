from typing import Any

class Places:
    """Where each copy may still go. It is the state that the prices and the tree work on."""

    def __init__(self, data: Any) -> None:
        """`data` is a problem with every copy and knapsack listed, as `Copies` holds it."""
