"""The master of Yamada and Takeoka, §4: which knapsacks open, under their Lagrangian bound.

    maximise  Σ θ_j⁺ + Σ η_i y_i

has no rows, and a variable for each knapsack with a cost that pegging leaves free. A domain is
dropped if it cannot hold the items pegged to 1, or if it closes a knapsack that dominates an open
one. Once every y_i is fixed, what is left is a plain MKP.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bpmkp.bounds.lagrangian import Lagrangian
from bpmkp.common.arrays import Floats, Mask, unpacked
from bpmkp.presolve.dominance import Dominance
from bpmkp.presolve.pegging import pegs
from bpmkp.problem.listed import Part
from bpmkp.search.search import Search
from bpmkp.tree.master import Domain, Master


class OpeningMaster(Master):
    """The master that only decides which knapsacks open, and solves an MKP at each leaf."""

    def __init__(
        self, search: Search, relaxation: Lagrangian, solve_plain: Callable[[Search], None]
    ) -> None:
        super().__init__(search)
        problem, gains = search.problem, relaxation.scaled_knapsack_gains
        self._solve_plain = solve_plain
        items_out, items_in, closed, opened = pegs(problem, relaxation, search.target)
        self._items = np.flatnonzero(~items_out)
        self._pegged_weight = int(problem.weights @ items_in)
        self._opened = opened | (problem.costs == 0)
        self._free = np.flatnonzero(~self._opened & ~closed)
        self._order = Dominance.of_knapsacks(problem.select(knapsacks=self._free))
        constant = relaxation.scaled_value - sum(max(0, int(gain)) for gain in gains[self._free])
        self.offset, rest = divmod(constant, relaxation.scale)
        self.y = self.add_variables(relaxation.knapsack_gains[self._free], knapsacks=self._free)
        self.add_variables(np.array([rest / relaxation.scale]))  # the offset's fraction

    def propagate(self, domain: Domain) -> bool:
        y = slice(len(self.y))
        if not self._order.propagate(domain.lower[y], domain.upper[y]):
            return False
        return bool(
            self.search.problem.capacities @ self._open(domain.upper) >= self._pegged_weight
        )

    def enforce(self, values: Floats, *, last: bool) -> None:
        """Only a leaf is solved, although the LP's solution is integral at every node."""
        leaf = Domain(values.copy(), np.append(values[self.y], 1))
        if not last or self.price(np.empty(0)).bound(leaf) < self.search.target:
            return
        problem, knapsacks = self.search.problem, np.flatnonzero(self._open(values))
        plain = replace(problem, costs=0 * problem.costs).select(self._items, knapsacks)
        cost = int(problem.costs[knapsacks].sum())
        part = Part(plain, self._items, knapsacks, unpacked(problem.num_items), -cost)
        self.search.stats["mkp_solves"] += 1
        self._solve_plain(self.search.restricted(part))

    def _open(self, values: Floats) -> Mask:
        opened = self._opened.copy()
        opened[self._free] = values[self.y] > 0.5
        return opened
