"""The compact model, with a binary x_ij for each item j that fits knapsack i.

    maximise  Σ p_j x_ij − Σ f_i y_i
    for each knapsack:   Σ_j w_j x_ij ≤ c_i y_i,   Σ_j x_ij ≤ K_i y_i
    for each item:       Σ_i x_ij ≤ 1, and = 1 if it is required

A knapsack without cost has y_i = 1.
"""

from dataclasses import replace

import numpy as np

from bpmkp.common.arrays import UNPACKED, Floats, Ints, members, unpacked
from bpmkp.common.errors import InputError
from bpmkp.problem.listed import Problem
from bpmkp.search.search import Search
from bpmkp.tree.master import INTEGRAL, Domain, Master

MOST_PAIRS = 100_000  # SCIP needs a few kilobytes for each


class CompactMaster(Master):
    """The master with a variable x_ij for each item in each knapsack, and no columns."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        problem = search.problem
        check_size(problem.num_items * problem.num_knapsacks)
        self._homes, self._items = np.nonzero(problem.weights <= problem.capacities[:, None])
        costly = np.flatnonzero(problem.costs)
        self.x = self.add_variables(problem.profits[self._items], 1, self._items, self._homes)
        y = self.add_variables(-problem.costs[costly], knapsacks=costly)
        self._switches = dict(zip(costly.tolist(), y.tolist(), strict=True))
        limits = problem.most_items
        for knapsack, x in enumerate(members(self._homes, problem.num_knapsacks)):
            search.deadline.check()
            weights = problem.weights[self._items[x]]
            self._add_limit(knapsack, x, weights, problem.capacities[knapsack])
            if problem.costs[knapsack] or limits[knapsack] < problem.most_that_fit[knapsack]:
                self._add_limit(knapsack, x, np.ones_like(x), limits[knapsack])
        for item, x in enumerate(members(self._items, problem.num_items)):
            search.deadline.check()
            if len(x) > 1:
                self.add_row(x, 1, 1)
            if problem.required[item]:
                self.add_row(x, -1, -1)

    def assignment(self, values: Floats) -> Ints:
        """The items that these values put wholly into one knapsack."""
        whole = np.flatnonzero(values[self.x] > 1 - INTEGRAL)
        assignment = unpacked(self.search.problem.num_items)
        assignment[self._items[whole]] = self._homes[whole]
        return assignment

    def rest(self, domain: Domain) -> tuple[Problem, int]:
        """The items left free in the domain, with the room for them, and the profit so far."""
        problem, fixed = self.search.problem, self.assignment(domain.lower)
        left = replace(
            problem,
            capacities=problem.capacities - problem.loads(fixed),
            cardinalities=problem.cardinalities - problem.counts(fixed),
        )
        free = np.bincount(self._items, domain.free[self.x], problem.num_items) > 0
        return left.select(np.flatnonzero(free)), int(problem.profits @ (fixed != UNPACKED))

    def propagate(self, domain: Domain) -> bool:
        """In exact integers, so that no weight is too small for the tree to see."""
        problem, fixed = self.search.problem, self.assignment(domain.lower)
        packed = fixed != UNPACKED
        if packed.sum() < domain.lower[self.x].sum() or not problem.holds(fixed):
            return False
        rooms = problem.capacities - problem.loads(fixed)
        rooms[problem.counts(fixed) == problem.cardinalities] = -1
        barred = packed[self._items] | (problem.weights[self._items] > rooms[self._homes])
        domain.upper[self.x[barred & domain.free[self.x]]] = 0
        possible = np.bincount(self._items, domain.upper[self.x], problem.num_items) > 0
        return bool(possible[problem.required].all())

    def enforce(self, values: Floats, *, last: bool) -> None:
        self.search.offer(self.assignment(values))

    def _add_limit(self, knapsack: int, x: Ints, uses: Ints, amount: int) -> None:
        if knapsack in self._switches:
            self.add_scaled_row(np.append(x, self._switches[knapsack]), np.append(uses, -amount), 0)
        else:
            self.add_scaled_row(x, uses, int(amount))


def check_size(pairs: int) -> None:
    if pairs > MOST_PAIRS:
        raise InputError(
            f"the compact model takes at most {MOST_PAIRS:,} pairs of an item and a knapsack, and "
            f"this instance has {pairs:,}; use 'auto'"
        )
