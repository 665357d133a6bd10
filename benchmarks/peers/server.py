"""A peer's process: a question on each line of input, and an answer on each line of output."""

import json
import os
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from ..data import Data
from ..meter import machine, measured
from ..trace import Trace
from . import PEERS

WARM_UP = Data([5, 4, 3], [4, 3, 3], [1, 1, 1], [False] * 3, [4, 5], [0, 0])


def serve(peer: str) -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a solver's own output is no answer
    module, *arguments = PEERS[peer]
    solve = import_module(f".{module}", __package__).solve
    solve(WARM_UP, 60, Trace(), *arguments)
    for line in sys.stdin:
        fields, time_limit = json.loads(line)
        answer = _answer(solve, Data.from_json(fields), time_limit, arguments)
        print(json.dumps(answer | {"machine": machine()}), file=answers, flush=True)


def _answer(
    solve: Callable[..., dict[str, Any]], data: Data, time_limit: float, arguments: list[str]
) -> dict[str, Any]:
    """The peer's answer in the user's units. A peer that measures itself has the last word."""
    with measured() as usage:
        trace = Trace()
        try:
            answer = solve(data, time_limit, trace, *arguments)
        except TimeoutError:
            answer = {"status": "unknown", "stopped_by": "time_limit"}
        except MemoryError:
            answer = {"status": "memory", "detail": "it ran out of memory"}
    unit = data.in_user_units
    points = [
        (at, unit(value), unit(bound)) for at, value, bound in answer.get("trace", trace.points)
    ]
    values = {name: unit(answer[name]) for name in ("objective", "bound") if name in answer}
    return usage | answer | values | {"trace": points}
