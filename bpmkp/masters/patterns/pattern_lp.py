"""The pattern master's LP outside SCIP, for the root and for dives."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from bpmkp.common.arrays import Floats, Mask
from bpmkp.lp.soplex import effort_of
from bpmkp.masters.master_lp import Relaxation
from bpmkp.masters.patterns.decisions import Fixed
from bpmkp.masters.patterns.master import PatternMaster
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.store import NO_TYPE
from bpmkp.tree.master import INTEGRAL, Domain, Dual


class PatternLp:
    """An LP that follows the master's rows and columns, and holds a domain's fixed patterns."""

    def __init__(self, master: PatternMaster) -> None:
        self.master = master
        self.values = self.column_values = np.empty(0)
        """These are the values of the variables and of the columns at the last optimum."""
        self.objective = -np.inf
        self.is_tight = False
        """This is true once more columns can no longer change the bound."""
        self.is_solved = False
        """This is true once the LP is tight, or pricing has found no column with its effort."""
        self._relaxation: Relaxation | None = None
        self.held: Counter[int] = Counter()
        """The last domain fixes each column so many times."""
        self._rows = 0

    def duals(self, domain: Domain) -> Iterator[Dual]:
        """The dual after each further round. They end only if the LP solver fails.

        Between two rounds, the LP may be used for another domain.

        Raises:
            Infeasible: With a proof.
        """
        master = self.master
        while True:
            relaxation = self._prepared(domain)
            pivots, columns = relaxation.lp.pivots, len(master.columns)
            try:
                dual = relaxation.solve(domain, rounds=1)
            finally:
                pivots = relaxation.lp.pivots - pivots
                master.spent += effort_of(pivots, len(master.rows), len(master.columns))
            if dual is None:
                return
            self.values, self.column_values = np.split(relaxation.values, [relaxation.size])
            self.objective = relaxation.objective
            self.is_tight = master.bound(dual, domain) <= self.objective + INTEGRAL * master.unit
            self.is_solved = self.is_tight or len(master.columns) == columns
            yield dual

    def drop_columns(self, dual: Dual) -> bool:
        """If there are too many, keep those in use and the best half under this dual. Say if so."""
        master = self.master
        if len(master.columns) <= max(
            PARAMETERS.columns, PARAMETERS.columns_per_row * len(master.rows)
        ):
            return False
        gains = self._gains(dual.multipliers)
        gains[np.flatnonzero(self.column_values > INTEGRAL)] = np.inf
        # Most columns may tie, so they are ranked. Of equal ones, the newer stay.
        kept = (master.store.types == NO_TYPE) | (gains == np.inf)
        kept[np.argsort(gains, kind="stable")[len(gains) // 2 :]] = True
        self._keep(kept)
        return True

    def drop_exchanges(self) -> bool:
        """Drop the exchange columns, and say whether there were any.

        With large quantities the LP leans on them, and its patterns no longer round to a plan.
        """
        patterns = self.master.store.types != NO_TYPE
        if not patterns.all():
            self._keep(patterns)
        return not patterns.all()

    def _keep(self, kept: Mask) -> None:
        self.master.keep_columns(np.flatnonzero(kept).tolist())
        self.column_values, self.is_solved = np.empty(0), False
        self._renew(kept)

    def _renew(self, kept: Mask | None = None) -> Relaxation:
        """Make an LP of the master as it is now, which starts where the last one has ended."""
        earlier, self._relaxation = self._relaxation, Relaxation(self.master)
        self._rows, self.held = len(self.master.rows), Counter()
        if earlier is not None:
            self._relaxation.follow(earlier, kept)
        return self._relaxation

    def _gains(self, multipliers: Floats) -> Floats:
        master = self.master
        prices = [*multipliers.tolist(), *[0.0] * len(master.rows)]
        paid = [sum(prices[row] * use for row, use in entries) for entries in master.columns]
        return np.array(master.column_profits) - paid

    def _prepared(self, domain: Domain) -> Relaxation:
        master, tags = self.master, slice(len(domain.lower), None)
        if len(master.domain.lower[tags]):  # the tree has added these meanwhile
            domain.lower = np.append(domain.lower, master.domain.lower[tags])
            domain.upper = np.append(domain.upper, master.domain.upper[tags])
        relaxation = self._relaxation
        if relaxation is None or self._rows != len(master.rows):
            relaxation = self._renew()
        held: Counter[int] = Counter()
        for decision in domain.decisions:
            assert isinstance(decision, Fixed)
            held[master.column(decision.type, decision.pattern)] += decision.times
        for column in held.keys() | self.held.keys():
            if held[column] != self.held[column]:
                relaxation.hold(column, held[column])
        self.held = held
        return relaxation
