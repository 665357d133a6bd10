"""An exact solver for multiple knapsack problems.

The names in `__all__`, here and in `bpmkp.plugins`, are the public API. All others are internal.
Each is imported when it is first used, so that a command loads only what it needs. This file runs
before the command line can answer Ctrl-C, so it imports nothing that takes time.
"""

import os
import sys
from importlib import import_module
from types import ModuleType

TYPE_CHECKING = False  # type checkers take it to be true, and `typing` is slow to import
if TYPE_CHECKING:
    from bpmkp.certificates.checker import InvalidProof
    from bpmkp.certificates.files import check_certificate
    from bpmkp.common.errors import CertificateWarning, InputError, InvalidSolution, RoundingWarning
    from bpmkp.formats.reading import read
    from bpmkp.generate import generate
    from bpmkp.instance.instance import Instance
    from bpmkp.methods.upper_bounds import upper_bounds
    from bpmkp.pack import pack
    from bpmkp.problem.listed import Shortcut
    from bpmkp.problem.variant import Cut
    from bpmkp.questions import one_more, why_not
    from bpmkp.research.check_plugin import check_plugin
    from bpmkp.research.export import export
    from bpmkp.research.relax import Relaxation, relax
    from bpmkp.research.verify import verify
    from bpmkp.search.result import Progress, Result, Status
    from bpmkp.solve import solve
    from bpmkp.tree.brancher import Brancher
    from bpmkp.tree.conshdlr import Conshdlr
    from bpmkp.tree.heuristic import Heuristic
    from bpmkp.tree.node import Candidate, Node
    from bpmkp.tree.pricer import Pricer

__all__ = [
    "Brancher",
    "Candidate",
    "CertificateWarning",
    "Conshdlr",
    "Cut",
    "Heuristic",
    "InputError",
    "Instance",
    "InvalidProof",
    "InvalidSolution",
    "Node",
    "Pricer",
    "Progress",
    "Relaxation",
    "Result",
    "RoundingWarning",
    "Shortcut",
    "Status",
    "check_certificate",
    "check_plugin",
    "export",
    "generate",
    "one_more",
    "pack",
    "read",
    "relax",
    "solve",
    "upper_bounds",
    "verify",
    "why_not",
]
_HOMES = {
    "Brancher": "bpmkp.tree.brancher",
    "Candidate": "bpmkp.tree.node",
    "CertificateWarning": "bpmkp.common.errors",
    "Conshdlr": "bpmkp.tree.conshdlr",
    "Cut": "bpmkp.problem.variant",
    "Heuristic": "bpmkp.tree.heuristic",
    "InputError": "bpmkp.common.errors",
    "Instance": "bpmkp.instance.instance",
    "InvalidProof": "bpmkp.certificates.checker",
    "InvalidSolution": "bpmkp.common.errors",
    "Node": "bpmkp.tree.node",
    "Pricer": "bpmkp.tree.pricer",
    "Progress": "bpmkp.search.result",
    "Relaxation": "bpmkp.research.relax",
    "Result": "bpmkp.search.result",
    "RoundingWarning": "bpmkp.common.errors",
    "Shortcut": "bpmkp.problem.listed",
    "Status": "bpmkp.search.result",
    "check_certificate": "bpmkp.certificates.files",
    "check_plugin": "bpmkp.research.check_plugin",
    "export": "bpmkp.research.export",
    "generate": "bpmkp.generate",
    "one_more": "bpmkp.questions",
    "pack": "bpmkp.pack",
    "read": "bpmkp.formats.reading",
    "relax": "bpmkp.research.relax",
    "solve": "bpmkp.solve",
    "upper_bounds": "bpmkp.methods.upper_bounds",
    "verify": "bpmkp.research.verify",
    "why_not": "bpmkp.questions",
}


class _Package(ModuleType):
    """This package, with public names that load on demand."""

    def __getattr__(self, name: str) -> object:
        if name == "benchmarks":
            return import_module(f"{__name__}.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = vars(self)[name] = getattr(import_module(_HOMES[name]), name)
        return value

    def __setattr__(self, name: str, value: object) -> None:
        # Python binds each submodule here, which would hide the functions that share its name.
        if name not in _HOMES or not isinstance(value, ModuleType):
            super().__setattr__(name, value)

    def __reduce__(self) -> tuple[object, tuple[str]]:
        """A plug-in that is sent to a worker may refer to this package."""
        return import_module, (__name__,)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *__all__})


sys.modules[__name__].__class__ = _Package

# Inside a checkout, this finds the plug-ins that a plain `pip install .` put elsewhere.
_folders = [os.path.abspath(os.path.join(entry, __name__)) for entry in map(str, sys.path)]
__path__ = list(dict.fromkeys([*__path__, *filter(os.path.isdir, _folders)]))
