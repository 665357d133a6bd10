"""The compact model, handed to SCIP with its own presolve, cuts, heuristics and branching.

SCIP's tolerances are relative, about 10^-6, so on large numbers it may miss a unit of weight or of
profit. There, and under a brancher, the model is searched by the tree that prunes on safe bounds.
"""

import math
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, quicksum

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.masters.compact import CompactMaster
from bpmkp.methods.depth_first import depth_first
from bpmkp.methods.method import Method, Options
from bpmkp.model.problem import LISTED_FEATURES, Feature, Problem
from bpmkp.model.search import Search
from bpmkp.scip.guarded import GuardedModel, guarded_model
from bpmkp.tree.brancher import ASSIGNMENTS

LARGEST_CAPACITY = 10**5
LARGEST_TOTAL = 10**6  # of the profits and costs
MEGABYTES = 700


def run(search: Search, options: Options) -> None:
    search.tighten(lagrangian(search.problem).bound)
    if options.brancher is None and _suits_scip(search.problem):
        _hand_to_scip(CompactMaster(search, scaled=False))
    if not search.closed:
        depth_first(CompactMaster(search), options, "highest")


def _suits_scip(problem: Problem) -> bool:
    total = int(np.abs(problem.profits).sum()) + int(problem.costs.sum())
    return total <= LARGEST_TOTAL and problem.capacities.max(initial=0) <= LARGEST_CAPACITY


def _hand_to_scip(master: CompactMaster) -> None:
    search = master.search
    with guarded_model(search.deadline) as model:
        variables = []
        for profit in master.profits.tolist():
            search.deadline.check()
            variables.append(model.addVar(vtype="B", obj=profit))
        for members, coefficients, limit in master.rows:
            search.deadline.check()
            terms = zip(members.tolist(), coefficients.tolist(), strict=True)
            model.addCons(quicksum(factor * variables[each] for each, factor in terms) <= limit)
        model.setMaximize()
        model.setObjlimit(search.value + 0.5)
        model.setParam("limits/memory", MEGABYTES)
        model.setParam("randomization/randomseedshift", search.seed() % 2**30)
        follower = _Follower(master, variables)
        model.includeEventhdlr(follower, "follower", "passes solutions and bounds on")
        model.optimize()
        follower.follow()


class _Follower(Eventhdlr):
    """An event handler that passes SCIP's solutions and bounds on to the search.

    A solution that holds only within SCIP's tolerances is refused, and leaves a gap.
    """

    model: GuardedModel

    def __init__(self, master: CompactMaster, variables: list[Any]) -> None:
        self._master, self._variables, self._seen = master, variables, -math.inf

    def eventinit(self) -> None:
        events = SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.NODESOLVED | SCIP_EVENTTYPE.LPSOLVED
        self.model.catchEvent(events, self)

    def eventexec(self, event: Any) -> None:
        self.model.guarded(self.follow, None)

    def follow(self) -> None:
        model, search = self.model, self._master.search
        best = model.getBestSol() if model.getNSols() else None
        if best is not None and (value := model.getSolObjVal(best)) > self._seen:
            self._seen, values = value, [best[each] for each in self._variables]
            search.offer(self._master.assignment(np.rint(values)))
        if model.getStageName() in ("SOLVING", "SOLVED"):
            search.stats["nodes"] = model.getNTotalNodes()
            search.tighten(math.floor(max(model.getDualbound() + 0.25, self._seen, search.value)))


METHOD = Method(
    "The x_ij model, handed to SCIP",
    run,
    features=LISTED_FEATURES - {Feature.RULE},
    branches_on=frozenset({ASSIGNMENTS}),
)
