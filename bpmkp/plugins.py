"""What a plug-in may use beside the names of `bpmkp` itself. docs/plugins.md is the reference.

The built-in pricers, branchers and heuristics use nothing else. Attributes that the reference does
not list are internal.
"""

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.bounds.linear import solve_linear
from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.common.arrays import UNPACKED, Floats, Ints, unpacked
from bpmkp.instance.features import Feature
from bpmkp.instance.plan import Plan
from bpmkp.kernels.classical.mthm import Loading
from bpmkp.kernels.common.passes import ratio_order
from bpmkp.kernels.knapsack.expanding_core import bounded_knapsack
from bpmkp.kernels.knapsack.loads import LoadSearch
from bpmkp.packing.answer import Answer, Stage, Verdict
from bpmkp.packing.tables import TableSearch
from bpmkp.presolve.standard_form import standard_form
from bpmkp.primal.greedy import greedy_plan
from bpmkp.primal.load_rules import ruled_search
from bpmkp.primal.local.improver import Improver
from bpmkp.primal.top_up import top_up
from bpmkp.problem.listed import Problem
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import Search, TypedSearch
from bpmkp.tree.conshdlr import Choice
from bpmkp.tree.diving import Diving
from bpmkp.tree.heuristic import ProblemHeuristic
from bpmkp.tree.priced import Priced
from bpmkp.tree.pricer import unchecked
from bpmkp.tree.sorts import ASSIGNMENTS, ITEMS, KNAPSACKS, PAIRS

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
    "ruled_search",
    "solve_linear",
    "standard_form",
    "top_up",
    "unchecked",
    "unpacked",
]
