"""The seeds of a solve's randomised steps.

They are mixed here, since importing numpy's generators takes ten times as long as an easy solve.
"""

WORD = 2**64


class Seeds:
    """A sequence of independent seeds, which the solve's own seed and a stream's number fix."""

    def __init__(self, seed: int, stream: int = 0) -> None:
        self.seed, self._state = seed, _mixed(_mixed(int(seed or 0) % WORD) ^ stream)

    def draw(self) -> int:
        """The next seed."""
        self._state = (self._state + 0x9E3779B97F4A7C15) % WORD
        return _mixed(self._state) >> 32


def _mixed(word: int) -> int:
    """One seed of a sequence. It is cached, since solves in a loop ask for the same few, and each
    takes as long as a small knapsack."""
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % WORD
    word = (word ^ word >> 27) * 0x94D049BB133111EB % WORD
    return word ^ word >> 31
