"""The longest stretches of a solve in which nothing checks the deadline.

A solve that is told to stop goes on to its next check, and from there to its return. So the longest
gap between two checks, and the stretch after the last, bound the delay wherever a limit falls. The
kernels call the same `Deadline.check` as the Python code does, so their gaps are seen too. SCIP
watches the time limit itself, so the gaps that end in its callbacks or its return are kept apart.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter
from types import CodeType, SimpleNamespace
from unittest.mock import patch

from bpmkp.lp.guarded import GuardedModel
from bpmkp.search import deadline
from bpmkp.search.deadline import Deadline, Stopped

OVERRUN_SHARE = 0.05  # of the time limit, so a later gap may be longer
NEGLIGIBLE_SECONDS = 1e-4  # most gaps are shorter, and describing them would slow the solve
PASSING_ON = frozenset({"check", "has_passed"})  # functions that check for their caller
AFTER_SCIP = (GuardedModel.guarded.__code__, GuardedModel.optimize.__code__)

Place = tuple[CodeType, int] | str


@dataclass(frozen=True)
class Gap:
    """A stretch without a check, in CPU seconds from the call."""

    start: float = 0
    seconds: float = 0
    where: str = ""

    def __str__(self) -> str:
        return f"at {self.start:.2f} s, from {self.where}" if self.where else "nowhere"

    @property
    def excess(self) -> float:
        """What is left of it after the share that a limit at its start may be overrun."""
        return self.seconds - OVERRUN_SHARE * self.start


@dataclass
class Gaps:
    """The gaps of one solve that decide how promptly it stops."""

    first: Gap = Gap()
    """From the call. A stop within it finds no solution to verify and to list."""
    worst: Gap = Gap()
    """Of the later ones, that with the greatest `excess`."""
    longest: Gap = Gap()
    """Of all but the last and those in SCIP."""
    in_scip: Gap = Gap()
    """The longest there."""
    last: Gap = Gap()
    """From the last check, or the first that stopped the solve, to the return."""

    @property
    def delay(self) -> float:
        """The longest that the answer can take once the solve is told to stop."""
        return self.longest.seconds + self.last.seconds

    def overrun(self, limit: float) -> float:
        """The most by which this limit or a lower one is overrun, beyond the share that may be."""
        seen = self.last.start + self.last.seconds - (1 + OVERRUN_SHARE) * limit
        return max(seen, self.first.seconds, self.worst.excess + self.last.seconds)


class _Watch:
    """It times the checks of one solve."""

    def __init__(self) -> None:
        self.gaps = Gaps()
        self._called = self._checked = time.thread_time()
        self._place: Place = "the call"
        self._is_stopping = False

    def note(self, code: CodeType, line: int, *, stops: bool) -> None:
        """Record a check. One that only repeats the order to stop saves no time."""
        if not (stops and self._is_stopping):
            now = time.thread_time()
            if now - self._checked > NEGLIGIBLE_SECONDS:
                self._keep(self._gap(now, (code, line)), in_scip=code in AFTER_SCIP)
            self._checked, self._place = now, (code, line)
        self._is_stopping = stops

    def end(self) -> None:
        self.gaps.last = self._gap(time.thread_time(), "the return")

    def _gap(self, now: float, place: Place) -> Gap:
        where = f"{_name(self._place)} to {_name(place)}"
        return Gap(self._checked - self._called, now - self._checked, where)

    def _keep(self, gap: Gap, *, in_scip: bool) -> None:
        gaps, length = self.gaps, attrgetter("seconds")
        if in_scip:
            gaps.in_scip = max(gaps.in_scip, gap, key=length)
            return
        gaps.longest = max(gaps.longest, gap, key=length)
        if gap.start == 0:
            gaps.first = gap
        else:
            gaps.worst = max(gaps.worst, gap, key=attrgetter("excess"))


@contextmanager
def watched() -> Iterator[Gaps]:
    """Meanwhile one solve's checks are recorded, and time limits count this thread's CPU time."""
    check = Deadline.check
    own: Deadline | None = None

    def recorded_check(self: Deadline) -> None:
        nonlocal own
        own = own or self
        if self is not own:  # a step with a deadline of its own cannot be stopped by the solve's
            check(self)
            return
        frame = sys._getframe(1)
        while frame.f_code.co_name in PASSING_ON and frame.f_back:
            frame = frame.f_back
        try:
            check(self)
        except Stopped:
            watch.note(frame.f_code, frame.f_lineno, stops=True)
            raise
        watch.note(frame.f_code, frame.f_lineno, stops=False)

    clock = SimpleNamespace(perf_counter=time.thread_time)
    with patch.object(Deadline, "check", recorded_check), patch.object(deadline, "time", clock):
        watch = _Watch()
        yield watch.gaps
        watch.end()


def _name(place: Place) -> str:
    if isinstance(place, str):
        return place
    code, line = place
    return f"{'/'.join(code.co_filename.split('/')[-2:])}:{line}"
