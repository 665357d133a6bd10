"""The seeds of a solve's randomised steps."""

from functools import lru_cache

import numpy as np


class Seeds:
    """A sequence of independent seeds, which the solve's own seed and a stream's number fix."""

    def __init__(self, seed: int, *stream: int) -> None:
        self.seed, self._stream, self._drawn = seed, stream, 0

    def draw(self) -> int:
        """The next one."""
        self._drawn += 1
        return _mixed(self.seed, (*self._stream, self._drawn - 1))


@lru_cache(maxsize=256)
def _mixed(seed: int, place: tuple[int, ...]) -> int:
    """Solves in a loop ask for the same few, and each takes as long as a small knapsack."""
    return int(np.random.SeedSequence(seed, spawn_key=place).generate_state(1)[0])
