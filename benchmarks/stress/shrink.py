"""Making a failing trial as simple as it can be while it fails in the same way."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from ..data import Data, is_matrix, mapped
from ..selection import with_items, with_knapsacks
from .trial import Trial
from .verdict import Verdict

_OPTIONAL = (
    "rule",
    "penalty",
    "cuts",
    "cardinalities",
    "counts",
    "resources",
    "allowed",
    "conflicts",
    "categories",
    "together",
    "min_loads",
    "min_quantities",
    "classes",
    "conditions",
)
_PLAIN_TRIAL: dict[str, Any] = {
    "invariant": None,
    "brancher": None,
    "balance": False,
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
    items, knapsacks = data.items, data.knapsacks
    for name in _OPTIONAL:
        yield _changed(data, {name: None})
    yield replace(data, spacing=0)
    yield replace(data, profits=data.profits_in(0))
    yield replace(data, weights=data.weights_in(0))
    yield replace(data, costs=[0 for _ in knapsacks])
    yield replace(data, required=[False for _ in items])
    for dropped in knapsacks:
        yield with_knapsacks(data, [each for each in knapsacks if each != dropped])
    for dropped in items:
        yield with_items(data, [each for each in items if each != dropped])
    for name in ("conflicts", "together", "cuts", "conditions"):
        lists = getattr(data, name) or []
        for dropped in range(len(lists)):
            yield _changed(data, {name: lists[:dropped] + lists[dropped + 1 :]})


def _lower(data: Data) -> Iterator[Data]:
    for names in (("weights", "capacities"), ("profits", "costs")):
        for divisor in (1000, 10, 2):
            columns = {name: _divided(getattr(data, name), divisor) for name in names}
            yield _changed(data, columns)
    for name in ("required", "quantities", "costs", "profits", "weights", "capacities"):
        column = getattr(data, name)
        for index, value in enumerate([] if is_matrix(column) else column):
            lower = type(value)(int(value / 2))
            yield _changed(data, {name: [*column[:index], lower, *column[index + 1 :]]})


def _divided(values: list[Any], divisor: int) -> list[Any]:
    return mapped(lambda value: int(value / divisor), values)


def _changed(data: Data, columns: dict[str, Any]) -> Data:
    return replace(data, **columns)
