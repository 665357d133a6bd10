"""The method `auto` of whichever bpmkp this Python has installed, such as an earlier release."""

from dataclasses import replace
from inspect import signature
from typing import Any

import bpmkp

from ..data import Data
from ..selection import with_knapsacks
from ..timing import timed_solve
from ..trace import Trace
from .expansion import useful_counts


def solve(data: Data, time_limit: float, trace: Trace) -> dict[str, Any]:
    """A version without `counts` gets the knapsacks listed one by one."""
    known, given, types = signature(bpmkp.Instance).parameters, data, None
    if data.counts and "counts" not in known:
        types = [kind for kind, count in enumerate(useful_counts(data)) for _ in range(count)]
        given = replace(with_knapsacks(data, types), counts=None)
    if lacking := ["a variant's rule"] if data.rule else sorted(given.arguments().keys() - known):
        return {"status": "refused", "detail": f"it does not take {lacking[0]}"}
    try:
        instance = bpmkp.Instance(**given.arguments())
    except bpmkp.InputError as error:
        return {"status": "refused", "detail": str(error)}
    answer = timed_solve(instance, "auto", time_limit)
    if types is not None and answer.get("knapsacks") is not None:
        return answer | data.solution(answer["knapsacks"], types)
    return answer
