"""The views of a `Result` in Python. Each loads its libraries only once it is asked for."""

import os
from fractions import Fraction
from typing import Any

from bpmkp.common.errors import InputError
from bpmkp.formats.extras import require
from bpmkp.formats.plans.verdict import worth
from bpmkp.formats.target import Target
from bpmkp.search.result import Result, has_plan

PICTURE_FORMATS = ("png", "svg")


def frame(result: Result, library: str | None) -> Any:
    from bpmkp.formats.plans.frame import plan_frame

    _check_has_plan(result)
    return plan_frame(result, library)


def figure(result: Result, path: str | os.PathLike[str] | None) -> Any:
    _check_has_plan(result)
    require("matplotlib", "plot", "Result.plot")
    from bpmkp.formats.plans.plot import figure_bytes, figure_of

    if not isinstance(path, str | os.PathLike | None):
        raise InputError(f"a file's path must be text or a Path, not {type(path).__name__}")
    target = None if path is None else Target(os.fspath(path), PICTURE_FORMATS)
    figure = figure_of(result, needs_glyphs=target is None or target.format == "png")
    if target is not None:
        target.write(figure_bytes(target.format, figure))
    return figure


def summary(result: Result) -> str:
    from bpmkp.formats.plans.page import summary_html

    return summary_html(result)


def penalty(result: Result) -> Fraction:
    """What a user's pricer charged for the loads of the plan."""
    return worth(result).penalty


def _check_has_plan(result: Result) -> None:
    if not has_plan(result):
        raise InputError(f"there is no plan to show, since the status is {result.status}")
