"""Making a failing trial as simple as it can be while it fails in the same way."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from benchmarks.data import Data
from benchmarks.stress.edits import with_items, with_knapsacks
from benchmarks.stress.judge import Verdict
from benchmarks.stress.trial import Trial

_PLAIN_TRIAL: dict[str, Any] = {
    "invariant": None,
    "brancher": None,
    "weight_decimals": 0,
    "profit_decimals": 0,
    "seed": 0,
}


def shrink(
    trial: Trial, verdict: Verdict, judge: Callable[[Trial], Verdict], seconds: float
) -> tuple[Trial, Verdict]:
    """Take the first simpler trial that still fails, until none does or the time is over."""
    end = time.monotonic() + seconds
    while True:
        for candidate in _simpler(trial):
            if time.monotonic() > end:
                return trial, verdict
            if candidate != trial and (found := judge(candidate)).kind == verdict.kind:
                trial, verdict = candidate, found
                break
        else:
            return trial, verdict


def _simpler(trial: Trial) -> Iterator[Trial]:
    for name, value in _PLAIN_TRIAL.items():
        yield replace(trial, **{name: value})
    for data in (*_smaller(trial.data), *_lower(trial.data)):
        yield replace(trial, data=data)


def _smaller(data: Data) -> Iterator[Data]:
    items, knapsacks = range(len(data.weights)), range(len(data.capacities))
    yield replace(data, rule=None)
    yield replace(data, cardinalities=None)
    yield replace(data, costs=[0 for _ in knapsacks])
    yield replace(data, required=[False for _ in items])
    for dropped in knapsacks:
        yield with_knapsacks(data, [each for each in knapsacks if each != dropped])
    for dropped in items:
        yield with_items(data, [each for each in items if each != dropped])


def _lower(data: Data) -> Iterator[Data]:
    for names in (("weights", "capacities"), ("profits", "costs")):
        for divisor in (1000, 10, 2):
            columns = {name: [int(x / divisor) for x in getattr(data, name)] for name in names}
            yield _changed(data, columns)
    for name in ("required", "quantities", "costs", "profits", "weights", "capacities"):
        column = getattr(data, name)
        for index, value in enumerate(column):
            lower = type(value)(int(value / 2))
            yield _changed(data, {name: [*column[:index], lower, *column[index + 1 :]]})


def _changed(data: Data, columns: dict[str, Any]) -> Data:
    return replace(data, **columns)
