"""Measure how promptly every method stops, and that memory stays bounded."""

import argparse
from collections.abc import Iterator
from itertools import product

from tqdm import tqdm

from bpmkp.batch import Failure, run_batch
from bpmkp.methods import NAMES

from ..arguments import count, seconds
from ..probes import Reading, Stop, memory_over_solves, stop
from ..tables import NOTHING, duration, markdown, megabytes
from ..workloads import GROUPS, WORKLOADS

# What the product promises.
OVERRUN_SECONDS = 0.3  # beyond a share of the limit
INTERRUPT_SECONDS = 1.0
PEAK_MEMORY = 10**9
GROWTH = 10**7  # bytes after the first tenth of the solves; the allocator alone wanders a few MB

HANG_FACTOR, HANG_MARGIN = 10, 60  # the limit is in CPU time, and a hang in wall time
MEMORY_LIMIT = 4 * PEAK_MEMORY


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    add("--method", nargs="+", choices=NAMES, default=NAMES, metavar="NAME", help="for stopping")
    add(
        "--instance",
        nargs="+",
        choices=[*GROUPS, *WORKLOADS],
        default=list(GROUPS),
        metavar="NAME",
        help=f"for stopping: a workload, or one of the groups {', '.join(GROUPS)}",
    )
    add("--after", nargs="+", type=seconds, default=[3], metavar="S", help="when to stop (3)")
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
    workloads = [name for given in arguments.instance for name in GROUPS.get(given, [given])]
    for workload in tqdm(workloads, disable=None, leave=False):
        ways = product(arguments.method, arguments.after)
        for probe, reading in _measure([Stop(method, workload, after) for method, after in ways]):
            yield from broken_promises(probe, reading)
            rows.append([workload, probe.method, *_figures(reading)])
    header = [
        "Workload",
        "Method",
        "Longest gap",
        "Last stretch",
        "In SCIP",
        "Peak memory",
        "The longest gap's place",
    ]
    print(markdown(header, rows), end="\n\n", flush=True)


def _long_solve(arguments: argparse.Namespace) -> Iterator[str]:
    for probe, reading in _measure([Stop("auto", "mkp-heavy", arguments.long_seconds)]):
        if isinstance(reading, Reading):
            took, peak = duration(reading.gaps.last.start), megabytes(reading.peak_memory)
            longest = reading.gaps.longest
            print(f"A solve of {probe.workload} for {took} peaked at {peak}.")
            print(f"Its longest gap was {duration(longest.seconds)}, {longest}.\n", flush=True)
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
    place = f"{probe.method} on {probe.workload}"
    if isinstance(reading, Failure):
        yield f"{place}: {reading}"
        return
    gaps = reading.gaps
    if gaps.delay > INTERRUPT_SECONDS:
        yield f"{place}: Ctrl-C can wait {duration(gaps.delay)}, with the gap {gaps.longest}"
    if (overrun := gaps.overrun(probe.seconds)) > OVERRUN_SECONDS:
        gap = gaps.first if overrun == gaps.first.seconds else gaps.worst
        yield f"{place}: a limit can be overrun by 5% and {duration(overrun)}, with the gap {gap}"
    if reading.peak_memory > PEAK_MEMORY:
        yield f"{place}: it took {megabytes(reading.peak_memory)}"


def _measure(probes: list[Stop]) -> Iterator[tuple[Stop, Reading | Failure]]:
    """The probes of one workload, in a fresh process. A method that refuses it is left out."""
    hang_seconds = HANG_FACTOR * max(probe.seconds for probe in probes) + HANG_MARGIN
    batch = run_batch(stop, probes, hang_seconds=hang_seconds, memory_limit=MEMORY_LIMIT)
    return ((probes[index], reading) for index, reading in batch if reading is not None)


def _figures(reading: Reading | Failure) -> list[str]:
    if isinstance(reading, Failure):
        return [NOTHING] * 4 + [reading.reason]
    gaps = reading.gaps
    stretches = (duration(gap.seconds) for gap in (gaps.longest, gaps.last, gaps.in_scip))
    return [*stretches, megabytes(reading.peak_memory), str(gaps.longest)]
