"""Run solvers on a suite, check every answer, and append it to a result file."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import product
from pathlib import Path
from textwrap import shorten

from tqdm import tqdm

import bpmkp
from benchmarks import suites
from benchmarks.arguments import add_tables, add_workers, count, positive, seconds
from benchmarks.case import Case
from benchmarks.checks import contradictions
from benchmarks.commands.report import report
from benchmarks.conversion import multiplied
from benchmarks.peers import ENVIRONMENTS, PEERS
from benchmarks.records import Record, resume
from benchmarks.solvers import Job, check_solver, run_job
from benchmarks.suites.files import with_reference
from bpmkp.batch import Failure, run_batch

HANG_MARGIN = 30  # seconds beyond twice the limit: room to start a peer and to check an answer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("suite", choices=suites.NAMES)
    add("--data", type=Path, metavar="FOLDER", help="where the suite's files are")
    add("--reference", type=Path, metavar="CSV", help="known values (FOLDER/reference.csv)")
    add("--set", nargs="+", metavar="NAME", help="only these sets, such as FK_1")
    add("--size", nargs="+", metavar="N/M", help="only these sizes, such as 60/10")
    add("--class", nargs="+", dest="kind", metavar="NAME", help="only these, such as weak")
    add("--seed", nargs="+", type=count, metavar="N", help="only these seeds")
    add("--instance", nargs="+", dest="name", metavar="NAME", help="only these instances")
    add("--sample", type=positive, metavar="N", help="only so many, evenly spread")
    add("--peer-sample", type=positive, metavar="N", help="only so many of those for the peers")
    add("--multiply", nargs="+", type=positive, metavar="N", help="the quantities and counts")
    add("--solver", nargs="+", default=["auto"], metavar="NAME", help="methods and peers (auto)")
    add("--time-limit", type=seconds, default=10.0, metavar="S", help="for each instance (10)")
    add("--memory-limit", type=count, default=4000, metavar="MB", help="for each process (4000)")
    for option, content in dict(ENVIRONMENTS.values()).items():
        add(option, dest=option, metavar="PATH", help=f"a Python with {content}")
    add("--output", type=Path, metavar="PATH", help="the result file (results/SUITE.jsonl)")
    add_tables(parser)
    add_workers(parser)


def main(arguments: argparse.Namespace) -> int:
    for solver in arguments.solver:
        check_solver(solver, _python(solver, arguments))
    plan = _plan(arguments)
    output = arguments.output or Path("results", f"{_suite(arguments)}.jsonl")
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
    return report(
        [done[blank.key] for _, blank in plan], groups=arguments.groups, each=arguments.each
    )


def _python(solver: str, arguments: argparse.Namespace) -> str | None:
    return getattr(arguments, ENVIRONMENTS[solver][0]) if solver in ENVIRONMENTS else None


def _suite(arguments: argparse.Namespace) -> str:
    """A user's own instances go by their folder's name, since two folders may share file names."""
    own = arguments.suite == "json"
    return f"json-{arguments.data.resolve().stem}" if own else arguments.suite


def _plan(arguments: argparse.Namespace) -> list[tuple[Case, Record]]:
    """Each case with each solver, and its record without the answer."""
    cases = suites.spread(_selected(arguments), arguments.sample)
    if arguments.reference:
        of_costs = arguments.suite in suites.public.SUITES
        cases = with_reference(cases, arguments.reference, of_costs=of_costs)
    cases = [_times(case, factor) for case, factor in product(cases, arguments.multiply or [1])]
    for_peers = {case.name for case in suites.spread(cases, arguments.peer_sample)}
    plan, suite = {}, _suite(arguments)
    for case, solver in product(cases, arguments.solver):
        if solver not in PEERS or case.name in for_peers:
            about = (suite, case.set, case.name, case.size, case.kind, case.seed)
            blank = Record(*about, solver, arguments.time_limit, reference=case.reference)
            plan[blank.key] = (case, blank)
    return list(plan.values())


def _times(case: Case, factor: int) -> Case:
    if factor == 1:
        return case
    name = f"{case.name}-x{factor}"
    return replace(case, name=name, load=lambda: multiplied(case.load(), factor), reference=None)


def _selected(arguments: argparse.Namespace) -> list[Case]:
    cases = suites.cases(arguments.suite, arguments.data, seeds=arguments.seed)
    words = {"set": "set", "size": "size", "kind": "class", "seed": "seed", "name": "name"}
    for field, word in words.items():
        if wanted := {str(value) for value in getattr(arguments, field) or ()}:
            offered = dict.fromkeys(label for case in cases for label in _labels(case, field))
            for missing in sorted(wanted - offered.keys()):
                known = shorten(" ".join(offered), 400) or "none"
                raise bpmkp.InputError(f"no instance has the {word} {missing}; choose from {known}")
            cases = [case for case in cases if wanted.intersection(_labels(case, field))]
    return cases


def _labels(case: Case, field: str) -> list[str]:
    whole = str(getattr(case, field))
    return [*whole.split(","), whole]


def _results(todo: list[tuple[Case, Record]], arguments: argparse.Namespace) -> Iterator[Record]:
    """An answer that Ctrl-C cut short is left out, so that a resumed run measures it."""
    jobs = (
        Job(
            case.load(), case.rule, blank.solver, blank.time_limit, _python(blank.solver, arguments)
        )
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
