from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

class Memory:
    """A memory of the answers that a user's rule has given.

    It forgets once its tries have `most_nodes` nodes, of about 50 bytes each.
    """

    def __init__(self, ask: Callable[[NDArray[np.int64]], bool], most_nodes: int) -> None: ...
    def allows(self, items_of_kind: list[list[int]], pattern: tuple[int, ...]) -> bool:
        """The answer for a pattern that is not empty, and has equal kinds next to each other."""
