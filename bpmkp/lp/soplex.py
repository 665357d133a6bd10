"""A light, warm-started LP: maximise over columns, subject to rows of the form a·x ≤ b."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bpmkp.common.arrays import Floats
from bpmkp.search.deadline import Deadline

Entries = list[tuple[int, float]]
"""The entries are the nonzeros of a row or a column."""

DEFAULT_PRICING, PARTIAL_PRICING = 0, 3  # partial pricing takes more pivots, but less time
PIVOTS_PER_CHECK = 500
COLUMN_VISITS_PER_CHECK = 3_000_000  # a pivot may visit every column, at 0.1 microseconds each
ENTRIES_PER_CHECK = 50_000  # in adding rows or columns; an empty one counts as an entry
WALL_CLOCK = 2
MOST_PIVOTS = 200_000  # past this the LP is cycling
VISITS_PER_EFFORT = 7000  # of rows and columns, by pivots
COLUMNS_PER_VISIT = 8  # a pivot looks at only one in so many of the columns
PIVOTS_PER_SOLVE = 5  # what solving costs beside its pivots


def effort_of(pivots: int, rows: int, columns: int) -> float:
    """The effort of one solve of an LP of this size."""
    return (pivots + PIVOTS_PER_SOLVE) * (rows + columns / COLUMNS_PER_VISIT) / VISITS_PER_EFFORT


class LinearProgram:
    """An LP in SCIP's LP solver, which keeps its basis between solves and obeys the deadline."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self.pivots = 0
        self._lp = LP(sense="maximize")
        self._lp.setIntParam(SCIP_LPPARAM.TIMING, WALL_CLOCK)
        self._lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        self.infinity: float = self._lp.infinity()

    def add_rows(self, rows: Iterable[Entries], limits: Sequence[float]) -> None:
        for batch, place in self._batches(rows):
            self._lp.addRows(batch, [-self.infinity] * len(batch), limits[place])

    def add_columns(
        self, columns: Sequence[Entries], profits: Sequence[float] | None = None
    ) -> None:
        """New columns lie between 0 and infinity."""
        for batch, place in self._batches(columns):
            self._lp.addCols(batch, None if profits is None else profits[place])

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        self.deadline.check()
        self._lp.chgBound(column, lower, upper)

    def set_profit(self, column: int, profit: float) -> None:
        self.deadline.check()
        self._lp.chgObj(column, profit)

    def solve(self, *, dual: bool = False) -> bool:
        """Whether it found an optimum. The dual simplex suits a change of bounds."""
        self._lp.setIntParam(SCIP_LPPARAM.PRICING, DEFAULT_PRICING if dual else PARTIAL_PRICING)
        run = max(5, min(PIVOTS_PER_CHECK, COLUMN_VISITS_PER_CHECK // (1 + self._lp.ncols())))
        self._lp.setIntParam(SCIP_LPPARAM.LPITLIM, run)
        for _ in range(MOST_PIVOTS // run):
            self.deadline.check()
            seconds = min(self.deadline.remaining + 0.01, self.infinity)
            self._lp.setRealParam(SCIP_LPPARAM.LPTILIM, seconds)
            try:
                self._lp.solve(dual)
            except MemoryError:
                raise
            except Exception:  # PySCIPOpt has no class of its own for a numerical failure
                return False
            pivots = self._lp.getNIterations()
            self.pivots += pivots
            self.deadline.spend(effort_of(pivots, self._lp.nrows(), self._lp.ncols()))
            if self._lp.isOptimal() or pivots < run:
                break
        self.deadline.check()
        return bool(self._lp.isOptimal())

    @property
    def objective(self) -> float:
        return float(self._lp.getObjVal())

    def values(self) -> Floats:
        return np.array(self._lp.getPrimal())

    def duals(self) -> Floats:
        return np.maximum(np.array(self._lp.getDual()), 0)

    def ray(self) -> Floats | None:
        """Farkas multipliers, if the last solve found the LP infeasible."""
        try:
            ray = self._lp.getDualRay()
        except MemoryError:
            raise
        except Exception:
            return None
        return None if ray is None else np.maximum(-np.array(ray), 0)

    def _batches(self, vectors: Iterable[Entries]) -> Iterator[tuple[list[Entries], slice]]:
        """Runs of rows or columns with their places, and a check of the deadline between them."""
        batch: list[Entries] = []
        first = size = 0
        for vector in vectors:
            batch.append(vector)
            size += 1 + len(vector)
            if size >= ENTRIES_PER_CHECK:
                yield batch, slice(first, first + len(batch))
                self.deadline.check()
                batch, first, size = [], first + len(batch), 0
        if batch:
            yield batch, slice(first, first + len(batch))
