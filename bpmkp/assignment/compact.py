"""The compact model, handed to SCIP with its own presolve, cuts, heuristics and branching.

With x_ij copies of item j in knapsack i, y_i = 1 if the knapsack is open, z_ij = 1 if it holds
the item at all, and s_ic = 1 if it serves category c:

    maximise  Σ p_ij x_ij − Σ f_i y_i
    for each item:                    Σ_i x_ij ≤ q_j, and = q_j if it is required
    for each knapsack and resource:   Σ_j w_ij x_ij ≤ c_i y_i
    for each knapsack and item:       z_ij = 1 bars the items that conflict with j
    for each knapsack:                Σ_c s_ic ≤ 1, and x_ij > 0 needs the s_ic of j's category

SCIP's tolerances are relative, about 10^-6, so on large numbers it may miss a unit of weight or of
profit. It is therefore given only small ones.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, quicksum

from bpmkp.assignment.counts import WITHOUT_PLUGINS, useful_counts
from bpmkp.common.arrays import Ints
from bpmkp.instance.lists import NO_CATEGORY
from bpmkp.instance.plan import Plan
from bpmkp.lp.guarded import GuardedModel, guarded_model
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import AnySearch, TypedSearch

LARGEST_CAPACITY = 10**5
LARGEST_TOTAL = 10**6  # of the profits and costs, in steps of the objective
MEGABYTES = 700


@dataclass(frozen=True)
class CompactParameters:
    """What the compact model may take of a search in which it is one turn of several."""

    pairs: int = 1500
    """Of an item and a knapsack. Beyond them, its root alone takes longer than a turn."""
    iterations_per_effort: int = 6
    """Of the LP. With the cuts and heuristics between them, so many take about a millisecond."""
    iterations_per_node: int = 3
    """What a node costs beside its LP."""


PARAMETERS = CompactParameters()


def suits_scip(problem: TypedProblem) -> bool:
    """Whether rows can express the problem, in numbers so small that SCIP's proofs hold."""
    if not problem.features <= WITHOUT_PLUGINS:
        return False
    profits = np.abs(problem.profits).max(axis=0, initial=0) @ problem.quantities
    total = (int(profits) + int(problem.costs @ problem.counts)) // problem.step
    largest = max(problem.capacities.max(initial=0), problem.quantities.sum())
    return total <= LARGEST_TOTAL and bool(largest <= LARGEST_CAPACITY)


def try_compact(search: AnySearch, effort: int) -> None:
    """A turn for a small problem. Each starts afresh, from the best value and with a new seed."""
    typed = search.typed
    pairs = typed.problem.num_items * int(useful_counts(typed).sum())
    if pairs <= PARAMETERS.pairs and suits_scip(typed.problem) and not typed.closed:
        solve_compact(typed, effort * PARAMETERS.iterations_per_effort)


