"""Measure how promptly every method stops, and that memory stays bounded."""

import argparse
from collections.abc import Iterator
from contextlib import closing
from itertools import product

from tqdm import tqdm

from benchmarks.arguments import count, seconds
from benchmarks.probes import INSTANCES, Reading, Stop, memory_over_solves, stop
from benchmarks.tables import NOTHING, duration, markdown, megabytes
from bpmkp.batch import Failure, run_batch
from bpmkp.methods import NAMES

# What the product promises.
OVERRUN_SECONDS, OVERRUN_SHARE = 0.3, 0.05
INTERRUPT_SECONDS = 1.0
PEAK_MEMORY = 10**9
GROWTH = 10**7  # bytes after the first tenth of the solves; the allocator alone wanders a few MB

HANG_MARGIN = 30
MEMORY_LIMIT = 4 * PEAK_MEMORY


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    add("--method", nargs="+", choices=NAMES, default=NAMES, metavar="NAME", help="for stopping")
    add("--instance", nargs="+", choices=INSTANCES, default=list(INSTANCES), help="for stopping")
    add(
        "--after", nargs="+", type=seconds, default=[0.05, 0.5, 2], metavar="S", help="when to stop"
    )
    add("--long-seconds", type=seconds, default=600, metavar="S", help="of the long solve (600)")
    add("--solves", type=count, default=10_000, metavar="N", help="in one process (10000)")


def main(arguments: argparse.Namespace) -> int:
    broken = [promise for part in arguments.only for promise in PARTS[part](arguments)]
    for promise in broken:
        print(f"BROKEN {promise}")
    return 1 if broken else 0


def _stopping(arguments: argparse.Namespace) -> Iterator[str]:
    """Each part prints its figures, and yields the promises that they break."""
    rows = []
    for method, instance in tqdm(
        list(product(arguments.method, arguments.instance)), disable=None, leave=False
    ):
        ways = product(arguments.after, (False, True))
        readings = dict(_measure([Stop(method, instance, *way) for way in ways]))
        for probe, reading in readings.items():
            yield from broken_promises(probe, reading)
        if readings:
            delays = [_worst_delay(readings, by_interrupt) for by_interrupt in (False, True)]
            peaks = [each.peak_memory for each in readings.values() if isinstance(each, Reading)]
            rows.append([method, instance, *delays, megabytes(max(peaks)) if peaks else NOTHING])
    header = ["Method", "Instance", "Time limit overrun", "Answer to Ctrl-C", "Peak memory"]
    print(markdown(header, rows), end="\n\n", flush=True)


def _long_solve(arguments: argparse.Namespace) -> Iterator[str]:
    for probe, reading in _measure([Stop("auto", "mkp-heavy", arguments.long_seconds)]):
        if isinstance(reading, Reading):
            took, peak = duration(probe.seconds + reading.delay), megabytes(reading.peak_memory)
            print(f"A solve of {probe.instance} for {took} peaked at {peak}.\n", flush=True)
        yield from broken_promises(probe, reading)


def _many_solves(arguments: argparse.Namespace) -> Iterator[str]:
    ((_, readings),) = run_batch(memory_over_solves, [arguments.solves], memory_limit=MEMORY_LIMIT)
    if isinstance(readings, Failure):
        yield f"{arguments.solves:,} solves: {readings}"
        return
    sizes = ", ".join(f"{size / 10**6:.1f}" for size in readings)
    print(f"Memory after each tenth of {arguments.solves:,} solves, in MB: {sizes}.\n", flush=True)
    if (growth := readings[-1] - readings[0]) > GROWTH:
        yield f"memory grew by {megabytes(growth)} over {arguments.solves:,} solves"


PARTS = {"stopping": _stopping, "long-solve": _long_solve, "many-solves": _many_solves}


def broken_promises(probe: Stop, reading: Reading | Failure) -> Iterator[str]:
    cause = "Ctrl-C" if probe.by_interrupt else "a limit"
    place = f"{probe.method} on {probe.instance}, {cause} at {probe.seconds:g} s"
    if isinstance(reading, Failure):
        yield f"{place}: {reading}"
        return
    allowed = OVERRUN_SECONDS + OVERRUN_SHARE * probe.seconds
    if reading.delay > (INTERRUPT_SECONDS if probe.by_interrupt else allowed):
        yield f"{place}: it answered {duration(reading.delay)} later"
    if reading.peak_memory > PEAK_MEMORY:
        yield f"{place}: it took {megabytes(reading.peak_memory)}"


def _measure(probes: list[Stop]) -> Iterator[tuple[Stop, Reading | Failure]]:
    """The probes of one method on one instance, in a fresh process. Nothing if it refuses."""
    hang_seconds = 2 * max(probe.seconds for probe in probes) + HANG_MARGIN
    batch = run_batch(stop, probes, hang_seconds=hang_seconds, memory_limit=MEMORY_LIMIT)
    with closing(batch):
        for index, reading in batch:
            if reading is None:
                return
            yield probes[index], reading


def _worst_delay(readings: dict[Stop, Reading | Failure], by_interrupt: bool) -> str:
    own = [reading for probe, reading in readings.items() if probe.by_interrupt == by_interrupt]
    delays = [reading.delay for reading in own if isinstance(reading, Reading)]
    if len(delays) < len(own):
        return "failed"
    return duration(max(delays)) if max(delays, default=0) > 0 else "finished first"
