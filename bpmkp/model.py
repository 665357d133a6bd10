"""The names under which released pickles of instances and results look for their classes."""

import sys
from importlib import import_module

_HOMES = {
    "amounts": "bpmkp.instance.amounts",
    "errors": "bpmkp.common.errors",
    "instance": "bpmkp.instance.instance",
    "lists": "bpmkp.instance.lists",
    "packed": "bpmkp.instance.packed",
    "resources": "bpmkp.instance.limit",
    "result": "bpmkp.search.result",
}

__path__: list[str] = []  # so that it counts as a package
sys.modules.update({f"{__name__}.{name}": import_module(home) for name, home in _HOMES.items()})
