"""Save the solutions of instances that the reference leaves open and a run closes."""

import argparse
import json
from pathlib import Path

import bpmkp

from .. import dellamico
from ..arguments import add_results
from ..checks import contradictions
from ..records import Record, read_records
from ..tables import NOTHING, duration, markdown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_results(parser)
    add = parser.add_argument
    add("--data", type=Path, required=True, metavar="FOLDER", help="the Dell'Amico sets")
    add("--output", type=Path, required=True, metavar="FOLDER", help="for INSTANCE.json")


def main(arguments: argparse.Namespace) -> int:
    records = [each for each in read_records(arguments.results) if each.suite == "dellamico"]
    for contradiction in contradictions(records):
        raise bpmkp.InputError(f"the results contradict each other: {contradiction}")
    cases = {case.name: case for case in dellamico.cases(arguments.data)}
    slowest_first = sorted(filter(_closes, records), key=lambda each: -each.charged_seconds)
    closed = dict(sorted({record.instance: record for record in slowest_first}.items()))
    for name, record in closed.items():
        if name not in cases or not _holds(record, cases[name].load()):
            raise bpmkp.InputError(f"{arguments.data} has no {name} that its solution fits")

    arguments.output.mkdir(parents=True, exist_ok=True)
    rows = []
    for name, record in closed.items():
        keys = ("instance", "status", "objective", "bound", "knapsacks")
        solution = json.dumps({key: getattr(record, key) for key in keys})
        (arguments.output / f"{name}.json").write_text(solution + "\n")
        known = [NOTHING if value is None else value for value in record.reference or ()]
        rows.append([record.set, name, *known, record.objective, duration(record.charged_seconds)])
    print(markdown(["Set", "Instance", "Known value", "Known bound", "Optimum", "Time"], rows))
    return 0


def _closes(record: Record) -> bool:
    if not record.reference or not record.proven:
        return False
    lower, upper = record.reference
    return lower is None or lower != upper


def _holds(record: Record, instance: bpmkp.Instance) -> bool:
    try:
        return bpmkp.verify(instance, record.knapsacks) == record.objective
    except bpmkp.InvalidSolution:
        return False
