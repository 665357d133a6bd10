"""Run solvers on a suite, check every answer, and append it to a result file."""

import argparse
from dataclasses import replace
from itertools import product
from pathlib import Path
from textwrap import shorten

import bpmkp

from .. import suites
from ..arguments import add_memory_limit, add_tables, add_workers, count, positive, seconds
from ..case import Case
from ..conversion import multiplied
from ..measuring import blank_record, measure, python_of
from ..own import function_in_file
from ..peers import ENVIRONMENTS, PEERS
from ..records import Record
from ..solvers import check_solver
from ..suites.files import with_reference
from .report import report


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
    solvers = "methods, peers, or your own as FILE.py:FUNCTION (auto)"
    add("--solver", nargs="+", default=["auto"], metavar="NAME", help=solvers)
    add("--check", metavar="FILE.py:FUNCTION", help="your own check of each plan")
    add("--time-limit", type=seconds, default=10.0, metavar="S", help="for each instance (10)")
    add_memory_limit(parser)
    for option, content in dict(ENVIRONMENTS.values()).items():
        add(option, dest=option, metavar="PATH", help=f"a Python with {content}")
    add("--output", type=Path, metavar="PATH", help="the result file (results/SUITE.jsonl)")
    add_tables(parser)
    add_workers(parser)


def main(arguments: argparse.Namespace) -> int:
    for solver in arguments.solver:
        check_solver(solver, python_of(solver, arguments))
    if arguments.check:
        function_in_file(arguments.check)
    plan = _plan(arguments)
    output = arguments.output or Path("results", f"{_suite(arguments)}.jsonl")
    return report(measure(plan, output, arguments), groups=arguments.groups, each=arguments.each)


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
            blank = blank_record(suite, case, solver, arguments.time_limit)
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
