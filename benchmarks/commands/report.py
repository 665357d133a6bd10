"""Print the tables of a run, and plot it."""

import argparse
import sys
from pathlib import Path

import bpmkp

from .. import tables
from ..arguments import add_results, add_tables
from ..checks import contradictions
from ..comparison import better_plans, comparison
from ..plot import loss_against_time, plot, proven_against_time
from ..records import FAILURES, Record, read_records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_results(parser)
    add_tables(parser)
    parser.add_argument("--plot", type=Path, metavar="PATH", help="plot proven against time")
    parser.add_argument("--loss-plot", type=Path, metavar="PATH", help="plot the loss against time")


def main(arguments: argparse.Namespace) -> int:
    records = read_records(arguments.results)
    if not records:
        raise bpmkp.InputError(f"{arguments.results[0]} holds no results")
    if arguments.plot:
        plot(records, arguments.plot, proven_against_time)
    if arguments.loss_plot:
        plot(records, arguments.loss_plot, loss_against_time)
    return report(records, groups=arguments.groups, each=arguments.each)


def report(records: list[Record], *, groups: bool = False, each: bool = False) -> int:
    """Print the tables and whatever went wrong. The exit status is 1 after a contradiction."""
    for suite, own in tables.grouped(records, lambda record: record.suite).items():
        published = suite == "dellamico"
        print(f"## {suite}", tables.summary(own), sep="\n\n", end="\n\n")
        print("Proven, and mean time with the unproven counted at the limit:", end="\n\n")
        print(tables.by_set(own, published=published), end="\n\n")
        if published:
            print("The published times come from other machines.", end="\n\n")
        further = [tables.over_time(own), comparison(own), better_plans(own)]
        further += [
            tables.by_group(own) if groups else None,
            tables.by_instance(own) if each else None,
        ]
        for table in filter(None, further):
            print(table, end="\n\n")
    for machine in dict.fromkeys(_machine(record) for record in records if record.machine):
        print(f"- {machine}")
    for record in records:
        if record.status in FAILURES:
            failure = f"{record.instance}: {record.solver}: {record.status}: {record.detail}"
            print(f"FAILURE {failure}", file=sys.stderr)
    found = list(contradictions(records))
    for contradiction in found:
        print(f"CONTRADICTION {contradiction}", file=sys.stderr)
    return 1 if found else 0


def _machine(record: Record) -> str:
    machine = record.machine or {}
    versions = ", ".join(f"{name} {version}" for name, version in machine["versions"].items())
    hardware = f"{machine['cpu']}, {machine['cores']} cores, {machine['memory'] / 2**30:.0f} GiB"
    return f"{hardware}, {machine['system']}; {versions}"
