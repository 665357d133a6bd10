"""Measure how many optima of a suite get a certificate, its size, and the time to check it."""

import argparse
import sys
import time
import warnings
from collections import defaultdict
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import bpmkp

from .. import suites
from ..arguments import positive, seconds
from ..case import Case
from ..tables import NOTHING, duration, markdown, percent

HEADER = ("Set", "Files", "Optimal", "Certified", "Share", "Median size", "Largest")
HEADER_OF_TIMES = ("Median check", "Longest")


class Attempt(NamedTuple):
    """One solve with a certificate. The size is None unless its optimum was certified."""

    is_optimal: bool
    size: int | None = None
    check_seconds: float = 0
    is_contradicted: bool = False


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("suite", choices=suites.NAMES, metavar="SUITE", help="as for `run`")
    add("--data", type=Path, metavar="FOLDER", help="where the suite's files are")
    add("--sample", type=positive, metavar="N", help="only so many instances, evenly spread")
    add("--time-limit", type=seconds, default=10, metavar="S", help="for solve and proof (10)")


def main(arguments: argparse.Namespace) -> int:
    by_set = defaultdict(list)
    with TemporaryDirectory() as folder:
        for case in suites.cases(arguments.suite, arguments.data, sample=arguments.sample):
            by_set[case.set].append(
                _attempt(case, Path(folder, "proof.json"), arguments.time_limit)
            )
    everything = [attempt for attempts in by_set.values() for attempt in attempts]
    rows = [_row(name, attempts) for name, attempts in (by_set | {"All": everything}).items()]
    print(markdown((*HEADER, *HEADER_OF_TIMES), rows))
    return int(any(attempt.is_contradicted for attempt in everything))


def _attempt(case: Case, path: Path, time_limit: float) -> Attempt:
    if case.rule:
        raise bpmkp.InputError(f"{case.name} needs a plug-in, which no certificate covers")
    instance = case.load()
    path.unlink(missing_ok=True)
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = bpmkp.solve(instance, time_limit=time_limit, certificate=path)
    if result.stopped_by == "interrupt" or any("interrupt" in str(w.message) for w in caught):
        raise KeyboardInterrupt
    is_optimal = result.status == "optimal"
    if not is_optimal or not path.exists():
        causes = [str(each.message).partition("written: ")[2] for each in caught]
        print(f"{case.name}: {result.status}; {'; '.join(filter(None, causes))}", file=sys.stderr)
        return Attempt(is_optimal)
    start = time.process_time()
    proven = bpmkp.check_certificate(instance, path)
    spent = time.process_time() - start
    lower = case.reference[0] if case.reference else None
    if is_wrong := proven.bound is None or (lower is not None and float(proven.bound) < lower):
        print(f"{case.name}: the reference contradicts the bound {proven.bound}", file=sys.stderr)
    return Attempt(True, path.stat().st_size, spent, is_wrong)


def _row(name: str, attempts: list[Attempt]) -> list[object]:
    sizes = [each.size for each in attempts if each.size]
    times = [each.check_seconds for each in attempts if each.size]
    optimal, share = sum(each.is_optimal for each in attempts), len(sizes) / len(attempts)
    row: list[object] = [name, len(attempts), optimal, len(sizes), percent(share)]
    if not sizes:
        return row + [NOTHING] * 4
    row += [f"{size / 1000:,.1f} kB" for size in (median(sizes), max(sizes))]
    return [*row, duration(median(times)), duration(max(times))]
