"""How a solve's solution and bound moved over time."""

import math
import time

STEPS_A_DECADE = 20  # whole, so that 0.1, 1 and 10 s each end a step

Point = tuple[float, float | None, float | None]
"""Seconds, the best objective until then, and the best bound."""


class Trace:
    """The changes of a running solve. Of those in one step of time, only the last is kept."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self._start = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def note(self, objective: float | None = None, bound: float | None = None) -> None:
        """Record the state now. None leaves that part as it was."""
        last = self.points[-1][1:] if self.points else (None, None)
        state = (last[0] if objective is None else objective, last[1] if bound is None else bound)
        if state != last:
            seconds = round(self.seconds, 6)
            if self.points and _step(self.points[-1][0]) == _step(seconds):
                self.points.pop()
            self.points.append((seconds, *state))


def _step(seconds: float) -> int:
    return math.ceil(STEPS_A_DECADE * math.log10(max(seconds, 1e-3)))
