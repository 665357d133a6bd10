"""A master as a SCIP model. SCIP minimises, so signs are turned here, and nowhere else."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Expr

from bpmkp.common.arrays import Floats, Mask
from bpmkp.lp.guarded import GuardedModel
from bpmkp.lp.soplex import effort_of
from bpmkp.tree.best_bound import BestBound
from bpmkp.tree.master import Master
from bpmkp.tree.node import Branch, Changes

T = TypeVar("T")

# All of these assume that every column exists, or would close a node behind the tree's back.
SETTINGS: dict[str, Any] = {
    "conflict/enable": False,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "propagating/pseudoobj/freq": -1,
    "propagating/redcost/freq": -1,
    "propagating/rootredcost/freq": -1,
    "propagating/vbounds/freq": -1,
    "propagating/genvbounds/freq": -1,
    "propagating/dualfix/freq": -1,
    "constraints/linear/propfreq": -1,
    "pricing/maxvars": 1 << 30,
    "pricing/maxvarsroot": 1 << 30,
    "lp/disablecutoff": 1,
    "lp/presolving": False,
}
# The primal simplex with partial pricing takes more pivots, but less time.
FOR_MANY_COLUMNS = {"lp/initalgorithm": "p", "lp/pricing": "p"}
PLUNGE = 40  # nodes; most plunges that find a solution need fewer


class ScipMaster:
    """A master's copy in SCIP, which follows its rows and columns as they are added."""

    def __init__(self, model: GuardedModel, master: Master) -> None:
        self.model, self.master, self.unit = model, master, master.unit
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setParams(SETTINGS)
        if master.has_many_columns:
            model.setParams(FOR_MANY_COLUMNS)
        integer = master.choices
        integer[master.counters] = True
        integer[master.tallies] = True
        self.variables: list[Any] = []
        for variable, profit in self._timely(enumerate(master.profits.tolist())):
            kind, upper = "I" if integer[variable] else "C", master.domain.upper[variable]
            self.variables.append(model.addVar(vtype=kind, ub=upper, obj=-profit / self.unit))
        self.rows: list[Any] = []
        self.columns: dict[int, Any] = {}
        """SCIP's columns are by the master's number. One that is barred waits for a node that
        admits it."""
        self._waiting: list[int] = []
        self._seen, self._barred = 0, master.barred(master.domain)
        self.solving, self._pivots = False, 0
        self._selector: BestBound | None = None
        self.update()

    @property
    def is_whole(self) -> bool:
        """Whether it still has all of the master's variables."""
        return len(self.variables) == len(self.master.profits)

    def order_nodes(self, order: str, priority: int) -> None:
        """Select nodes by "best-bound", by that in "plunges", or by a selector of SCIP's."""
        if order in ("best-bound", "plunges"):
            self._selector = BestBound(PLUNGE if order == "plunges" else None)
            self.model.includeNodesel(self._selector, order, "", priority, priority)
        else:
            self.model.setParam(f"nodeselection/{order}/stdpriority", priority)

    def start(self) -> None:
        """Switch to SCIP's own copy of the problem, which it makes as it begins to solve."""
        if not self.solving:
            self.solving = True
            variable, row = self.model.getTransformedVar, self.model.getTransformedCons
            self.variables = [variable(each) for each in self._timely(self.variables)]
            self.columns = {
                number: variable(each) for number, each in self._timely(self.columns.items())
            }
            self.rows = [row(each) for each in self._timely(self.rows)]

    def update(self) -> bool:
        """Add the master's new rows and columns, and say whether there were any."""
        model, master = self.model, self.master
        rows, columns = master.rows[len(self.rows) :], self._entering()
        for variables, coefficients, limit in self._timely(rows):
            row = model.addCons(Expr() <= limit, modifiable=True, propagate=False)
            terms = zip(variables.tolist(), coefficients.tolist(), strict=True)
            for variable, coefficient in self._timely(terms):
                model.addConsCoeff(row, self.variables[variable], coefficient)
            self.rows.append(row)
        for number in self._timely(columns):
            profit = master.column_profits[number] if master.column_profits else 0
            # An upper bound would have a dual that pricing does not see.
            column = model.addVar(obj=-profit / self.unit, pricedVar=self.solving)
            for index, coefficient in master.columns[number]:
                model.addConsCoeff(self.rows[index], column, coefficient)
            self.columns[number] = column
        return bool(rows or columns)

    def bar(self, barred: Mask | None) -> bool:
        """Keep these columns out of the current node. Say whether that changes a bound."""
        self._barred = barred
        if barred is None:
            return False
        columns = (self.columns.get(number) for number in np.flatnonzero(barred).tolist())
        active = [column for column in columns if column is not None and column.getUbLocal() > 0]
        for column in active:
            self.model.chgVarUb(column, 0)
        return bool(active)

    def _entering(self) -> list[int]:
        """The columns to add now. Those that pricing has found since `bar` suit the node."""
        total, barred = len(self.master.columns), self._barred
        columns, self._seen = [*self._waiting, *range(self._seen, total)], total
        if barred is None or not columns:
            return columns
        waits = np.append(barred, np.zeros(total - len(barred), dtype=np.bool_))[columns]
        numbers = np.array(columns, dtype=np.int64)
        self._waiting = numbers[waits].tolist()
        return numbers[~waits].tolist()

    def charge_lp(self) -> None:
        """Count the effort of the LP that SCIP has just solved."""
        before, self._pivots = self._pivots, self.model.getNLPIterations()
        effort = effort_of(self._pivots - before, len(self.rows), len(self.columns))
        self.model.deadline.spend(effort)

    def node_number(self) -> int:
        node = self.model.getCurrentNode()
        assert node is not None
        return node.getNumber()

    def multipliers(self) -> Floats:
        duals = np.array([self.model.getDualsolLinear(row) for row in self.rows])
        return np.maximum(-duals, 0) * self.unit

    def ray(self) -> Floats:
        return np.maximum(-np.array([self.model.getDualfarkasLinear(row) for row in self.rows]), 0)

    def values(self, variables: list[Any]) -> Floats:
        return np.array([variable.getLPSol() for variable in variables])

    def column_values(self) -> Floats:
        values = np.zeros(len(self.master.columns))
        values[list(self.columns)] = self.values(list(self.columns.values()))
        return values

    def objective(self) -> float:
        return self.master.offset - self.model.getLPObjVal() * self.unit

    def cost(self, value: float) -> float:
        """A value of the master in SCIP's terms."""
        return (self.master.offset - value) / self.unit

    def add_child(self, branch: Branch, changes: Changes, priority: float) -> int:
        """A child of SCIP's current node, and its number."""
        model, bound = self.model, branch.bound
        child = model.createChild(priority, self.cost(bound))
        if self._selector is not None:
            # Of equal bounds, the children of the later node go first, in the brancher's order.
            rank = bound, self.node_number(), priority
            self._selector.add(child.getNumber(), rank, is_unplaced=not branch.decisions)
        for index, lower, upper in zip(*(each.tolist() for each in changes), strict=True):
            variable = self.variables[index]
            if lower > variable.getLbLocal():
                model.chgVarLbNode(child, variable, lower)
            if upper < variable.getUbLocal():
                model.chgVarUbNode(child, variable, upper)
        return child.getNumber()

    def _timely(self, entries: Iterable[T]) -> Iterator[T]:
        """Iterate under the deadline. A master may have a million variables, and each call to SCIP
        takes microseconds."""
        for entry in entries:
            self.model.deadline.check()
            yield entry
