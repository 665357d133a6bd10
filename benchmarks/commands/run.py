"""Run solvers on a suite, check every answer, and append it to a result file."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import product
from pathlib import Path

from tqdm import tqdm

import bpmkp
from benchmarks import dellamico
from benchmarks.arguments import add_workers, count, seconds
from benchmarks.case import Case
from benchmarks.checks import contradictions
from benchmarks.commands.report import report
from benchmarks.records import Record, resume
from benchmarks.solvers import Job, check_solver, run_job
from benchmarks.suites import GENERATED
from bpmkp.batch import Failure, run_batch

HANG_MARGIN = 30  # seconds beyond twice the limit: room to start a peer and to check an answer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("suite", choices=["dellamico", *GENERATED])
    add("--data", type=Path, metavar="FOLDER", help="the Dell'Amico sets")
    add("--reference", type=Path, metavar="CSV", help="known values (FOLDER/reference.csv)")
    add("--set", nargs="+", metavar="NAME", help="only these sets, such as FK_1")
    add("--size", nargs="+", metavar="N/M", help="only these sizes, such as 60/10")
    add("--class", nargs="+", dest="kind", metavar="NAME", help="only these, such as weak")
    add("--seed", nargs="+", type=count, metavar="N", help="only these seeds")
    add("--solver", nargs="+", default=["auto"], metavar="NAME", help="methods and peers (auto)")
    add("--time-limit", type=seconds, default=10.0, metavar="S", help="for each instance (10)")
    add("--memory-limit", type=count, default=4000, metavar="MB", help="for each process (4000)")
    add("--mknapsack-python", metavar="PATH", help="the Python that has mknapsack")
    add("--output", type=Path, metavar="PATH", help="the result file (results/SUITE.jsonl)")
    add("--groups", action="store_true", help="report by size and class too")
    add_workers(parser)


def main(arguments: argparse.Namespace) -> int:
    for solver in arguments.solver:
        check_solver(solver, arguments.mknapsack_python)
    plan = _plan(arguments)
    output = arguments.output or Path("results", f"{arguments.suite}.jsonl")
    done = {record.key: record for record in resume(output)}
    todo = [(case, blank) for case, blank in plan if blank.key not in done]
    if len(todo) < len(plan):
        print(f"{output} already holds {len(plan) - len(todo)} of the results", file=sys.stderr)

    bar = tqdm(total=len(plan), initial=len(plan) - len(todo), disable=None, leave=False)
    with output.open("a", encoding="utf-8") as file, bar:
        for record in _results(todo, arguments):
            file.write(record.line())
            file.flush()
            done[record.key] = record
            bar.update()
            for contradiction in contradictions([record]):
                bar.write(f"CONTRADICTION {contradiction}", file=sys.stderr)
    return report([done[blank.key] for _, blank in plan], groups=arguments.groups)


def _plan(arguments: argparse.Namespace) -> list[tuple[Case, Record]]:
    """Each case with each solver, and its record without the answer."""
    cases, path = _selected(arguments), arguments.reference
    if not path and arguments.suite == "dellamico" and (arguments.data / "reference.csv").exists():
        path = arguments.data / "reference.csv"
    reference = dellamico.read_reference(path) if path else {}
    if path and not any(case.name in reference for case in cases):
        raise bpmkp.InputError(f"{path} lists none of the instances, such as {cases[0].name}")
    plan = {}
    for case, solver in product(cases, arguments.solver):
        about = (arguments.suite, case.set, case.name, case.size, case.kind, case.seed)
        blank = Record(*about, solver, arguments.time_limit, reference=reference.get(case.name))
        plan[blank.key] = (case, blank)
    return list(plan.values())


def _selected(arguments: argparse.Namespace) -> list[Case]:
    if arguments.suite == "dellamico":
        cases = dellamico.cases(arguments.data)
    else:
        cases = list(GENERATED[arguments.suite](arguments.seed))
    for field, word in {"set": "set", "size": "size", "kind": "class", "seed": "seed"}.items():
        if wanted := {str(value) for value in getattr(arguments, field) or ()}:
            offered = dict.fromkeys(label for case in cases for label in _labels(case, field))
            for missing in sorted(wanted - offered.keys()):
                known = " ".join(offered)
                raise bpmkp.InputError(f"no instance has the {word} {missing}; choose from {known}")
            cases = [case for case in cases if wanted.intersection(_labels(case, field))]
    return cases


def _labels(case: Case, field: str) -> list[str]:
    whole = str(getattr(case, field))
    return [*whole.split(","), whole]


def _results(todo: list[tuple[Case, Record]], arguments: argparse.Namespace) -> Iterator[Record]:
    """An answer that Ctrl-C cut short is left out, so that a resumed run measures it."""
    jobs = (
        Job(case.load(), case.rule, blank.solver, blank.time_limit, arguments.mknapsack_python)
        for case, blank in todo
    )
    batch = run_batch(
        run_job,
        jobs,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        hang_seconds=2 * arguments.time_limit + HANG_MARGIN,
        memory_limit=arguments.memory_limit * 10**6 or None,
    )
    with closing(batch):
        for index, outcome in batch:
            if isinstance(outcome, Failure):
                yield replace(todo[index][1], status=outcome.reason, detail=outcome.detail)
            elif outcome.get("stopped_by") != "interrupt":
                yield replace(todo[index][1], **outcome)
