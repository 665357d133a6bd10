"""What a plug-in may use beside the names of `bpmkp` itself. docs/plugins.md is the reference.

The built-in pricers, branchers and heuristics use nothing else. Attributes that the reference does
not list are internal.
"""

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.bounds.linear import solve_linear
from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.kernels.greedy import ratio_order
from bpmkp.kernels.knapsack import bounded_knapsack
from bpmkp.kernels.loads import LoadSearch
from bpmkp.kernels.mthm import Loading
from bpmkp.local.greedy import greedy_plan
from bpmkp.local.improver import Improver
from bpmkp.model.arrays import UNPACKED, Floats, Ints, unpacked
from bpmkp.model.deadline import Deadline
from bpmkp.model.plan import Plan
from bpmkp.model.problem import Feature, Problem
from bpmkp.model.search import Search, TypedSearch
from bpmkp.model.typed import TypedProblem
from bpmkp.packing.answer import Answer, Stage, Verdict
from bpmkp.packing.tables import TableSearch
from bpmkp.packing.top_up import top_up
from bpmkp.presolve.standard_form import standard_form
from bpmkp.tree.brancher import ASSIGNMENTS, ITEMS, KNAPSACKS, PAIRS
from bpmkp.tree.conshdlr import Choice
from bpmkp.tree.diving import Diving
from bpmkp.tree.heuristic import ProblemHeuristic
from bpmkp.tree.priced import Priced

__all__ = [
    "ASSIGNMENTS",
    "ITEMS",
    "KNAPSACKS",
    "PAIRS",
    "UNPACKED",
    "Answer",
    "Choice",
    "Deadline",
    "Diving",
    "Feature",
    "Floats",
    "Improver",
    "Ints",
    "LoadSearch",
    "Loading",
    "Plan",
    "Priced",
    "Problem",
    "ProblemHeuristic",
    "Search",
    "Stage",
    "TableSearch",
    "TypedProblem",
    "TypedSearch",
    "Verdict",
    "bounded_knapsack",
    "greedy_plan",
    "lagrangian",
    "pooled_optimum",
    "ratio_order",
    "solve_linear",
    "standard_form",
    "top_up",
    "unpacked",
]
