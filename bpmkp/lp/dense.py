"""The LP of a column generation, whose rows are all known at the start."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.kernels.lp.simplex import BASIC, Simplex
from bpmkp.lp.soplex import Entries, LinearProgram, effort_of
from bpmkp.search.deadline import Deadline

MOST_DENSE_ROWS = 500  # with more, the inverse leaves the cache
LARGEST_DENSE_VALUE = 10_000  # the dense simplex has absolute tolerances


class DenseProgram:
    """An LP in the project's own simplex, with the methods of `LinearProgram`."""

    infinity = math.inf

    def __init__(self, deadline: Deadline, limits: Sequence[float]) -> None:
        self.deadline, self._simplex = deadline, Simplex(limits)
        self._rows, self._columns = len(limits), 0

    @property
    def pivots(self) -> int:
        return self._simplex.pivots

    def add_columns(
        self, columns: Sequence[Entries], profits: Sequence[float] | None = None
    ) -> None:
        self.deadline.check()
        self._columns += len(columns)
        for column, profit in zip(columns, profits or itertools.repeat(0.0), strict=False):
            self._simplex.add_column(column, profit)

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        self._simplex.set_bounds(column, lower, upper)

    def set_profit(self, column: int, profit: float) -> None:
        self._simplex.set_profit(column, profit)

    def solve(self, *, dual: bool = False) -> bool:
        """Say whether it found an optimum. The kernel itself sees when to use the dual simplex."""
        before, is_solved = self.pivots, self._simplex.solve(self.deadline.check)
        self.deadline.spend(effort_of(self.pivots - before, self._rows, self._columns))
        return is_solved

    def basis(self) -> tuple[Ints, Ints]:
        """The state of each row and of each column, for another LP to start from."""
        states = self._simplex.states()
        return states[: self._rows], states[self._rows :]

    def start_from(self, rows: Ints, columns: Ints) -> None:
        """Start from these states. Further rows are slack, and further columns are not used."""
        more = np.full(self._rows - len(rows), BASIC)
        self._simplex.start_from(np.concatenate([rows, more, columns]).tolist())

    def values(self) -> Floats:
        return self._simplex.values()

    def duals(self) -> Floats:
        return np.maximum(self._simplex.duals(), 0)

    def ray(self) -> Floats | None:
        ray = np.maximum(self._simplex.ray(), 0)
        return ray / ray.max() if ray.any() else None


def column_program(
    deadline: Deadline, limits: Sequence[float], largest: float = 0
) -> DenseProgram | LinearProgram:
    """An LP with these rows and no column yet. No variable will be above `largest`."""
    if len(limits) <= MOST_DENSE_ROWS and max([largest, *map(abs, limits)]) <= LARGEST_DENSE_VALUE:
        return DenseProgram(deadline, limits)
    program = LinearProgram(deadline)
    program.add_rows([[]] * len(limits), limits)
    return program
