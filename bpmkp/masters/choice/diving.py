"""Diving in the choice master, and the way from held patterns to a solution.

A held pattern is read as *places*, each good for an item of its weight or less, so the LP keeps
the choice of items to the end. What is left for the pooled knapsacks goes to the packer.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from bpmkp.common.arrays import UNPACKED, Floats, Ints, unpacked
from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.masters.master_lp import Infeasible
from bpmkp.packing.packers import QUICK
from bpmkp.primal.pooled_set import try_pooled
from bpmkp.primal.top_up import top_up
from bpmkp.problem.listed import Part, Shortcut
from bpmkp.tree.diving import Diving
from bpmkp.tree.master import INTEGRAL, Domain, fractional


class ChoiceDiving(Diving):
    """A dive in the master's `relaxation`, which `release` leaves as it was."""

    def __init__(self, master: ChoiceMaster, domain: Domain) -> None:
        self.item_variables, self.knapsack_variables = master.t, master.y
        self._master, self._search, self._domain = master, master.search, domain.copy()
        self._relaxation = master.relaxation
        self._held: dict[int, int] = {}

    def solve(self, rounds: int) -> bool:
        relaxation = self._relaxation
        try:
            if self._search.closed or relaxation.solve(self._domain, rounds=rounds) is None:
                return False
        except Infeasible:
            return False
        return relaxation.objective >= self._search.target - INTEGRAL * relaxation.unit

    def values(self, variables: Ints) -> Floats:
        return _snapped(self._relaxation.values[variables])

    def columns(self) -> dict[int, float]:
        values = _snapped(self._relaxation.values[self._relaxation.size :])
        used = np.flatnonzero(values > 0).tolist()
        return {each: float(values[each]) for each in used if each in self._master.patterns}

    def fix(self, variables: Ints | int, values: Floats | float) -> None:
        self._domain.lower[variables] = self._domain.upper[variables] = values

    def hold(self, column: int, times: int) -> None:
        if times > self._held.get(column, 0):
            self._held[column] = times
            self._relaxation.hold(column, times)

    def release(self) -> None:
        """Let go of the held patterns."""
        for column in self._held:
            self._relaxation.hold(column, 0)

    def offer_best_rest(self, effort: int) -> None:
        if self._master.pools:
            _, placed, pooled = self._placed()
            part = Part.of(self._search.problem, np.flatnonzero(placed == UNPACKED), pooled, placed)
            try_pooled(self._search.restricted(part), QUICK, effort)

    def offer_choice(self, effort: int) -> None:
        search, (items, placed, pooled) = self._search, self._placed()
        packed = QUICK.pack(search, items[placed[items] == UNPACKED], pooled, effort).assignment
        if packed is not None:
            placed = np.maximum(placed, packed)
        search.offer(top_up(search.problem, placed, search.deadline))

    def _placed(self) -> tuple[Ints, Ints, Ints]:
        """The LP's items, their assignment to the held patterns, and its open pooled knapsacks."""
        master = self._master
        items, opened = master.choice(self._relaxation.values)
        kinds = [kind for pool in master.pools for kind in pool]
        pooled = opened[np.isin(master.kinds.of_knapsack[opened], kinds)]
        return items, self._fill_places(items, opened), pooled

    def _fill_places(self, items: Ints, opened: Ints) -> Ints:
        """Give each held pattern a knapsack, and each of its places the heaviest item it suits."""
        kinds, problem = self._master.kinds, self._search.problem
        patterns = [
            self._master.patterns[column]
            for column, count in self._held.items()
            for _ in range(count)
        ]
        priced = [
            each
            for each in opened.tolist()
            if kinds.of_knapsack[each] in self._master.knapsack_rows
        ]
        priced.sort(key=lambda knapsack: kinds.of_knapsack[knapsack])
        places = []
        for kind, pattern in sorted(patterns):
            home = next((each for each in priced if self._suits(each, kind, pattern)), None)
            if home is not None:
                priced.remove(home)
                places += [(place, home) for place in pattern]
        waiting: list[list[int]] = [[] for _ in range(kinds.num_items)]
        for item in items.tolist():
            waiting[kinds.of_item[item]].append(item)
        assignment, lighter = unpacked(problem.num_items), problem.supports(Shortcut.LIGHTER_ITEMS)
        for place, home in sorted(places):
            while lighter and place > 0 and not waiting[place]:
                place -= 1
            if waiting[place]:
                assignment[waiting[place].pop()] = home
        return assignment

    def _suits(self, knapsack: int, kind: int, pattern: list[int]) -> bool:
        problem, own = self._search.problem, self._master.kinds.of_knapsack[knapsack]
        larger = own > kind and problem.supports(Shortcut.ALIKE_KNAPSACKS)
        return bool(own == kind or (larger and len(pattern) <= problem.cardinalities[knapsack]))


class DivableMaster(ChoiceMaster):
    """The choice master, with its LP open to the dives of heuristics."""

    @contextmanager
    def diving(self, domain: Domain) -> Iterator[ChoiceDiving]:
        lp = ChoiceDiving(self, domain)
        try:
            yield lp
        finally:
            lp.release()


def _snapped(values: Floats) -> Floats:
    return np.where(fractional(values), values, np.rint(values))
