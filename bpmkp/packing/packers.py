"""The packers that `auto` uses, cheapest stage first.

The first stage decides most packings, so each of the others is imported only when it is reached.
"""

from collections.abc import Iterator
from functools import cache
from importlib import import_module

from bpmkp.packing.answer import Stage
from bpmkp.packing.packer import Packer


class _Stages:
    """Stages by their module and class, as in "split.Split"."""

    def __init__(self, *paths: str) -> None:
        self._paths = paths

    def __iter__(self) -> Iterator[Stage]:
        return map(_stage, self._paths)


@cache
def _stage(path: str) -> Stage:
    module, name = path.split(".")
    return getattr(import_module(f"bpmkp.packing.stages.{module}"), name)()


_QUICK = (
    "split.Split",
    "backtracking.Backtracking",
    "rebalancing.Rebalancing",
    "exchange.ExchangeSearch",
    "sampled_cover.SampledCover",
)

QUICK = Packer(_Stages(*_QUICK), peels=True)
"""This is for sets that may well not fit, where no LP should be spent on finding that out."""

COMPLETE = Packer(_Stages(*_QUICK, "exact_cover.ExactCover"), peels=True)
