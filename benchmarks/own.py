"""A user's own solver and check, as functions."""

import numbers
import runpy
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import bpmkp

from .meter import measured
from .timing import warm_up

Solver = Callable[[bpmkp.Instance, float], Any]
Check = Callable[[bpmkp.Instance, Any], Any]

NEEDED = ("status", "objective", "bound", "knapsacks")
FURTHER = ("types", "stopped_by", "stats", "components")


def is_in_file(name: str) -> bool:
    """Whether a name has the form FILE.py:FUNCTION."""
    return name.rpartition(":")[0].endswith(".py")


@cache
def function_in_file(name: str) -> Callable[..., Any]:
    """The function that FILE.py:FUNCTION names. The file is run once in each process."""
    path, _, function = name.rpartition(":")
    if not is_in_file(name) or not Path(path).is_file():
        raise bpmkp.InputError(f"{name!r} names no function in a file; give it as FILE.py:FUNCTION")
    try:
        found = runpy.run_path(path).get(function)
    except Exception as error:
        raise bpmkp.InputError(f"{path} cannot be run: {_in_words(error)}") from None
    if not callable(found):
        raise bpmkp.InputError(f"{path} has no function {function!r}")
    return found


def timed_call(
    solver: Solver, instance: bpmkp.Instance, time_limit: float
) -> tuple[dict[str, Any], Any]:
    """The fields of a record that describe the solver's answer, and its result if it gave one."""
    warm_up("auto")
    try:
        with measured() as usage:
            result = solver(instance, time_limit)
        return _fields(result, as_solved(instance, result)) | usage, result
    except bpmkp.InputError as error:
        return {"status": "refused", "detail": str(error)}, None
    except Exception as error:
        status = "memory" if isinstance(error, MemoryError) else "error"
        return {"status": status, "detail": _in_words(error)}, None


def as_solved(instance: bpmkp.Instance, result: Any) -> bpmkp.Instance:
    """The instance, or what `pack` has made of it if the result is from there."""
    columns = "weights", "quantities", "capacities"
    if getattr(result, "from_pack", False) and all(
        np.array_equal(getattr(instance, name), getattr(result.instance, name)) for name in columns
    ):
        return result.instance
    return instance


def objection(check: Check, instance: bpmkp.Instance, result: Any) -> str | None:
    """What a user's check has against a result that has a plan."""
    try:
        verdict = check(instance, result)
    except Exception as error:
        return f"the check raises {_in_words(error)}"
    if isinstance(verdict, bool | np.bool_):
        return None if verdict else "the check refuses it"
    if isinstance(verdict, numbers.Number):
        return None if verdict == result.objective else f"the check finds it worth {verdict}"
    return str(verdict) if verdict else None


def _fields(result: Any, instance: bpmkp.Instance) -> dict[str, Any]:
    """Those of a result, or of any object with the same attributes, in plain lists and numbers."""
    if not all(hasattr(result, name) for name in NEEDED):
        raise TypeError(f"the solver must return a Result, not {result!r:.60}")
    given = {name: getattr(result, name, None) for name in (*NEEDED, *FURTHER)}
    fields = {name: _plain(value) for name, value in given.items() if value is not None}
    fields["status"] = str(bpmkp.Status(result.status))
    return fields | ({"types": None} if instance.counts is None else {})


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _in_words(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
