"""The longest stretches of a solve in which nothing checks the deadline.

A solve that is told to stop goes on to its next check, and from there to its return. So the longest
gap between two checks, and the stretch after the last, bound the delay wherever a limit falls. The
kernels call the same `Deadline.check` as the Python code does, so their gaps are seen too.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType, SimpleNamespace
from unittest.mock import patch

from bpmkp.model import deadline
from bpmkp.model.deadline import Deadline, Stopped

OVERRUN_SHARE = 0.05  # of the time limit, so a later gap may be longer
PASSING_ON = frozenset({"check", "has_passed", "guarded"})  # functions that check for their caller

Place = tuple[CodeType, int] | str


@dataclass(frozen=True)
class Gap:
    """A stretch without a check, in CPU seconds from the call."""

    start: float = 0
    seconds: float = 0
    where: str = ""

    def __str__(self) -> str:
        return f"at {self.start:.2f} s, from {self.where}"

    @property
    def excess(self) -> float:
        """What is left of it after the share that a limit at its start may be overrun."""
        return self.seconds - OVERRUN_SHARE * self.start


class Watch:
    """The gaps of one solve so far."""

    def __init__(self) -> None:
        self.longest = self.worst = self.last = Gap()
        """`worst` has the greatest `excess`, and `last` ends at the return."""
        self._called = self._checked = time.thread_time()
        self._place: Place = "the call"
        self._is_stopping = False

    def note(self, place: Place, *, stops: bool) -> None:
        """Record a check. One that only repeats the order to stop saves no time."""
        if not (stops and self._is_stopping):
            now = time.thread_time()
            start, seconds = self._checked - self._called, now - self._checked
            if seconds > min(self.longest.seconds, self.worst.excess + OVERRUN_SHARE * start):
                gap = Gap(start, seconds, f"{_name(self._place)} to {_name(place)}")
                self.longest = max(self.longest, gap, key=lambda each: each.seconds)
                self.worst = max(self.worst, gap, key=lambda each: each.excess)
            self._checked, self._place = now, place
        self._is_stopping = stops

    def end(self) -> None:
        seconds, where = time.thread_time() - self._checked, f"{_name(self._place)} to the return"
        self.last = Gap(self._checked - self._called, seconds, where)


@contextmanager
def watched() -> Iterator[Watch]:
    """Meanwhile every check is recorded, and time limits count this thread's CPU time."""
    check = Deadline.check

    def recorded_check(self: Deadline) -> None:
        frame = sys._getframe(1)
        while frame.f_code.co_name in PASSING_ON and frame.f_back:
            frame = frame.f_back
        try:
            check(self)
        except Stopped:
            watch.note((frame.f_code, frame.f_lineno), stops=True)
            raise
        watch.note((frame.f_code, frame.f_lineno), stops=False)

    clock = SimpleNamespace(perf_counter=time.thread_time)
    with patch.object(Deadline, "check", recorded_check), patch.object(deadline, "time", clock):
        watch = Watch()
        yield watch
        watch.end()


def _name(place: Place) -> str:
    if isinstance(place, str):
        return place
    code, line = place
    return f"{'/'.join(code.co_filename.split('/')[-2:])}:{line}"
