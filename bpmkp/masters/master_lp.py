"""A master's LP outside SCIP, for the root and for heuristics that change it freely."""

import math

import numpy as np

from bpmkp.common.arrays import Floats, Mask
from bpmkp.lp.dense import DenseProgram, column_program
from bpmkp.lp.generation import ColumnGeneration, Ending
from bpmkp.lp.soplex import Entries
from bpmkp.tree.master import Domain, Dual, Master

NUDGE = 1e-4  # of an item: above the LP's tolerance, and too little to cost the bound much
NUDGE_PROFIT = 3  # times the largest profit; no dual is nudged higher


class Infeasible(Exception):
    """The domain is proven to hold no solution."""


class Relaxation(ColumnGeneration):
    """A master's LP, kept outside SCIP.

    It shares the master's columns, but keeps to the rows that the master had at the start.
    """

    def __init__(self, master: Master) -> None:
        self.master, self.unit = master, master.unit
        limits, largest = [row.limit for row in master.rows], master.domain.upper.max(initial=0)
        self.lp = column_program(master.search.deadline, limits, largest)
        self.size = len(master.profits)
        self.values = np.zeros(self.size)
        """These are the values of the variables at the last optimum, and then those of the
        columns."""
        self._domain = Domain(np.full(self.size, np.nan), np.full(self.size, np.nan))
        self._profits = master.profits
        self._within, self._cutoff = master.domain, -math.inf
        self._dual: Dual | None = None
        self._columns, self._held_anew = 0, False
        self.lp.add_columns(_variables(master), (master.profits / self.unit).tolist())
        self._nudges, self._nudged = range(self.size, self.size + len(master.loose_rows)), False
        profit = NUDGE_PROFIT * master.profits.max(initial=0) / self.unit
        self.lp.add_columns([[(row, 1)] for row in master.loose_rows], [profit] * len(self._nudges))
        for column in self._nudges:
            self.lp.set_bounds(column, 0, 0)

    def solve(
        self,
        domain: Domain,
        profits: Floats | None = None,
        cutoff: float = -math.inf,
        rounds: float = math.inf,
        *,
        nudged: bool = False,
    ) -> Dual | None:
        """Generate columns until none gains, the bound is below the cutoff, or the rounds are up.

        Other profits only steer the LP: the dual is always one for the master's own.
        If `nudged`, it is paid for a sliver of each of the master's `loose_rows`. Of the optimal
        duals it then finds one that is high on those rows, but its values are slightly off.
        None means that the LP solver failed.

        Raises:
            Infeasible: With a proof.
        """
        master, self._within, self._cutoff = self.master, domain, cutoff
        moved = self._set_domain(domain) | self._set_nudged(nudged) | self._held_anew
        self._held_anew = False
        self._set_profits(master.profits if profits is None else profits)
        if self.generate(rounds, after_bounds=moved) is Ending.FAILED:
            return None
        self.values = np.delete(self.lp.values(), self._nudges)
        return self._dual

    def price(self, duals: Floats) -> bool:
        self._dual = self.master.price(duals * self.unit, domain=self._within)
        has_new = len(self.master.columns) > self._columns
        return has_new and self._dual.bound(self._within) >= self._cutoff

    def price_ray(self, ray: Floats) -> bool:
        if self.master.price(ray, farkas=True, domain=self._within).value(self._within) < 0:
            raise Infeasible
        return len(self.master.columns) > self._columns

    @property
    def objective(self) -> float:
        """The value of the last optimum, under the master's profits. It proves nothing."""
        master, (variables, columns) = self.master, np.split(self.values, [self.size])
        own = np.dot(master.column_profits[: len(columns)], columns) if master.column_profits else 0
        return master.offset + float(master.profits @ variables + own)

    def hold(self, column: int, least: float) -> None:
        """Force the use of a generated column. Bounds do not see this, and so stay valid."""
        if self.master.column_profits:
            self.add_columns()
            self._held_anew = True
        self.lp.set_bounds(self._nudges.stop + column, least, self.lp.infinity)

    def follow(self, earlier: "Relaxation", kept: Mask | None = None) -> None:
        """Start from the basis of an LP that had fewer rows, or of whose columns these are left."""
        if isinstance(self.lp, DenseProgram) and isinstance(earlier.lp, DenseProgram):
            rows, states = earlier.lp.basis()
            variables, columns = states[: earlier.size], states[earlier._nudges.stop :]
            unused = np.zeros(self._nudges.stop - earlier.size, dtype=np.int64)
            columns = columns if kept is None else columns[kept[: len(columns)]]
            self._set_domain(self.master.domain)
            self.add_columns()
            self.lp.start_from(rows, np.concatenate([variables, unused, columns]))

    def add_columns(self) -> None:
        master, new = self.master, slice(self._columns, None)
        profits = [profit / self.unit for profit in master.column_profits[new]]
        self.lp.add_columns(master.columns[new], profits or None)
        self._columns = len(master.columns)

    def _set_domain(self, domain: Domain) -> bool:
        changed = np.flatnonzero(
            (domain.lower != self._domain.lower) | (domain.upper != self._domain.upper)
        )
        for variable in changed.tolist():
            self.lp.set_bounds(variable, domain.lower[variable], domain.upper[variable])
        self._domain = domain.copy()
        return len(changed) > 0

    def _set_nudged(self, nudged: bool) -> bool:
        changed = self._nudges if nudged != self._nudged else ()
        for column in changed:
            self.lp.set_bounds(column, 0, NUDGE * nudged)
        self._nudged = nudged
        return len(changed) > 0

    def _set_profits(self, profits: Floats) -> None:
        for variable in np.flatnonzero(profits != self._profits).tolist():
            self.lp.set_profit(variable, profits[variable] / self.unit)
        self._profits = profits


def _variables(master: Master) -> list[Entries]:
    """The entries of the master's rows, by variable."""
    columns: list[Entries] = [[] for _ in master.profits]
    for number, (variables, coefficients, _) in enumerate(master.rows):
        master.search.deadline.check()
        for variable, coefficient in zip(variables.tolist(), coefficients.tolist(), strict=True):
            columns[variable].append((number, coefficient))
    return columns
