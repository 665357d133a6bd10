"""A dive in the master: fix what the LP favours, price again, and repeat.

First the knapsacks to open are rounded, then the patterns, the fullest in the LP first, and last
the items.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.plugins import Diving, Ints, ProblemHeuristic, Search


@dataclass
class Dive(ProblemHeuristic):
    """Rounds the master's LP, one pattern at a time. It runs only in the tree."""

    noise: float = 0.3
    """So much noise goes into the choice of what to round, so that dives differ."""
    rounds: int = 3
    """Each step gets so many rounds of pricing. A dive needs no bound, so the LP need not
    converge."""
    packing_effort: int = 10
    """Packing gets only this effort, since a hard set is better replaced by the next dive's."""

    def assign(self, search: Search) -> Ints | None:
        if self.node is not None:
            with self.node.diving() as lp:
                if lp is not None:
                    self.dive(lp, search.seed())
        return None

    def dive(self, lp: Diving, seed: int) -> None:
        """Dive for as long as the LP promises a better solution, and offer what that ends in."""
        random = np.random.default_rng(seed)
        if not (lp.solve(self.rounds) and self._round(lp, lp.knapsack_variables, random)):
            return
        while self._hold_patterns(lp, random):
            if not lp.solve(self.rounds):
                return
        lp.offer_best_rest(self.packing_effort)
        if self._round(lp, lp.item_variables, random):
            lp.offer_choice(self.packing_effort)

    def _round(self, lp: Diving, variables: Ints, random: np.random.Generator) -> bool:
        """Fix these variables, the one nearest to 0 or 1 first. False if the dive is stuck."""
        while len(split := variables[lp.values(variables) % 1 > 0]):
            values = lp.values(split)
            place = int(np.argmax(np.abs(values - 0.5) + self.noise * random.random(len(split))))
            nearer = round(values[place])
            for value in (nearer, 1 - nearer):
                lp.fix(split[place], value)
                if lp.solve(self.rounds):
                    break
            else:
                return False
        lp.fix(variables, lp.values(variables))
        return True

    def _hold_patterns(self, lp: Diving, random: np.random.Generator) -> bool:
        """Hold the LP's whole patterns, and round one more up. False if none is fractional."""
        used = lp.columns()
        times = {column: int(value) for column, value in used.items()}
        split = [column for column, value in used.items() if value % 1]
        if split:
            shares = np.array([used[column] % 1 for column in split])
            times[split[np.argmax(shares * (1 + self.noise * random.random(len(split))))]] += 1
        for column, number in times.items():
            lp.hold(column, number)
        return bool(split)
