"""The Lagrangian bound of Yamada and Takeoka, §2.1.

One multiplier λ serves all capacity rows. With θ_j = p_j − λ w_j and η_i = λ c_i − f_i,

    z(λ) = Σ_required θ_j + Σ_optional max(θ_j, 0) + Σ max(η_i, 0).

This is the dual of the pooled knapsack's linear relaxation, so the best λ is the ratio of its
break item, and without costs z is the Dantzig bound. Cardinalities and rules are ignored.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Floats, Ints
from bpmkp.kernels.knapsack.expanding_core import break_item
from bpmkp.problem.listed import Problem


@dataclass(frozen=True, eq=False)
class Lagrangian:
    """The Lagrangian relaxation at one multiplier.

    The `scaled_` fields are exact: integers, in units of 1 / `scale`.
    """

    multiplier: float
    scale: int
    scaled_value: int
    scaled_item_gains: NDArray
    scaled_knapsack_gains: NDArray

    @property
    def value(self) -> float:
        return self.scaled_value / self.scale

    @property
    def bound(self) -> int:
        return self.scaled_value // self.scale

    @property
    def item_gains(self) -> Floats:
        """The gain θ_j of each item."""
        return self.scaled_item_gains.astype(np.float64) / self.scale

    @property
    def knapsack_gains(self) -> Floats:
        """The gain η_i of each knapsack."""
        return self.scaled_knapsack_gains.astype(np.float64) / self.scale

    def scaled_gap(self, target: int) -> int:
        """How much of the bound a solution can give up and still be worth `target`."""
        return self.scaled_value - int(target) * self.scale


def lagrangian(problem: Problem) -> Lagrangian:
    """The bound at the best multiplier, or at some multiplier if the required items cannot fit."""
    profits, weights, room = pooled_knapsack(problem)
    critical = break_item(profits, weights, max(room, 0))
    price, scale = (0, 1) if critical is None else (int(profits[critical]), int(weights[critical]))
    item_gains = _difference(problem.profits, scale, problem.weights, price)
    knapsack_gains = _difference(problem.capacities, price, problem.costs, scale)
    items, knapsacks = (item_gains > 0) | problem.required, knapsack_gains > 0
    profit = int(problem.profits @ items - problem.costs @ knapsacks)
    spare = int(problem.capacities @ knapsacks - problem.weights @ items)
    value = profit * scale + spare * price
    return Lagrangian(price / scale, scale, value, item_gains, knapsack_gains)


def pooled_knapsack(problem: Problem) -> tuple[Ints, Ints, int]:
    """Profits, weights and capacity of one knapsack over the n items and the m knapsacks.

    To take knapsack i is to leave it closed, which saves f_i and uses up c_i. Required items have
    no profit here, and their weight is off the capacity, which can thus be negative. Without any
    costs, there is no reason to close a knapsack, and only the n items are listed.
    """
    totals, profits, weights = problem.totals, problem.profits, problem.weights
    if totals.num_required:
        profits = profits * ~problem.required
    if totals.cost:
        profits = np.concatenate((profits, problem.costs))
        weights = np.concatenate((weights, problem.capacities))
    return profits, weights, totals.capacity - totals.required_weight


def _difference(first: Ints, times_first: int, second: Ints, times_second: int) -> NDArray:
    """a x − b y, in Python's integers if 64 bits might not hold it."""
    largest = int(np.abs(first).max(initial=0)) * times_first
    largest += int(second.max(initial=0)) * times_second
    kind = np.int64 if largest < 2**63 else object
    return first.astype(kind) * times_first - second.astype(kind) * times_second
