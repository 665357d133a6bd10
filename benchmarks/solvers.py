"""One solver on one instance, measured and checked. This runs in a worker process."""

import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from importlib.util import find_spec
from typing import Any

import bpmkp
from benchmarks.checks import invalidity
from benchmarks.data import Data, Rule
from benchmarks.meter import machine, measured
from benchmarks.peers import PEERS
from benchmarks.peers.client import ask
from benchmarks.variant import pricer_for
from bpmkp.methods import NAMES

BRANCHERS = tuple(sorted(point.name for point in entry_points(group="bpmkp.branchers")))


@dataclass(frozen=True)
class Job:
    instance: bpmkp.Instance
    rule: Rule | None
    solver: str
    """A peer, a method, or METHOD:BRANCHER."""
    time_limit: float
    mknapsack_python: str | None = None


def check_solver(solver: str, mknapsack_python: str | None) -> None:
    """Refuse before the run what would fail on every instance."""
    method, _, brancher = solver.partition(":")
    if solver not in PEERS and method not in NAMES:
        known = ", ".join([*NAMES, *PEERS])
        raise bpmkp.InputError(f"unknown solver {solver!r}; choose from {known}")
    if brancher and brancher not in BRANCHERS:
        raise bpmkp.InputError(f"unknown brancher {brancher!r}; choose from {', '.join(BRANCHERS)}")
    if solver == "cp-sat" and not find_spec("ortools"):
        raise bpmkp.InputError("cp-sat needs OR-Tools: pip install 'bpmkp[bench]'")
    if solver.startswith("mknapsack") and not mknapsack_python:
        raise bpmkp.InputError(
            f"{solver} needs --mknapsack-python, the Python of an environment made with: "
            "pip install mknapsack 'numpy<2'"
        )


def run_job(job: Job) -> dict[str, Any]:
    """The fields of a record that describe the answer."""
    if job.solver in PEERS:
        python = job.mknapsack_python if job.solver.startswith("mknapsack") else None
        data = Data.of(job.instance, job.rule)
        answer = ask(job.solver, data, job.time_limit, python or sys.executable)
    else:
        answer = _solve(job)
        data = Data.of(job.instance, job.rule)
    return answer | {"invalid": invalidity(data, answer)}


@cache
def warm_up(method: str) -> None:
    """Keep the one-time imports out of the first instance's time, as they are for the peers."""
    tiny = bpmkp.Instance([10, 9, 8, 7], [6, 6, 6, 5], [10, 10])
    for shortcuts in (True, False):
        with suppress(bpmkp.InputError):
            bpmkp.solve(tiny, method=method, shortcuts=shortcuts, time_limit=10)


def _solve(job: Job) -> dict[str, Any]:
    method, _, brancher = job.solver.partition(":")
    pricer = pricer_for(job.rule, job.instance) if job.rule else None
    warm_up(method)
    try:
        with measured() as usage:
            result = bpmkp.solve(
                job.instance,
                time_limit=job.time_limit,
                method=method,
                brancher=brancher or None,
                pricer=pricer,
            )
    except bpmkp.InputError as error:
        return {"status": "refused", "detail": str(error)}
    answer = result.to_dict()
    kept = ("status", "objective", "bound", "stopped_by", "stats", "knapsacks")
    return {name: answer[name] for name in kept} | usage | {"machine": machine()}
