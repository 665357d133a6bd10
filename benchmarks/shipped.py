"""The plug-ins in `examples/`, which lie beside the harness in a checkout and install inside it."""

from importlib import import_module
from typing import Any

_PACKAGE = "examples" if __package__ == "benchmarks" else f"{__package__}.examples"

Batches: Any = import_module(f"{_PACKAGE}.families").Batches
Dependencies: Any = import_module(f"{_PACKAGE}.projects").Dependencies
Restricted: Any = import_module(f"{_PACKAGE}.restrictions").Restricted
WithVolume: Any = import_module(f"{_PACKAGE}.volume").WithVolume
