"""Whole algorithms by name, each a short recipe of the parts."""

from functools import cache
from importlib import import_module

from bpmkp.methods.method import Method
from bpmkp.model.errors import unknown_name

# Each is the METHOD of the module of that name, imported only when it is asked for.
NAMES = (
    "auto",
    "mulknap",
    "mtm",
    "martello-toth",
    "hung-fisk",
)


@cache
def method_named(name: str) -> Method:
    if name not in NAMES:
        raise unknown_name("method", name, NAMES)
    return import_module(f"bpmkp.methods.{name.replace('-', '_')}").METHOD
