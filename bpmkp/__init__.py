"""An exact solver for multiple knapsack problems.

The names in `__all__`, here and in `bpmkp.plugins`, are the public API. All others are internal.
"""

import pkgutil

# Inside a checkout, this finds the plug-ins that a plain `pip install .` put elsewhere.
__path__ = pkgutil.extend_path(__path__, __name__)

from bpmkp.common.errors import InputError, InvalidSolution, RoundingWarning
from bpmkp.formats.plans.views import PlanViews
from bpmkp.formats.reading import read
from bpmkp.generate import generate
from bpmkp.instance.instance import Instance
from bpmkp.instance.verify import verify
from bpmkp.methods.upper_bounds import upper_bounds
from bpmkp.pack import pack
from bpmkp.problem.listed import Shortcut
from bpmkp.problem.variant import Cut
from bpmkp.search.result import Progress, Result, Status, show_results_with
from bpmkp.solve import solve
from bpmkp.tree.brancher import Brancher
from bpmkp.tree.conshdlr import Conshdlr
from bpmkp.tree.heuristic import Heuristic
from bpmkp.tree.node import Candidate, Node
from bpmkp.tree.pricer import Pricer

show_results_with(PlanViews())

__all__ = [
    "Brancher",
    "Candidate",
    "Conshdlr",
    "Cut",
    "Heuristic",
    "InputError",
    "Instance",
    "InvalidSolution",
    "Node",
    "Pricer",
    "Progress",
    "Result",
    "RoundingWarning",
    "Shortcut",
    "Status",
    "generate",
    "pack",
    "read",
    "solve",
    "upper_bounds",
    "verify",
]