def solve_compact(search: TypedSearch, iterations: float = math.inf) -> None:
    """Let SCIP search a problem that suits it, to the end or for about so many LP iterations."""
    with guarded_model(search.deadline) as model:
        compact = _CompactModel(search, model)
        model.setMaximize()
        model.setObjlimit(search.target // search.problem.step - 0.5)
        model.setParam("limits/memory", MEGABYTES)
        model.setParam("randomization/randomseedshift", search.seed() % 2**30)
        follower = _Follower(compact, iterations)
        model.includeEventhdlr(follower, "follower", "passes solutions and bounds on")
        model.optimize()
        follower.follow()


class _CompactModel:
    """The variables and rows. The objective counts in steps."""

    def __init__(self, search: TypedSearch, model: GuardedModel) -> None:
        self.search, self._model, problem = search, model, search.problem
        self._types = np.repeat(np.arange(problem.num_types), useful_counts(search)).tolist()
        self._x: list[dict[int, Any]] = []
        previous = None
        for place, kind in enumerate(self._types):
            opened = self._add_knapsack(kind)
            if problem.costs[kind] and place and self._types[place - 1] == kind:
                model.addCons(opened <= previous)
            previous = opened
        for item, quantity in enumerate(problem.quantities.tolist()):
            search.deadline.check()
            taken = quicksum(x[item] for x in self._x if item in x)
            model.addCons(taken == quantity if problem.required[item] else taken <= quantity)

    def plan(self, solution: Any) -> Plan:
        return Plan.of(
            (kind, [item for item, each in x.items() for _ in range(round(solution[each]))], 1)
            for kind, x in zip(self._types, self._x, strict=True)
        )

    def _add_knapsack(self, kind: int) -> Any:
        """Returns y, which is 1 for a knapsack without cost."""
        problem, model = self.search.problem, self._model
        most, cost = problem.most_copies(kind), int(problem.costs[kind]) // problem.step
        items, x = np.flatnonzero(most), {}
        profits = (problem.profits_in(kind) // problem.step).tolist()
        for item in items.tolist():
            self.search.deadline.check()
            shape = "B" if most[item] == 1 else "I"
            x[item] = model.addVar(vtype=shape, ub=int(most[item]), obj=profits[item])
        self._x.append(x)
        opened = model.addVar(vtype="B", obj=-cost) if cost else 1
        uses = problem.uses_in(kind)[items]
        for column, capacity in zip(uses.T, problem.capacities[kind].tolist(), strict=True):
            load = quicksum(
                use * each for use, each in zip(column.tolist(), x.values(), strict=True)
            )
            model.addCons(load <= capacity * opened)
        if cost:
            self._only_if(opened, x, items[~uses.any(axis=1)].tolist(), most)
        if problem.conflicts is not None:
            self._add_conflicts(x, items, most)
        if problem.categories is not None:
            self._add_categories(x, problem.categories, most)
        return opened

    def _add_conflicts(self, x: dict[int, Any], items: Ints, most: Ints) -> None:
        conflicts = self.search.problem.conflicts
        assert conflicts is not None
        for place, row in enumerate(np.triu(conflicts.matrix(items), 1)):
            self.search.deadline.check()
            item = int(items[place])
            if row.any():
                held = x[item]
                if most[item] > 1:
                    held = self._model.addVar(vtype="B")
                    self._only_if(held, x, [item], most)
                self._only_if(1 - held, x, items[row].tolist(), most)

    def _add_categories(self, x: dict[int, Any], categories: Ints, most: Ints) -> None:
        members: dict[int, list[int]] = {}
        for item in x:
            members.setdefault(int(categories[item]), []).append(item)
        members.pop(NO_CATEGORY, None)
        serves = [self._model.addVar(vtype="B") for _ in members]
        self._model.addCons(quicksum(serves) <= 1)
        for switch, items in zip(serves, members.values(), strict=True):
            self._only_if(switch, x, items, most)

    def _only_if(self, switch: Any, x: dict[int, Any], items: Iterable[int], most: Ints) -> None:
        """These items may be in the knapsack only if the switch is 1."""
        if items := list(items):
            limit = int(most[items].sum())
            self._model.addCons(quicksum(x[item] for item in items) <= limit * switch)


class _Follower(Eventhdlr):
    """Passes SCIP's solutions and bounds on, and stops it when its iterations are spent.

    A solution that holds only within SCIP's tolerances is refused, and leaves a gap.
    """

    model: GuardedModel

    def __init__(self, compact: _CompactModel, iterations: float) -> None:
        self._compact, self._iterations = compact, iterations
        self._seen, self._nodes = -math.inf, 0

    def eventinit(self) -> None:
        events = SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.NODESOLVED | SCIP_EVENTTYPE.LPSOLVED
        self.model.catchEvent(events, self)

    def eventexec(self, event: Any) -> None:
        self.model.guarded(self.follow, None)

    def follow(self) -> None:
        model, search = self.model, self._compact.search
        best = model.getBestSol() if model.getNSols() else None
        if best is not None and (value := model.getSolObjVal(best)) > self._seen:
            self._seen = value
            search.offer(self._compact.plan(best))
        stage = model.getStageName()
        if stage not in ("SOLVING", "SOLVED"):
            return
        nodes, step = model.getNTotalNodes(), search.problem.step
        search.stats["nodes"] += nodes - self._nodes
        self._nodes = nodes
        steps = math.floor(max(model.getDualbound(), self._seen, search.value // step) + 0.25)
        search.tighten(min(steps * step, search.bound))
        if stage == "SOLVING":
            spent = model.getNLPIterations() + PARAMETERS.iterations_per_node * nodes
            if search.closed or spent > self._iterations:
                model.interruptSolve()
