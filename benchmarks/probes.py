"""Measurements of how a solve stops, and of its memory. Each runs in a worker process."""

import os
import signal
import subprocess
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from itertools import cycle, islice

import numpy as np

import bpmkp
from benchmarks.meter import measured, resident_memory
from benchmarks.suites.everyday import draw, fleet, rules, volume
from benchmarks.timing import warm_up
from bpmkp import generate

_fk = partial(generate, "fk", seed=1)
_fcmkp = partial(generate, "yamada-takeoka", seed=1, correlation="strong")
_kmkp = partial(generate, "aslan", seed=1)


def _floats(items: int, knapsacks: int) -> bpmkp.Instance:
    """Numbers that must be rounded."""
    profits, weights = np.random.default_rng(1).random((2, items))
    return bpmkp.Instance(profits, weights, [weights.sum() / (2 * knapsacks)] * knapsacks)


INSTANCES: dict[str, Callable[[], bpmkp.Instance]] = {
    "mkp": partial(_fk, items=225, knapsacks=75, correlation="strong"),
    "mkp-heavy": partial(_fk, items=450, knapsacks=150, correlation="strong", largest_weight=10**6),
    "mkp-subset-sum": partial(
        _fk, items=240, knapsacks=60, correlation="subset-sum", largest_weight=10**9
    ),
    "fcmkp": partial(_fcmkp, items=150, knapsacks=50),
    "kmkp": partial(_kmkp, items=1900, knapsacks=100),
    "rules": partial(draw, rules, 1000, 50),
    "fleet": partial(draw, fleet, 1000, 3),
    "volume-large": partial(draw, volume, 50_000, 5000),
    "million": partial(_fk, items=10**6, knapsacks=100, correlation="strong"),
    "million-fcmkp": partial(_fcmkp, items=10**6, knapsacks=50),
    "million-kmkp": partial(_kmkp, items=10**6, knapsacks=20),
    "million-floats": partial(_floats, items=10**6, knapsacks=100),
}


@dataclass(frozen=True)
class Stop:
    """A solve that is told to stop after `seconds`, by a time limit or by Ctrl-C."""

    method: str
    instance: str
    seconds: float
    by_interrupt: bool = False


@dataclass(frozen=True)
class Reading:
    delay: float
    """From the moment to stop until `solve` returned. Below 0 if it had finished by then."""
    peak_memory: int


def stop(probe: Stop) -> Reading | None:
    """None if the method refuses the instance."""
    instance = INSTANCES[probe.instance]()
    warm_up(probe.method)
    limit = None if probe.by_interrupt else probe.seconds
    ctrl_c = _ctrl_c_after(probe.seconds) if probe.by_interrupt else nullcontext()
    quiet = warnings.catch_warnings(action="ignore", category=bpmkp.RoundingWarning)
    try:
        with quiet, measured() as usage, suppress(KeyboardInterrupt), ctrl_c:
            bpmkp.solve(instance, method=probe.method, time_limit=limit)
    except bpmkp.InputError:
        return None
    return Reading(usage["seconds"] - probe.seconds, usage["peak_memory"])


@contextmanager
def _ctrl_c_after(seconds: float) -> Iterator[None]:
    """A real signal, from another process: a thread here would have to wait for the GIL."""
    script = f"sleep {seconds} && kill -INT {os.getpid()}"
    with subprocess.Popen(["sh", "-c", script], start_new_session=True) as sender:
        try:
            yield
        finally:
            with suppress(ProcessLookupError, PermissionError):  # it has ended by itself
                os.killpg(sender.pid, signal.SIGKILL)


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
