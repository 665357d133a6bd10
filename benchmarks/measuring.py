"""Measuring solvers on cases in worker processes, into a result file that a later run resumes."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from bpmkp.batch import Failure, run_batch

from .case import Case
from .checks import contradictions
from .peers import ENVIRONMENTS
from .records import Record, resume
from .solvers import Job, run_job

HANG_MARGIN = 30  # seconds beyond twice the limit: room to start a peer and to check an answer


def blank_record(suite: str, case: Case, solver: str, time_limit: float) -> Record:
    """The record of a run that is yet to be made."""
    about = suite, case.set, case.name, case.size, case.kind, case.seed
    return Record(*about, solver, time_limit, reference=case.reference)


def measure(
    plan: list[tuple[Case, Record]], output: Path, arguments: argparse.Namespace
) -> list[Record]:
    """The plan's records with their answers. Those that the file does not hold are added to it."""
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
    return [done[blank.key] for _, blank in plan]


def python_of(solver: str, arguments: argparse.Namespace) -> str | None:
    """The Python of a peer that needs an environment of its own."""
    return getattr(arguments, ENVIRONMENTS[solver][0]) if solver in ENVIRONMENTS else None


def _results(todo: list[tuple[Case, Record]], arguments: argparse.Namespace) -> Iterator[Record]:
    """An answer that Ctrl-C cut short is left out, so that a resumed run measures it."""
    jobs = (
        Job(
            case.load(),
            case.rule,
            blank.solver,
            blank.time_limit,
            python_of(blank.solver, arguments),
            getattr(arguments, "check", None),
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
