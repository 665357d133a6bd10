"""The one way in which a solve is stopped early."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bpmkp.common.signals import stopping

TICK_SECONDS = 0.1
CHECK_EFFORT = 0.005  # stands for the work between two checks that no search has reckoned


class Stopped(BaseException):
    """Unwinds a solve. It is no `Exception`, so that a plug-in's own handlers let it pass."""


class Deadline:
    """The limits of one solve: its time, its effort, its gap and Ctrl-C.

    Every loop that can run long calls `check`.

    Stopping by an exception means that no step ever returns a half-finished answer, so running
    out of time cannot be mistaken for a proof.
    """

    def __init__(self, seconds: float | None = None, effort: float | None = None) -> None:
        self.start = time.perf_counter()
        self.end = math.inf if seconds is None else self.start + seconds
        self.effort = 0.0
        """This much has been spent. It is counted in steps, and 1 takes about a millisecond."""
        self.most_effort = math.inf if effort is None else effort
        self.reason: str | None = None
        self.on_tick: Callable[[], None] | None = None
        self.catches_interrupts = False
        self._next_tick = self.start + TICK_SECONDS

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.start

    @property
    def remaining(self) -> float:
        return max(0.0, self.end - time.perf_counter())

    @property
    def is_limited(self) -> bool:
        """Whether it ends by itself, after some time or effort."""
        return min(self.end, self.most_effort) < math.inf

    def spend(self, effort: float) -> None:
        """Count work that has been done. The next check raises if that was too much."""
        self.effort += effort

    def metered(self, effort: float = 1) -> Callable[[], None]:
        """The `check` for one kernel, which calls it first and then after each such effort."""
        due = 0.0

        def check() -> None:
            nonlocal due
            self.spend(due)
            due = effort
            self.check()

        return check

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock meanwhile. Importing the solver is no part of a solve."""
        before = time.perf_counter()
        yield
        lost = time.perf_counter() - before
        self.start, self.end = self.start + lost, self.end + lost

    def stop(self, reason: str) -> None:
        """Make every later check raise. The first reason given stands."""
        self.reason = self.reason or reason

    def check(self) -> None:
        """Raise `Stopped` if a limit has been reached."""
        now = time.perf_counter()
        if now >= self.end:
            self.stop("time_limit")
        self.effort += CHECK_EFFORT
        if self.effort >= self.most_effort:
            self.stop("effort_limit")
        if self.reason:
            raise Stopped
        if self.on_tick and now >= self._next_tick:
            self._next_tick = now + TICK_SECONDS
            self.on_tick()

    def has_passed(self) -> bool:
        """Whether a limit is reached, for a step that has an answer at any time. `check` still
        raises."""
        try:
            self.check()
        except Stopped:
            return True
        return False

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Let a first Ctrl-C, or a command's SIGTERM, stop the solve at its next check."""

        def interrupt() -> None:
            self.reason = "interrupt"

        try:
            with stopping(interrupt) as self.catches_interrupts:
                yield
        finally:
            self.catches_interrupts = False
