"""The harness as a function, for a user's own instances, solvers and checks."""

import math
import numbers
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import bpmkp

from .own import Check, Solver
from .records import Record, resume
from .solvers import Job, check_solver, run_job

SUITE = "own"


def run(
    cases: Mapping[str, bpmkp.Instance],
    solvers: Mapping[str, Solver | str],
    time_limit: float,
    check: Check | None = None,
    *,
    output: str | os.PathLike[str] | None = None,
) -> list[Record]:
    """Run each solver on each instance in this process, and check every answer.

    Args:
        cases: The instances, by name.
        solvers: By name, functions of an instance and a time limit that return a `Result`. In place
            of a function there may be the name of a method or a peer.
        time_limit: The seconds that each solver is given. A later proof does not count.
        check: A function of an instance and a result with a plan. It objects by raising, or by
            returning False, a text, or a number that is not the result's objective.
        output: A result file, to which each record is added. Runs that it holds are not repeated.

    Returns:
        A record for each run, by case and then by solver. A solver that raises has the status
        "error", and a wrong answer has the cause in `invalid`.

    Raises:
        InputError: If an argument is invalid.
    """
    _check_arguments(cases, solvers, time_limit, check)
    done = {record.key: record for record in resume(Path(output))} if output else {}
    records = []
    for case, instance in cases.items():
        own, size = [], f"{instance.num_items}/{instance.num_knapsacks}"
        for name, solver in solvers.items():
            record = Record(SUITE, SUITE, str(case), size, "", 0, str(name), float(time_limit))
            if record.key not in done:
                answer = run_job(Job(instance, None, solver, time_limit, check=check))
                if answer.get("stopped_by") == "interrupt":
                    raise KeyboardInterrupt
                done[record.key] = replace(record, **answer)
                if output:
                    with open(output, "a", encoding="utf-8") as file:
                        file.write(done[record.key].line())
            own.append(done[record.key])
        records += [_against_others(record, own) for record in own]
    return records


def _against_others(record: Record, others: list[Record]) -> Record:
    """The record, marked as invalid if another's checked plan refutes its bound."""
    bound = -math.inf if record.status == "infeasible" else record.bound
    if bound is None or record.invalid:
        return record
    for other in others:
        if not other.invalid and other.objective is not None and other.objective > bound:
            claim = "says infeasible" if bound == -math.inf else f"has the bound {bound}"
            reached = f"{other.solver} reaches {other.objective}"
            return replace(record, invalid=f"it {claim}, but {reached}")
    return record


def _check_arguments(cases: object, solvers: object, time_limit: object, check: object) -> None:
    if not isinstance(cases, Mapping) or not isinstance(solvers, Mapping):
        raise bpmkp.InputError("give the cases and the solvers by name, each as a dict")
    for name, instance in cases.items():
        if not isinstance(instance, bpmkp.Instance):
            raise bpmkp.InputError(f"the case {name!r} must be an Instance, not {instance!r:.60}")
    for name, solver in solvers.items():
        if isinstance(solver, str):
            check_solver(solver, None)
        elif not callable(solver):
            raise bpmkp.InputError(f"the solver {name!r} must be a function, not {solver!r:.60}")
    if not isinstance(time_limit, numbers.Real) or not float(time_limit) >= 0:
        raise bpmkp.InputError(f"the time limit must be a number from 0, not {time_limit!r:.60}")
    if check is not None and not callable(check):
        raise bpmkp.InputError(f"the check must be a function, not {check!r:.60}")
