"""Whole algorithms by name, each a short recipe of the parts."""

from functools import cache
from importlib import import_module

from bpmkp.common.errors import unknown_name
from bpmkp.recipe import Method

# Each runs the heuristic plug-in of that name alone.
_HEURISTICS = ("greedy", "mthm", "fisk-hung", "extended-pisinger", "lp-rounding")

# Each of the others is the METHOD of this module, which is imported only when it is asked for.
_MODULES = {
    "auto": "bpmkp.methods.auto",
    "bp-mkp": "bpmkp.published.bp_mkp",
    "yamada-takeoka": "bpmkp.published.yamada_takeoka",
    "aslan": "bpmkp.published.aslan",
    "mulknap": "bpmkp.published.mulknap",
    "mtm": "bpmkp.published.mtm",
    "martello-toth": "bpmkp.published.martello_toth",
    "hung-fisk": "bpmkp.published.hung_fisk",
    "compact": "bpmkp.published.compact_method",
    "local-search": "bpmkp.methods.local_search",
}

NAMES = (*_MODULES, *_HEURISTICS)


@cache
def method_named(name: str) -> Method:
    if name not in NAMES:
        raise unknown_name("method", name, NAMES)
    if name in _HEURISTICS:
        return import_module("bpmkp.methods.heuristic").heuristic_method(name)
    return import_module(_MODULES[name]).METHOD
