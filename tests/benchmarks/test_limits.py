import sys

import pytest

from benchmarks.commands.limits import broken_promises
from benchmarks.meter import measured
from benchmarks.probes import Reading, Stop, stop
from bpmkp.batch import Failure, run_batch


@pytest.mark.parametrize(
    ("by_interrupt", "reading", "broken"),
    [
        (False, Reading(0.39, 10**8), False),
        (False, Reading(0.41, 10**8), True),
        (True, Reading(0.9, 10**8), False),
        (True, Reading(1.1, 10**8), True),
        (False, Reading(0, 2 * 10**9), True),
        (True, Failure("hang", "no answer"), True),
    ],
)
def test_readings_are_held_to_the_promises(by_interrupt, reading, broken):
    assert any(broken_promises(Stop("auto", "mkp", 2, by_interrupt), reading)) == broken


def test_both_ways_to_stop_end_a_search_that_would_not_end():
    probes = [Stop("mtm", "mkp", 0.05), Stop("mtm", "mkp", 0.05, True), Stop("mtm", "fcmkp", 1)]
    limited, interrupted, refused = dict(run_batch(stop, probes, hang_seconds=120)).values()
    assert limited.delay >= 0 and interrupted.delay >= 0
    assert refused is None


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux resets the peak")
def test_each_block_has_its_own_peak():
    with measured() as large:
        len(b"x" * 10**8)
    with measured() as small:
        pass
    assert large["peak_memory"] - small["peak_memory"] > 9 * 10**7
