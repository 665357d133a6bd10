"""The dense simplex, against SCIP's LP solver."""

from collections import Counter

import numpy as np
import pytest

from bpmkp.lp.dense import MOST_DENSE_ROWS, DenseProgram, column_program
from bpmkp.lp.soplex import LinearProgram
from bpmkp.search.deadline import Deadline, Stopped


class Twins:
    """One LP in both solvers, with small whole entries, so that it is degenerate."""

    def __init__(self, seed, rows):
        self.rng, self.rows = np.random.default_rng(seed), rows
        self.limits = self.rng.integers(-1, 4, rows) * 1.0
        self.dense, self.sparse = DenseProgram(Deadline(), self.limits), LinearProgram(Deadline())
        self.sparse.add_rows([[]] * rows, self.limits.tolist())
        self.matrix, self.profits, self.bounds = np.zeros((rows, 0)), np.zeros(0), np.zeros((0, 2))

    def add(self, count):
        rng, first = self.rng, len(self.profits)
        matrix = rng.integers(-1, 3, (self.rows, count)) * (rng.random((self.rows, count)) < 0.3)
        profits = rng.integers(-2, 6, count) * 1.0
        self.matrix, self.profits = (
            np.hstack([self.matrix, matrix]),
            np.append(self.profits, profits),
        )
        self.bounds = np.vstack([self.bounds, np.zeros((count, 2))])
        columns = [[(int(r), float(it[r])) for r in np.flatnonzero(it)] for it in matrix.T]
        for program in (self.dense, self.sparse):
            program.add_columns(columns, profits.tolist())
        for column in range(first, first + count):
            self.bound(column, 0, int(rng.integers(1, 5)))

    def bound(self, column, lower, upper):
        self.bounds[column] = lower, upper
        for program in (self.dense, self.sparse):
            program.set_bounds(column, lower, upper)

    def change(self):
        column, other = self.rng.integers(len(self.profits), size=2).tolist()
        self.bound(column, *sorted(self.rng.integers(3, size=2).tolist()))
        self.profits[other] = self.rng.integers(-5, 9)
        for program in (self.dense, self.sparse):
            program.set_profit(other, self.profits[other])

    def bound_by(self, multipliers, profits):
        gains = profits - multipliers @ self.matrix
        return multipliers @ self.limits + (gains[:, None] * self.bounds).max(axis=1).sum()


@pytest.mark.parametrize(("rows", "seeds"), [(1, 20), (6, 60), (40, 8)])
def test_it_agrees_through_changes_and_its_duals_prove_it(rows, seeds):
    seen = Counter()
    for seed in range(seeds):
        lp = Twins(seed, rows)
        for _ in range(8):
            lp.add(rows)
            lp.change()
            solved = lp.dense.solve()
            seen[solved] += 1
            assert solved == lp.sparse.solve()
            if solved:
                values, best = lp.dense.values(), pytest.approx(lp.sparse.objective, abs=1e-4)
                assert (lp.matrix @ values <= lp.limits + 1e-5).all()
                assert values @ lp.profits == best
                assert lp.bound_by(lp.dense.duals(), lp.profits) == best
            else:
                assert lp.bound_by(lp.dense.ray(), 0) < 0
    assert seen[True]
    assert seen[False]


def test_an_unbounded_lp_has_neither_an_optimum_nor_a_ray():
    program = DenseProgram(Deadline(), [1])
    program.add_columns([[(0, -1)]], [1])
    assert not program.solve()
    assert program.ray() is None


def test_it_obeys_the_deadline():
    program = DenseProgram(Deadline(), [1])
    program.deadline.stop("interrupt")
    with pytest.raises(Stopped):
        program.solve()


def test_many_rows_or_large_numbers_go_to_scip():
    assert isinstance(column_program(Deadline(), [1] * MOST_DENSE_ROWS), DenseProgram)
    assert isinstance(column_program(Deadline(), [1] * (MOST_DENSE_ROWS + 1)), LinearProgram)
    assert isinstance(column_program(Deadline(), [-1e6]), LinearProgram)
    assert isinstance(column_program(Deadline(), [1], largest=1e6), LinearProgram)
