"""Measurements of how a solve stops, and of its memory. Each runs in a worker process."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from itertools import cycle, islice

import bpmkp
from bpmkp import generate

from .gaps import Gaps, watched
from .meter import measured, resident_memory
from .timing import warm_up
from .workloads import WORKLOADS


@dataclass(frozen=True)
class Stop:
    """A solve with a limit of so many seconds of CPU time."""

    method: str
    workload: str
    seconds: float


@dataclass(frozen=True)
class Reading:
    """What was measured of one stop."""

    """The gaps of a solve, and its peak memory in bytes."""

    gaps: Gaps
    peak_memory: int


def stop(probe: Stop) -> Reading | None:
    """None if the method refuses the instance."""
    workload, instance = WORKLOADS[probe.workload], _instance(probe.workload)
    plugins = workload.plugins(instance)
    warm_up(probe.method)
    quiet = warnings.catch_warnings(action="ignore", category=bpmkp.RoundingWarning)
    try:
        with quiet, measured() as usage, watched() as gaps:
            workload.command(instance, method=probe.method, time_limit=probe.seconds, **plugins)
    except bpmkp.InputError:
        if probe.method == "auto":
            raise
        return None
    return Reading(gaps, usage["peak_memory"])


@lru_cache(maxsize=1)
def _instance(workload: str) -> bpmkp.Instance:
    return WORKLOADS[workload].instance()


def memory_over_solves(solves: int) -> list[int]:
    """The resident memory after each tenth of the solves, half of which go through the tree."""
    instances = [
        generate(family, items=12, knapsacks=3, seed=seed)
        for family in ("small", "fk", "yamada-takeoka", "aslan")
        for seed in range(5)
    ]
    work = cycle([(instance, shortcuts) for instance in instances for shortcuts in (True, False)])
    readings = []
    for _ in range(10):
        for instance, shortcuts in islice(work, solves // 10):
            bpmkp.solve(instance, shortcuts=shortcuts)
        readings.append(resident_memory())
    return readings
