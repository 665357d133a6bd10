"""The benchmark harness. It installs as `bpmkp.benchmarks`, and its command is `bpmkp bench`.

In a checkout it is also `python -m benchmarks`. A peer's process imports this package by that short
name and without bpmkp, so its modules import each other relatively, and this file imports none.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .commands.report import report
    from .records import Record
    from .running import run

__all__ = ["Record", "report", "run"]
_HOMES = {"Record": ".records", "report": ".commands.report", "run": ".running"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
