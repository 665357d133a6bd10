"""A measured call of `bpmkp.solve`. It uses only released names, so any installation can run it."""

from contextlib import suppress
from functools import cache
from typing import Any

import bpmkp

from .meter import measured
from .trace import Trace

KEPT = ("status", "objective", "bound", "stopped_by", "stats", "knapsacks")


@cache
def warm_up(method: str) -> None:
    """Keep the one-time imports out of the first instance's time, as they are for the peers."""
    tiny = bpmkp.Instance([10, 9, 8, 7], [6, 6, 6, 5], [10, 10])
    everything = bpmkp.Instance([0] * 4, [6, 6, 6, 5], [10] * 5, [1] * 5, required=[True] * 4)
    counted = bpmkp.Instance([10, 9, 8, 7], [6, 3, 2, 5], [10, 10], cardinalities=[1, 2])
    for instance in (tiny, everything, counted):
        for shortcuts in (True, False):
            with suppress(bpmkp.InputError):
                bpmkp.solve(instance, method=method, shortcuts=shortcuts, time_limit=10)
    with suppress(bpmkp.InputError, TypeError):  # the first two releases have no `disable`
        bpmkp.solve(tiny, method=method, disable="greedy")


def parts_of(solver: str) -> tuple[str, str, str]:
    """The method, the brancher and the number of workers in METHOD[:BRANCHER][@WORKERS]."""
    names, _, workers = solver.partition("~")[0].partition("@")
    method, _, brancher = names.partition(":")
    return method, brancher, workers


def left_out(solver: str) -> list[str]:
    """The components that a solver's name switches off, each after a tilde."""
    return solver.split("~")[1:]


def timed_solve(
    instance: bpmkp.Instance, solver: str, time_limit: float, pricer: bpmkp.Pricer | None = None
) -> dict[str, Any]:
    """The fields of a record that describe the answer of one of bpmkp's own solvers."""
    method, brancher, workers = parts_of(solver)
    further: dict[str, Any] = {"jobs": int(workers)} if workers else {}
    if disabled := left_out(solver):
        further["disable"] = disabled
    warm_up(method)
    try:
        with measured() as usage:
            trace = Trace()
            result = bpmkp.solve(
                instance,
                time_limit=time_limit,
                method=method,
                brancher=brancher or None,
                pricer=pricer,
                progress=lambda state: trace.note(state.objective, state.bound),
                **further,
            )
    except bpmkp.InputError as error:
        return {"status": "refused", "detail": str(error)}
    answer = result.to_dict()
    types = None if getattr(instance, "counts", None) is None else answer["types"]
    seen = {
        "types": types,
        "trace": trace.points,
        "components": getattr(result, "components", None),
    }
    return {name: answer[name] for name in KEPT} | usage | seen
