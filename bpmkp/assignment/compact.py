"""The compact model, handed to SCIP with its own presolve, cuts, heuristics and branching.

With x_ij copies of item j in knapsack i, and y_i = 1 if the knapsack is open:

    maximise  Σ p_ij x_ij − Σ f_i y_i
    for each item:                    Σ_i x_ij ≤ q_j, and = q_j if it is required
    for each knapsack and resource:   Σ_j w_ij x_ij ≤ c_i y_i

Each key adds rows of its own to each knapsack.

SCIP's tolerances are relative, about 10^-6, so on large numbers it may miss a unit of weight or of
profit. It is therefore given only small ones.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, quicksum

from bpmkp.assignment.counts import useful_counts
from bpmkp.common.arrays import Ints
from bpmkp.instance.plan import Plan
from bpmkp.lp.guarded import GuardedModel, guarded_model
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import AnySearch, TypedSearch
from bpmkp.search.subsolver import Subsolver

LARGEST_CAPACITY = 10**5
LARGEST_TOTAL = 10**6  # of the profits and costs, in steps of the objective
MEGABYTES = 700
LEAN = {"conflict/enable": False, "branching/pscost/priority": 10**6, "presolving/maxrestarts": 0}
LEAN_SPEED = 5  # a lean search takes so many times the iterations for its effort
FEATURES = (
    "costs required counts resources allowed conflicts categories matrices "
    "min_loads min_quantities classes conditions"
)


@dataclass(frozen=True)
class CompactParameters:
    """What the compact model may take of a search in which it is one turn of several."""

    pairs: int = 1500
    """With more pairs of an item and a knapsack, the model's root alone takes longer than a
    turn."""
    iterations_per_effort: int = 6
    """So many LP iterations take about a millisecond, with the cuts and heuristics between them."""
    iterations_per_node: int = 3
    """Beside its LP, a node costs as much as so many iterations."""


PARAMETERS = CompactParameters()


def suits_scip(problem: TypedProblem) -> bool:
    """Whether the problem's numbers are so small that SCIP's proofs hold."""
    profits = np.abs(problem.profits).max(axis=0, initial=0) @ problem.quantities
    total = int(profits) + int(problem.costs @ problem.counts)
    sizes = [problem.capacities, problem.quantities.sum(), *(problem.minimums or ())]
    if (labels := problem.labels) is not None:
        total += int(labels.costs @ labels.totals(problem.quantities))
        sizes.append(labels.weights)
    if (rows := problem.rows) is not None:
        sizes += [rows.items.factors, rows.types.factors, rows.limits]
    total, largest = total // problem.step, max(np.abs(each).max(initial=0) for each in sizes)
    return total <= LARGEST_TOTAL and bool(largest <= LARGEST_CAPACITY)


def try_compact(search: AnySearch, effort: int) -> None:
    """Take a turn on a small problem. Each starts afresh, from the best value and a new seed."""
    typed = search.typed
    if typed.problem.num_items * int(useful_counts(typed).sum()) <= PARAMETERS.pairs:
        solve_compact(typed, effort * PARAMETERS.iterations_per_effort)


@Subsolver("compact-model", FEATURES, when=lambda search: suits_scip(search.problem))
def solve_compact(search: TypedSearch, iterations: float = math.inf) -> None:
    """Hands the compact model to SCIP, whose cuts decide some instances that no bound here does.

    It searches to the end, or for about so many LP iterations.
    """
    run_model(search, iterations)


def run_model(search: TypedSearch, iterations: float, *, is_lean: bool = False) -> None:
    """As `solve_compact`, on a problem that suits SCIP. A lean search spends all on its nodes."""
    with guarded_model(search.deadline) as model:
        if is_lean:
            model.setSeparating(SCIP_PARAMSETTING.OFF)
            model.setHeuristics(SCIP_PARAMSETTING.FAST)
            model.setParams(LEAN)
        compact = CompactModel(search, model)
        model.setMaximize()
        model.setObjlimit(search.target // search.problem.step - 0.5)
        model.setParam("limits/memory", MEGABYTES)
        model.setParam("randomization/randomseedshift", search.seed() % 2**30)
        follower = _Follower(compact, iterations, LEAN_SPEED if is_lean else 1)
        model.includeEventhdlr(follower, "follower", "passes solutions and bounds on")
        model.optimize()
        follower.follow()


class CompactModel:
    """The variables and rows. The objective counts in steps."""

    def __init__(self, search: TypedSearch, model: GuardedModel) -> None:
        self.search, problem = search, search.problem
        self.knapsacks: list[_Knapsack] = []
        for kind, count in enumerate(useful_counts(search).tolist()):
            for number in range(count):
                knapsack = _Knapsack(problem, kind, number, model)
                if knapsack.may_close and number:
                    model.addCons(knapsack.opened <= self.knapsacks[-1].opened)
                self.knapsacks.append(knapsack)
        for item, quantity in enumerate(problem.quantities.tolist()):
            search.deadline.check()
            taken = quicksum(each.x[item] for each in self.knapsacks if item in each.x)
            model.addCons(taken == quantity if problem.required[item] else taken <= quantity)

        for (items, factors), (types, shares), limit in problem.rows or ():
            search.deadline.check()
            of_item = dict(zip(items.tolist(), factors.tolist(), strict=True))
            of_type = dict(zip(types.tolist(), shares.tolist(), strict=True))
            terms = [
                it * each.x[j]
                for each in self.knapsacks
                for j, it in of_item.items()
                if j in each.x
            ]
            terms += [of_type[it.kind] * it.opened for it in self.knapsacks if it.kind in of_type]
            model.addCons(quicksum(terms) <= limit)

    def plan(self, solution: Any) -> Plan:
        return Plan.of((each.kind, each.load(solution), 1) for each in self.knapsacks)


class _Knapsack:
    """The variables and rows of one knapsack. The keys see it as a `ModelKnapsack`."""

    def __init__(self, problem: TypedProblem, kind: int, number: int, model: GuardedModel) -> None:
        self.kind, self._model, self._most = kind, model, problem.most_copies(kind)
        self.items = np.flatnonzero(self._most)
        self.check: Callable[[], None] = model.deadline.check
        self.x: dict[int, Any] = {}
        profits = (problem.profits_in(kind) // problem.step).tolist()
        ids, place = problem.item_ids.tolist(), f"{problem.knapsack_ids[kind]}_{number}"
        for item, most in zip(self.items.tolist(), self._most[self.items].tolist(), strict=True):
            self.check()
            name, sort = f"x_{ids[item]}_{place}", "B" if most == 1 else "I"
            self.x[item] = model.addVar(name, sort, ub=most, obj=profits[item])
        cost = int(problem.costs[kind]) // problem.step
        self.may_close = bool(cost) or _matters_if_open(problem, kind)
        self.opened = model.addVar(f"y_{place}", "B", obj=-cost) if self.may_close else 1
        self._step = problem.step
        uses, capacities = problem.uses_in(kind)[self.items], problem.capacities[kind].tolist()
        self._weights, self._capacity = problem.uses_in(kind)[:, 0], capacities[0]
        rows = [
            model.addCons(self._total(column) <= capacity * self.opened)
            for column, capacity in zip(uses.T, capacities, strict=True)
        ]
        self._weight_row = rows[0]
        if self.may_close:
            self._only_if(self.opened, self.items[~uses.any(axis=1)].tolist())
        for key, rule in problem.rules:
            key.add_rows(rule, self)

    def _total(self, uses: Ints) -> Any:
        """The sum over its items, given a use for each of them."""
        return quicksum(
            use * each for use, each in zip(uses.tolist(), self.x.values(), strict=True)
        )

    def at_least(self, uses: Ints, least: int) -> None:
        self._model.addCons(self._total(uses[self.items]) >= least * self.opened)

    def set_up(self, items: Iterable[int], weight: int, cost: int) -> Any:
        model, items = self._model, list(items)
        switch = model.addVar(vtype="B", obj=-(cost // self._step))
        model.addConsCoeff(self._weight_row, switch, weight)
        for item in items:
            self._only_if(switch, [item])
        load = quicksum(int(self._weights[item]) * self.x[item] for item in items)
        model.addCons(load <= max(0, self._capacity - weight) * switch)
        return switch

    def load(self, solution: Any) -> list[int]:
        return [item for item, each in self.x.items() for _ in range(round(solution[each]))]

    def holding(self, items: Iterable[int]) -> Any:
        items = list(items)
        if self._most[items].sum() == 1:
            return self.x[items[0]]
        switch = self._model.addVar(vtype="B")
        self._only_if(switch, items)
        return switch

    def bar(self, items: Iterable[int], switch: Any) -> None:
        self._only_if(1 - switch, list(items))

    def at_most(self, switches: Iterable[Any], limit: int) -> None:
        self._model.addCons(quicksum(switches) <= limit)

    def _only_if(self, switch: Any, items: list[int]) -> None:
        """These items may be in the knapsack only if the switch is 1."""
        if items:
            limit = int(self._most[items].sum())
            self._model.addCons(quicksum(self.x[item] for item in items) <= limit * switch)


def _matters_if_open(problem: TypedProblem, kind: int) -> bool:
    has_minimum = problem.minimums is not None and problem.minimums.least[kind].any()
    return bool(has_minimum or (problem.rows is not None and kind in problem.rows.counted))


class _Follower(Eventhdlr):
    """Passes SCIP's solutions and bounds on, and stops it when its iterations are spent.

    A solution that holds only within SCIP's tolerances is refused, and leaves a gap.
    """

    model: GuardedModel

    def __init__(self, compact: CompactModel, iterations: float, speed: float) -> None:
        self._compact, self._iterations, self._speed = compact, iterations, speed
        self._seen, self._nodes, self._spent = -math.inf, 0, 0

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
            rate = PARAMETERS.iterations_per_effort * self._speed
            search.deadline.spend((spent - self._spent) / rate)
            self._spent = spent
            if search.closed or spent > self._iterations:
                model.interruptSolve()
