"""One solver on one instance, measured and checked. This runs in a worker process."""

import sys
from dataclasses import dataclass
from importlib.metadata import entry_points
from importlib.util import find_spec
from typing import Any

import bpmkp
from bpmkp.methods import NAMES
from bpmkp.methods.request import Request

from .checks import invalidity
from .conversion import data_of
from .data import Rule
from .meter import machine
from .peers import ENVIRONMENTS, PEERS
from .peers.client import ask
from .timing import left_out, parts_of, timed_solve
from .variant import pricer_for

BRANCHERS = tuple(sorted(point.name for point in entry_points(group="bpmkp.branchers")))
_LIBRARIES = {"cp-sat": "ortools", "highs": "highspy"}


@dataclass(frozen=True)
class Job:
    """What a worker needs to measure one record."""

    instance: bpmkp.Instance
    rule: Rule | None
    solver: str
    """A peer, or METHOD[:BRANCHER][@WORKERS][~COMPONENT]..."""
    time_limit: float
    python: str | None = None
    """That of the peer's own environment, if it needs one."""


def check_solver(solver: str, python: str | None) -> None:
    """Refuse before the run what would fail on every instance."""
    method, brancher, workers = parts_of(solver)
    if solver not in PEERS and method not in NAMES:
        known = ", ".join([*NAMES, *PEERS])
        raise bpmkp.InputError(f"unknown solver {solver!r}; choose from {known}")
    if brancher and brancher not in BRANCHERS:
        raise bpmkp.InputError(f"unknown brancher {brancher!r}; choose from {', '.join(BRANCHERS)}")
    Request(disable=left_out(solver))
    if "@" in solver and not (workers.isdecimal() and int(workers) > 0):
        raise bpmkp.InputError(f"give a number of workers after the @ of {solver!r}, as in auto@2")
    if solver in _LIBRARIES and not find_spec(_LIBRARIES[solver]):
        raise bpmkp.InputError(f"{solver} needs a library; run: pip install {_LIBRARIES[solver]}")
    if solver in ENVIRONMENTS and not python:
        option, content = ENVIRONMENTS[solver]
        raise bpmkp.InputError(
            f"{solver} needs {option}, the Python of an environment with {content}"
        )


def run_job(job: Job) -> dict[str, Any]:
    """The fields of a record that describe the answer."""
    if job.solver in PEERS:
        data = data_of(job.instance, job.rule)
        answer = ask(job.solver, data, job.time_limit, job.python or sys.executable)
    else:
        pricer = pricer_for(job.rule, job.instance) if job.rule else None
        answer = timed_solve(job.instance, job.solver, job.time_limit, pricer)
        answer["machine"] = machine()
        data = data_of(
            job.instance, job.rule
        )  # not before, or it would count as the solve's memory
    return answer | {"invalid": invalidity(data, answer) or _unverified(job.instance, answer)}


def _unverified(instance: bpmkp.Instance, answer: dict[str, Any]) -> str | None:
    """What `bpmkp.verify` has against a plan that passed the harness's own check."""
    if answer.get("knapsacks") is None:
        return None
    try:
        value = bpmkp.verify(instance, answer["knapsacks"], types=answer.get("types"))
    except bpmkp.InvalidSolution as error:
        return f"verify refuses it: {error}"
    return None if value == answer["objective"] else f"verify finds it worth {value}"
