import itertools
import sys

import pytest

import bpmkp
from benchmarks import gaps
from benchmarks.commands.limits import broken_promises
from benchmarks.gaps import Gap, Gaps, watched
from benchmarks.meter import measured
from benchmarks.probes import Reading, Stop, stop
from bpmkp.batch import Failure
from bpmkp.lp.guarded import GuardedModel, guarded_model
from bpmkp.search.deadline import Deadline


def reading(start, gap, last, memory=10**8, stopped=200):
    gaps = {"worst" if start else "first": Gap(start, gap), "longest": Gap(start, gap)}
    return Reading(Gaps(**gaps, in_scip=Gap(1, 9), last=Gap(stopped, last)), memory)


@pytest.mark.parametrize(
    ("reading", "broken"),
    [
        (reading(2, 0.29, 0.1), False),
        (reading(2, 0.31, 0.1), True),
        (reading(0, 0.29, 0.1), False),
        (reading(0, 0.31, 0), True),
        (reading(0, 0, 0, stopped=211), True),
        (reading(100, 0.8, 0.1), False),
        (reading(100, 0.8, 0.3), True),
        (reading(0, 0, 0, memory=2 * 10**9), True),
        (Failure("hang", "no answer"), True),
    ],
)
def test_readings_are_held_to_the_promises(reading, broken):
    assert any(broken_promises(Stop("auto", "mkp", 200), reading)) == broken


@pytest.fixture
def clock(monkeypatch):
    """It stands still, but for what a test adds."""
    now = [0.0]
    monkeypatch.setattr(gaps.time, "thread_time", lambda: now[0])
    return now


def test_the_longest_gap_is_found_with_its_place_and_an_early_one_weighs_more(clock):
    with watched() as watch:
        deadline = Deadline()
        for seconds in (0.5, 2, *[1] * 30, 3):
            clock[0] += seconds
            deadline.check()
        clock[0] += 0.25
    assert watch.first.seconds == 0.5
    assert (watch.longest.start, watch.longest.seconds) == (32.5, 3)
    assert (watch.worst.start, watch.worst.seconds) == (0.5, 2)
    assert watch.longest.where.count("benchmarks/test_limits.py:") == 2
    assert watch.last.seconds == 0.25 and watch.last.where.endswith("to the return")


def test_the_last_stretch_begins_at_the_first_check_that_stops(clock):
    with watched() as watch:
        deadline = Deadline(1)
        for _ in range(4):
            clock[0] += 0.75
            deadline.has_passed()
            Deadline().check()
    assert (watch.longest.seconds, watch.last.start, watch.last.seconds) == (0.75, 1.5, 1.5)


def test_a_slow_plugin_shows_as_a_gap(clock):
    class Slow(bpmkp.Heuristic):
        def find(self, instance):
            clock[0] += 5

    with watched() as watch:
        bpmkp.solve(bpmkp.Instance([3, 2], [2, 2], [3]), heuristics=[Slow()])
    assert watch.longest.seconds == 5


def test_the_time_in_scip_is_kept_apart(clock, monkeypatch):
    monkeypatch.setattr(GuardedModel, "_solve", lambda _: clock.__setitem__(0, 7))
    with watched() as watch, guarded_model(Deadline()) as model:
        model.optimize()
    assert (watch.in_scip.seconds, watch.longest.seconds) == (7, 0)


def test_the_checks_in_a_kernel_are_seen_and_a_refusal_is_no_reading(monkeypatch):
    monkeypatch.setattr(gaps.time, "thread_time", itertools.count().__next__)
    stopped = stop(Stop("mtm", "mkp", 100)).gaps
    assert stopped.last.start >= 100 and "published/" in stopped.last.where
    assert stop(Stop("mtm", "fcmkp", 100)) is None


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux resets the peak")
def test_each_block_has_its_own_peak():
    with measured() as large:
        len(b"x" * 10**8)
    with measured() as small:
        pass
    assert large["peak_memory"] - small["peak_memory"] > 9 * 10**7
