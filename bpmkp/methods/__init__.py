"""Whole algorithms by name, each a short recipe of the parts."""

from functools import cache
from importlib import import_module

from bpmkp.methods.heuristic import heuristic_method
from bpmkp.methods.method import Method
from bpmkp.model.errors import unknown_name

# Each runs the heuristic plug-in of that name alone.
_HEURISTICS = ("greedy", "mthm", "fisk-hung", "extended-pisinger", "lp-rounding")

# Each of the others is the METHOD of the module of that name, imported only when it is asked for.
NAMES = (
    "auto",
    "bp-mkp",
    "yamada-takeoka",
    "aslan",
    "mulknap",
    "mtm",
    "martello-toth",
    "hung-fisk",
    "compact",
    "local-search",
    *_HEURISTICS,
)


@cache
def method_named(name: str) -> Method:
    if name not in NAMES:
        raise unknown_name("method", name, NAMES)
    if name in _HEURISTICS:
        return heuristic_method(name)
    return import_module(f"bpmkp.methods.{name.replace('-', '_')}").METHOD
