"""The linear relaxation of the compact model (Aslan, §3.1.1.2).

    max Σ p_j x_ij − Σ f_i y_i   subject to   Σ_j w_j x_ij ≤ c_i y_i   (λ_i)
                                              Σ_j x_ij ≤ K_i y_i       (μ_i)
                                              Σ_i x_ij ≤ 1,  x ≥ 0,  0 ≤ y ≤ 1

Without cardinalities its value is that of the pooled knapsack's relaxation (Martello and Toth,
Theorem 6.2). With them it needs the simplex method, to which the n m columns are added only as
they price out. Whatever its tolerances, any λ, μ ≥ 0 prove the bound

    Σ_j max(0, max_i p_j − λ_i w_j − μ_i) + Σ_i max(0, λ_i c_i + μ_i K_i − f_i).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.common.arrays import UNPACKED, Floats, Ints, unpacked
from bpmkp.instance.features import Feature
from bpmkp.lp.generation import ColumnGeneration
from bpmkp.lp.soplex import Entries, LinearProgram
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline

COLUMNS_PER_ROUND = 2000
LARGEST_PROFIT = 1000.0  # in the LP, whose absolute tolerance then hides little
TOLERANCE = 1e-6
FLOAT_ERROR = 1e-14  # of the bound's formula, relative to the sum of its terms


@dataclass(frozen=True, eq=False)
class Linear:
    """An optimum of the linear relaxation."""

    value: float
    bound: int
    """It is proven that no solution is worth more than this."""
    assignment: Ints
    """This assigns the items that the optimum puts wholly into one knapsack."""


def linear_bound(problem: Problem, deadline: Deadline) -> float:
    if Feature.CARDINALITIES in problem.features:
        return solve_linear(problem, deadline).value
    return lagrangian(problem).value


def solve_linear(problem: Problem, deadline: Deadline) -> Linear:
    """Solve the linear relaxation by the simplex method. Required items count as optional."""
    program = _Program(problem, deadline)
    if problem.num_knapsacks:
        program.generate()
    value, error = program.dual_value()
    return Linear(value, math.floor(value + error), program.whole_items())


class _Program(ColumnGeneration):
    """The LP over the pairs of a knapsack and an item that have priced out.

    The rows of the λ, then of the μ, then of the items so far; the y, then the x so far.
    """

    lp: LinearProgram

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem, self.deadline = problem, deadline
        m = problem.num_knapsacks
        self.profit_unit = float(problem.profits.max(initial=1)) / LARGEST_PROFIT
        self.weight_unit = float(problem.weights.max(initial=1))
        self.weight_prices: NDArray = np.zeros(m)
        self.count_prices: NDArray = np.zeros(m)
        self.item_prices = np.zeros(problem.num_items)
        self.item_rows: dict[int, int] = {}
        self.pairs: dict[tuple[int, int], None] = {}  # (knapsack, item), in the columns' order
        self._new: list[tuple[int, int]] = []
        self.shares: Floats = np.zeros(0)
        self.lp = LinearProgram(deadline)
        self.lp.add_rows([[]] * 2 * m, [0.0] * 2 * m)
        for i in range(m):
            room, slots = problem.capacities[i] / self.weight_unit, float(problem.cardinalities[i])
            self._add_columns([[(i, -room), (m + i, -slots)]], [-problem.costs[i]])
            self.lp.set_bounds(i, 0.0, 1.0)

    def price(self, duals: Floats) -> bool:
        """If a later LP fails, the prices and shares of this optimum stand."""
        m, prices = self.problem.num_knapsacks, self.profit_unit * duals
        self.weight_prices, self.count_prices = prices[:m] / self.weight_unit, prices[m : 2 * m]
        self.item_prices[list(self.item_rows)] = prices[2 * m :]
        self.shares = self.lp.values()[m:]
        self._new = self._best_pairs()
        return bool(self._new)

    def _best_pairs(self) -> list[tuple[int, int]]:
        """Each knapsack in turn gets its best items that no other got in this round."""
        problem, m = self.problem, self.problem.num_knapsacks
        prices = self.item_prices + 10 * TOLERANCE * self.profit_unit
        new: list[tuple[int, int]] = []
        for knapsack in range(m):
            gains = self._gains(knapsack) - prices
            items = np.flatnonzero(gains > 0)
            most = min(problem.cardinalities[knapsack], COLUMNS_PER_ROUND // m) + 1
            if len(items) > most:
                items = items[np.argpartition(-gains[items], most)[:most]]
            fresh = [item for item in sorted(items.tolist()) if (knapsack, item) not in self.pairs]
            new += [(knapsack, item) for item in fresh]
            prices[fresh] = np.inf
        return new

    def dual_value(self) -> tuple[float, float]:
        """The bound at the current prices, and the most that rounding can have taken off it."""
        problem = self.problem
        best = np.zeros(problem.num_items)
        for knapsack in range(problem.num_knapsacks):
            np.maximum(best, self._gains(knapsack), out=best)
        worths = self.weight_prices * problem.capacities + self.count_prices * problem.cardinalities
        value = best.sum() + np.maximum(0, worths - problem.costs).sum()
        terms = np.maximum(problem.profits, 0).sum() + worths.sum()
        return float(value), FLOAT_ERROR * float(terms)

    def whole_items(self) -> Ints:
        problem = self.problem
        pairs = np.array(list(self.pairs), dtype=np.int64).reshape(-1, 2)
        knapsacks, items = pairs[np.flatnonzero(self.shares > 1 - TOLERANCE)].T
        assignment = unpacked(problem.num_items)
        assignment[items] = knapsacks
        overfull = np.flatnonzero(problem.loads(assignment) > problem.capacities)  # by a tolerance
        assignment[np.isin(assignment, overfull)] = UNPACKED
        return assignment

    def _gains(self, knapsack: int) -> Floats:
        self.deadline.check()
        price = self.weight_prices[knapsack] * self.problem.weights + self.count_prices[knapsack]
        return self.problem.profits - price

    def _add_columns(self, columns: list[Entries], profits: list[int]) -> None:
        nonzeros = [[entry for entry in column if entry[1]] for column in columns]
        self.lp.add_columns(nonzeros, [profit / self.profit_unit for profit in profits])

    def add_columns(self) -> None:
        pairs = self._new
        problem, m, known = self.problem, self.problem.num_knapsacks, len(self.item_rows)
        columns = []
        for knapsack, item in pairs:
            row = self.item_rows.setdefault(item, 2 * m + len(self.item_rows))
            weight = problem.weights[item] / self.weight_unit
            columns.append([(knapsack, weight), (m + knapsack, 1.0), (row, 1.0)])
        added = len(self.item_rows) - known
        self.lp.add_rows([[]] * added, [1.0] * added)
        self._add_columns(columns, [problem.profits[item] for _, item in pairs])
        self.pairs.update(dict.fromkeys(pairs))
