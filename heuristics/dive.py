"""A dive in the master: fix what the LP favours, price again, and repeat.

First the knapsacks to open are rounded. Then patterns are fixed, the fullest in the LP first.
A fixed pattern is read as *places*, each good for an item of its weight or less, so the LP keeps
the choice of items to the end. What is left for the pooled knapsacks goes to the packer.
"""

from contextlib import suppress

import numpy as np

from bpmkp.masters.choice import ChoiceMaster
from bpmkp.masters.relaxation import Infeasible
from bpmkp.model.arrays import UNPACKED, Ints, unpacked
from bpmkp.model.problem import Part, Shortcut
from bpmkp.model.search import Search
from bpmkp.packing.packers import QUICK
from bpmkp.packing.top_up import top_up
from bpmkp.presolve.pooled import try_pooled
from bpmkp.tree.heuristic import ProblemHeuristic
from bpmkp.tree.master import INTEGRAL, Domain, fractional

PACKING_EFFORT = 10
NOISE = 0.3  # in the choice of a pattern, so that dives differ
ROUNDS = 3  # of pricing after each step


class Dive(ProblemHeuristic):
    """Rounds the master's LP, one pattern at a time. It runs only in the tree."""

    def assign(self, search: Search) -> Ints | None:
        if self.node is not None and isinstance(self.node.master, ChoiceMaster):
            self.dive(self.node.master, self.node.domain)
        return None

    def dive(self, master: ChoiceMaster, domain: Domain) -> None:
        dive = _Dive(master, domain.copy())
        try:
            with suppress(Infeasible, _Stuck):
                dive.run()
        finally:
            for column in dive.held:
                master.relaxation.hold(column, 0)


class _Stuck(Exception):
    """The LP has failed, or no longer promises a better solution."""


class _Dive:
    def __init__(self, master: ChoiceMaster, domain: Domain) -> None:
        self.master, self.domain, self.search = master, domain, master.search
        self.relaxation = master.relaxation
        self.held: dict[int, int] = {}
        self.random = np.random.default_rng(self.search.seed())

    def run(self) -> None:
        self._solve()
        self._round(self.master.y)
        while self._hold_patterns():
            self._solve()
        if self.master.pools:
            self._finish(pooled_optimum=True)
        self._round(self.master.t)
        self._finish(pooled_optimum=False)

    def _solve(self) -> None:
        if self.search.closed or self.relaxation.solve(self.domain, rounds=ROUNDS) is None:
            raise _Stuck
        if self.relaxation.objective < self.search.target - INTEGRAL * self.relaxation.unit:
            raise _Stuck

    def _round(self, variables: Ints) -> None:
        """Make these variables integral, the one nearest to 0 or 1 first."""
        while len(split := variables[fractional(self.relaxation.values[variables])]):
            values = self.relaxation.values[split]
            place = int(np.argmax(np.abs(values - 0.5) + NOISE * self.random.random(len(split))))
            variable, value = split[place], round(values[place])
            try:
                self.domain.lower[variable] = self.domain.upper[variable] = value
                self._solve()
            except (Infeasible, _Stuck):
                self.domain.lower[variable] = self.domain.upper[variable] = 1 - value
                self._solve()
        whole = np.rint(self.relaxation.values[variables])
        self.domain.lower[variables] = self.domain.upper[variables] = whole

    def _hold_patterns(self) -> bool:
        """Hold the LP's whole patterns, and round one more up. False if none is fractional."""
        values = self.relaxation.values[self.relaxation.size :]
        used = [
            each
            for each in np.flatnonzero(values > INTEGRAL).tolist()
            if each in self.master.patterns
        ]
        split = [column for column in used if fractional(values[column])]
        counts = {column: int(values[column] + INTEGRAL) for column in used}
        if split:
            shares = values[split] % 1 * (1 + NOISE * self.random.random(len(split)))
            counts[split[int(np.argmax(shares))]] += 1
        for column, count in counts.items():
            if count > self.held.get(column, 0):
                self.held[column] = count
                self.relaxation.hold(column, count)
        return bool(split)

    def _finish(self, *, pooled_optimum: bool) -> None:
        master, search, problem = self.master, self.search, self.search.problem
        items, opened = master.choice(self.relaxation.values)
        settled = self._fill_places(items, opened)
        kinds = [kind for pool in master.pools for kind in pool]
        pooled = opened[np.isin(master.kinds.of_knapsack[opened], kinds)]
        if pooled_optimum:
            left = np.flatnonzero(settled == UNPACKED)
            rest = search.restricted(Part.of(problem, left, pooled, settled))
            try_pooled(rest, QUICK, PACKING_EFFORT)
            return
        left = items[settled[items] == UNPACKED]
        packed = QUICK.pack(search, left, pooled, PACKING_EFFORT).assignment
        if packed is not None:
            settled = np.maximum(settled, packed)
        search.offer(top_up(problem, settled, search.deadline))

    def _fill_places(self, items: Ints, opened: Ints) -> Ints:
        """Give each held pattern a knapsack, and each of its places the heaviest item it suits."""
        kinds, problem = self.master.kinds, self.search.problem
        patterns = [
            self.master.patterns[column]
            for column, count in self.held.items()
            for _ in range(count)
        ]
        priced = [
            each for each in opened.tolist() if kinds.of_knapsack[each] in self.master.knapsack_rows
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
        problem, own = self.search.problem, self.master.kinds.of_knapsack[knapsack]
        larger = own > kind and problem.supports(Shortcut.ALIKE_KNAPSACKS)
        return bool(own == kind or (larger and len(pattern) <= problem.cardinalities[knapsack]))
