"""One solver on one instance, measured and checked. This runs in a worker process."""

import sys
from dataclasses import dataclass
from importlib.metadata import entry_points
from importlib.util import find_spec
from types import SimpleNamespace
from typing import Any

import bpmkp
from bpmkp.methods import NAMES
from bpmkp.methods.request import Request

from .checks import invalidity
from .conversion import data_of
from .data import Rule
from .meter import machine
from .own import Check, Solver, as_solved, function_in_file, is_in_file, objection, timed_call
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
    solver: Solver | str
    """A function, FILE.py:FUNCTION, a peer, or METHOD[:BRANCHER][@WORKERS][~COMPONENT]..."""
    time_limit: float
    python: str | None = None
    """That of the peer's own environment, if it needs one."""
    check: Check | str | None = None
    """This is the user's own check, as a function or as FILE.py:FUNCTION."""


def check_solver(solver: str, python: str | None) -> None:
    """Refuse before the run what would fail on every instance."""
    if is_in_file(solver):
        function_in_file(solver)
        return
    method, brancher, workers = parts_of(solver)
    if solver not in PEERS and method not in NAMES:
        known = ", ".join([*NAMES, *PEERS])
        raise bpmkp.InputError(
            f"unknown solver {solver!r}; give FILE.py:FUNCTION, or one of {known}"
        )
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
    answer, result = _answer(job)
    check = function_in_file(job.check) if isinstance(job.check, str) else job.check
    instance = as_solved(job.instance, result)
    # Under a user's plug-ins, only the user's check can know the penalties.
    is_charged = check is not None or getattr(result, "_has_own_rules", False)
    invalid = invalidity(data_of(instance, job.rule), answer, is_charged=is_charged)
    if not invalid and answer.get("knapsacks") is not None:
        invalid = _unverified(instance, answer, is_charged)
        if check is not None and not invalid:
            result = result or SimpleNamespace(**{"types": None} | answer)
            invalid = objection(check, instance, result)
    return answer | {"invalid": invalid}


def _answer(job: Job) -> tuple[dict[str, Any], Any]:
    """The answer before it is checked, and the result if a user's function gave it."""
    solver, instance = job.solver, job.instance
    if not isinstance(solver, str) or is_in_file(solver):
        function = function_in_file(solver) if isinstance(solver, str) else solver
        answer, result = timed_call(function, instance, job.time_limit)
        return answer | {"machine": machine()}, result
    if solver in PEERS:
        data = data_of(instance, job.rule)
        return ask(solver, data, job.time_limit, job.python or sys.executable), None
    pricer = pricer_for(job.rule, instance) if job.rule else None
    return timed_solve(instance, solver, job.time_limit, pricer) | {"machine": machine()}, None


def _unverified(instance: bpmkp.Instance, answer: dict[str, Any], is_charged: bool) -> str | None:
    """What `bpmkp.verify` has against a plan that passed the harness's own check."""
    try:
        value = bpmkp.verify(instance, answer["knapsacks"], types=answer.get("types"))
    except bpmkp.InvalidSolution as error:
        return f"verify refuses it: {error}"
    return None if is_charged or value == answer["objective"] else f"verify finds it worth {value}"
