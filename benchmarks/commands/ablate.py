"""Switch off each component of `auto` in turn, on a sample of every suite, and show what is lost.

A component is switched off only on the instances where it runs, since it cannot change the others.
All runs of one instance follow each other, so that a busy spell of the machine slows them alike.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import bpmkp
from bpmkp.methods.components import components
from bpmkp.methods.request import Request

from .. import suites
from ..arguments import add_memory_limit, add_workers, seconds
from ..case import Case
from ..checks import contradictions
from ..measuring import blank_record, measure
from ..meter import ROOT
from ..records import Record
from ..tables import NOTHING, markdown, percent

SAMPLES = {
    "dellamico": 120,
    "dellamico-like-x1000": 6,
    "fcmkp-large": 6,
    "fcmkp-small": 30,
    "kmkp": 20,
    "quantities": 3,
    "variants": 2,
    "million": 1,
    "everyday": 16,
    "everyday-large": 1,
    "bpplib": 50,
    "bpplib-ai": 2,
    "bpplib-ani": 3,
    "bpplib-hard28": 4,
    "vsbpp-crainic1": 10,
    "vsbpp-belov1": 1,
    "vector-2cbp": 12,
    "vsbppc-ekici": 3,
    "gap-orlib": 8,
    "gap-yagiura": 4,
    "mixed": 300,
    "json": 12,
}
"""So many instances are taken of each suite. A suite of quick ones can afford more."""
STALLS = ROOT / "tests" / "methods" / "stalls.json"
"""The suite `json` is these small instances, each of which one search alone finds hard."""

AGAIN = "auto@1"
"""This is `auto` under a name of its own, for its second run, which the others are held to."""

Pair = tuple[Record, Record]
"""These are the runs of one instance with a component and without it."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--data", type=Path, metavar="FOLDER", help="it holds dellamico/ and public/")
    add("--suite", nargs="+", choices=SAMPLES, metavar="NAME", help="only these suites")
    add("--scale", type=seconds, default=1, metavar="X", help="a factor on the samples' sizes")
    add("--component", nargs="+", metavar="NAME", help="only these components")
    add("--time-limit", type=seconds, default=2.0, metavar="S", help="for each instance (2)")
    add("--output", type=Path, default=Path("results/ablation.jsonl"), metavar="PATH")
    add_memory_limit(parser)
    add_workers(parser)


def main(arguments: argparse.Namespace) -> int:
    names = sorted(Request(disable=arguments.component).disable or components())
    sample = list(_sample(arguments))

    def blank(at: int, solver: str) -> tuple[Case, Record]:
        suite, case = sample[at]
        return case, blank_record(suite, case, solver, arguments.time_limit)

    first = measure([blank(at, "auto") for at in range(len(sample))], arguments.output, arguments)
    pairs: dict[str, list[Pair]] = {name: [] for name in names}
    runs = [
        (at, name)
        for at, record in enumerate(first)
        if (present := [name for name in names if name in (record.components or {})])
        for name in (None, *present)
    ]
    plan = [blank(at, AGAIN if name is None else f"auto~{name}") for at, name in runs]
    records = measure(plan, arguments.output, arguments)
    whole = {at: record for (at, name), record in zip(runs, records, strict=True) if name is None}
    for (at, name), record in zip(runs, records, strict=True):
        if name is not None:
            pairs[name].append((whole[at], record))
    pairs = {"nothing": [(again, first[at]) for at, again in whole.items()]} | pairs
    header = "Without", "Ran on", "Proven", "Time", "Mean gap", "Most missed on"
    print(markdown(header, (_row(name, own) for name, own in pairs.items())))
    found = list(contradictions([*first, *records]))
    for contradiction in found:
        print(f"CONTRADICTION {contradiction}")
    return int(bool(found))


def _sample(arguments: argparse.Namespace) -> Iterator[tuple[str, Case]]:
    for suite in arguments.suite or SAMPLES:
        if suite == "json" and not STALLS.exists():
            raise bpmkp.InputError("the suite json is in a checkout's tests; choose with --suite")
        data = STALLS if suite == "json" else None
        if data is None and suite not in suites.GENERATED:
            if arguments.data is None:
                raise bpmkp.InputError(f"the suite {suite} needs --data")
            data = arguments.data / ("dellamico" if suite == "dellamico" else "public")
        size = max(1, round(SAMPLES[suite] * arguments.scale))
        yield from ((suite, case) for case in suites.cases(suite, data, sample=size))


def _row(name: str, pairs: list[Pair]) -> list[object]:
    if not pairs:
        return [f"`{name}`", 0, *[NOTHING] * 4]
    sides = list(zip(*pairs, strict=True))
    proven = (sum(record.proven for record in side) for side in sides)
    gaps = (percent(fmean(map(_gap, side))) for side in sides)
    by_suite: dict[str, list[Pair]] = {}
    for pair in pairs:
        by_suite.setdefault(pair[0].suite, []).append(pair)
    worst = max(by_suite, key=lambda suite: _added_seconds(by_suite[suite]))
    missed = f"`{worst}`: {_slowdown(by_suite[worst]):.2f}"
    figures = " → ".join(map(str, proven)), f"{_slowdown(pairs):.2f}", " → ".join(gaps)
    return [f"`{name}`", len(pairs), *figures, missed]


def _gap(record: Record) -> float:
    """An instance without a plan counts in full."""
    return 0 if record.proven else min(1, 1 if record.gap is None else record.gap)


def _seconds(pairs: list[Pair]) -> tuple[float, float]:
    """The CPU time with and without, on the instances that either proves."""
    decided = [pair for pair in pairs if any(record.proven for record in pair)]
    before, after = (sum(_charged(pair[side]) for pair in decided) for side in (0, 1))
    return before, after


def _charged(record: Record) -> float:
    return (record.cpu_seconds or 0) if record.proven else record.time_limit


def _slowdown(pairs: list[Pair]) -> float:
    before, after = _seconds(pairs)
    return after / before if before else 1


def _added_seconds(pairs: list[Pair]) -> float:
    before, after = _seconds(pairs)
    return after - before
