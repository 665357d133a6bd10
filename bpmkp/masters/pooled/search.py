"""Branch-and-bound on the pooled LP under rules: knapsacks first, then set-ups, and then items.

A node whose numbers are all whole is a *leaf*. Its bound stays, since its items may not pack. They
are given to the local search, and where loads are long they mostly do.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bpmkp.assignment.compact import run_model, suits_scip
from bpmkp.common.arrays import Floats, Ints
from bpmkp.instance.features import Feature
from bpmkp.instance.plan import Plan
from bpmkp.masters.master_lp import Infeasible, Relaxation
from bpmkp.masters.pooled.core import core_of
from bpmkp.masters.pooled.master import PooledMaster
from bpmkp.problem.typed import TypedProblem
from bpmkp.recipe import Options
from bpmkp.search.search import AnySearch
from bpmkp.search.subsolver import Subsolver
from bpmkp.tree.master import Domain, Dual, fractional

RULES = Feature.named("min_loads min_quantities classes conditions cuts")
MOST_ITEMS = 30_000
MOST_BOUNDS = 10_000_000  # of variables, in all open nodes together: 160 MB
NODE_EFFORT = 0.2
VARIABLES_PER_EFFORT = 3000
CUT_ROUNDS = 20  # at one node
FIRST_CORE = 25  # items; a core that is solved is followed by one half as large again
ITERATIONS_PER_EFFORT = 30  # of SCIP's LP on a core
SMALL_CORE = 100  # with no more items in doubt, the core grows even if it is not solved
WHOLE_PATIENCE = 8
PACKING_EFFORT = 6  # for the items of a leaf


def _has_rules(self: "PooledSearch") -> bool:
    problem = self.search.typed.problem
    fits = 0 < problem.num_items <= MOST_ITEMS and problem.counts.any()
    return bool(fits and problem.features & RULES)


class PooledSearch:
    """The search, which goes on where it stopped. It ends once no branching can lower its bound."""

    def __init__(self, search: AnySearch, options: Options) -> None:
        self.search, self._options = search, options
        self._steps = self._explore()
        self._root: Dual | None = None
        """This is the dual of the root, if a core can be made of it."""
        self._core_size = FIRST_CORE
        self._kept = -math.inf
        """No leaf, and no node whose LP failed, has a higher bound."""

    @Subsolver(
        "pooled-tree",
        "costs required counts resources allowed conflicts categories matrices rule penalty cuts "
        "min_loads min_quantities classes conditions",
        when=_has_rules,
    )
    def run(self, effort: int) -> None:
        """Branches on the pooled LP with set-ups, minimums, conditions and a user's cuts."""
        deadline = self.search.deadline
        last = deadline.effort + effort
        for _ in self._steps:
            if deadline.effort >= last or self.search.closed:
                return

    @Subsolver(
        "core",
        "required counts resources allowed conflicts categories rule cuts "
        "min_quantities conditions",
        when=lambda self: self._root is not None,
    )
    def run_core(self, effort: int) -> None:
        """Hands SCIP the items that the pooled LP leaves in doubt under conditions or cuts."""
        deadline = self.search.deadline
        last = deadline.effort + effort
        while deadline.effort < last and not self.search.closed:
            if not self._solve_core(last - deadline.effort):
                return

    def _solve_core(self, effort: float) -> bool:
        """Say whether a larger core is worth trying at once."""
        assert self._root is not None
        master, search, dual = self._master, self._master.search, self._root
        domain = master.root()
        if not master.fix(dual, domain, search.target):
            return False
        bounds = domain.lower[master.t], domain.upper[master.t]
        core = core_of(search.problem, bounds, dual.gains[master.t], self._core_size)
        if core is None or not suits_scip(core.problem):
            return False
        own, cuts = search.beside(core.problem), len(search.problem.known_cuts.cuts)
        own.demand(search.target - core.offset)
        try:
            # SCIP starts afresh each time, so a core that can end the search gets a longer run.
            patience = WHOLE_PATIENCE if core.is_whole else 1
            run_model(own, patience * effort * ITERATIONS_PER_EFFORT, is_lean=True)
        finally:  # a limit may stop SCIP after it has found a choice
            if own.solution is not None and own.problem.value(own.solution) == own.value:
                self._pack(core.taken(own.solution))
        if core.is_whole:
            search.tighten(own.bound + core.offset)
        if len(search.problem.known_cuts.cuts) > cuts:
            return True
        if own.closed or np.count_nonzero(bounds[0] < bounds[1]) <= SMALL_CORE:
            self._core_size = min(self._core_size * 3 // 2, MOST_ITEMS)
        return own.closed and not core.is_whole

    def _explore(self) -> Iterator[None]:
        """Plunge from the open node of the highest bound, again and again."""
        search = self.search.typed
        self._master = master = PooledMaster(search)
        self._lp, ties = Relaxation(master), itertools.count()
        nodes = [(-search.bound, 0, master.root())]
        while nodes and -nodes[0][0] >= max(search.target, self._kept + 1):
            negated, _, domain = heapq.heappop(nodes)
            bound = -negated
            while (dual := self._solve(domain, bound)) is not None:
                if self._root is None and master.has_core:
                    self._root = dual
                bound, values = min(bound, dual.bound(domain)), self._lp.values
                search.tighten(int(max(bound, self._kept, -nodes[0][0] if nodes else bound)))
                if bound < search.target or not master.fix(dual, domain, search.target):
                    break
                sides = self._sides(domain, np.clip(values, domain.lower, domain.upper))
                if sides is None:
                    self._kept = max(self._kept, bound)
                    self._pack(np.rint(values[master.t]).astype(np.int64))
                    break
                domain, other = sides
                heapq.heappush(nodes, (-min(bound, dual.bound(other)), -next(ties), other))
                yield
            search.tighten(int(max(search.value, self._kept, -nodes[0][0] if nodes else -math.inf)))
            if len(nodes) * len(domain.lower) > MOST_BOUNDS:
                return
            yield

    def _solve(self, domain: Domain, bound: int) -> Dual | None:
        """The dual of a node. None if it is infeasible, or keeps its bound since its LP failed."""
        master = self._master
        if (domain.lower > domain.upper).any():
            return None
        for rounds in itertools.count(1):
            self.search.deadline.spend(NODE_EFFORT + len(domain.lower) / VARIABLES_PER_EFFORT)
            try:
                dual = self._lp.solve(domain)
            except Infeasible:
                return None
            if dual is None:
                self._kept = max(self._kept, bound)
                return None
            is_done = rounds > CUT_ROUNDS or dual.bound(domain) < master.search.target
            if is_done or not master.add_cuts(self._lp.values):
                break
            self._lp = Relaxation(master)
        return dual

    def _sides(self, domain: Domain, values: Floats) -> tuple[Domain, Domain] | None:
        """The children of a node, the likelier first. None for a leaf."""
        master = self._master
        matters = (master.profits[master.y] != 0) | (master.problem.rows is not None)
        for variables in (master.y[matters], master.z, master.t):
            if len(split := variables[fractional(values[variables])]):
                shares = values[split] % 1
                scores = (1 + np.abs(master.profits[split])) * shares * (1 - shares)
                variable, below, above = split[scores.argmax()], domain.copy(), domain.copy()
                below.upper[variable] = math.floor(values[variable])
                above.lower[variable] = math.ceil(values[variable])
                is_up = variables is not master.t or values[variable] % 1 >= 0.5
                return (above, below) if is_up else (below, above)
        return None

    def _pack(self, taken: Ints) -> None:
        search = self._master.search
        if search.problem.counts.sum() == 1:
            search.offer(
                Plan.of(
                    [(int(search.problem.counts.argmax()), np.arange(len(taken)).repeat(taken), 1)]
                )
            )
        elif taken.any() and (taken != search.problem.needed).any():
            chosen = search.restricted(_Chosen.of(search.problem, taken)).typed
            self._options.run_heuristic("greedy", chosen)
            self._options.local_search(chosen)(PACKING_EFFORT + len(taken) // 20)


@dataclass(frozen=True, eq=False)
class _Chosen:
    """The problem of packing just these copies."""

    problem: TypedProblem
    offset: int = 0

    @classmethod
    def of(cls, whole: TypedProblem, taken: Ints) -> "_Chosen":
        rules = dict(whole.further_rules) | {"min_quantities": None}
        if whole.rows is not None and len(whole.rows.counted) == 0:
            rules["conditions"] = None
        variant = whole.variant and replace(whole.variant, constraints=())
        problem = replace(whole, further_rules=rules, variant=variant, quantities=taken)
        return cls(replace(problem, required=np.ones_like(whole.required)))

    def restore(self, plan: Plan) -> Plan:
        return plan

    def project(self, plan: Plan) -> Plan:
        return self.problem.nothing
