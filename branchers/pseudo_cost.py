"""Pseudo-cost branching (Bénichou and others, 1971).

Remember what the LP lost, for each unit that a variable was moved down or up. Branch where the
product of the two expected losses is greatest.
"""

from collections import defaultdict
from collections.abc import Sequence

from bpmkp import Brancher, Candidate
from bpmkp.plugins import ITEMS, KNAPSACKS

LEAST_LOSS = 1e-6  # keeps a product informative when one side loses nothing
ANY = -1


class PseudoCost(Brancher):
    """Learned scores over the items taken and the knapsacks opened."""

    branches_on = frozenset({ITEMS, KNAPSACKS})

    def __init__(self) -> None:
        self._sums: defaultdict[tuple[int, bool], float] = defaultdict(float)
        self._counts: defaultdict[tuple[int, bool], int] = defaultdict(int)

    def observe(self, variable: int, distance: float, loss: float) -> None:
        for key in ((variable, distance > 0), (ANY, distance > 0)):
            self._sums[key] += loss / abs(distance)
            self._counts[key] += 1

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        # Opening a knapsack decides far more than taking an item.
        knapsacks = [candidate for candidate in candidates if candidate.item is None]
        return max(knapsacks or candidates, key=self._score)

    def _score(self, candidate: Candidate) -> float:
        down = self._rate(candidate.variable, up=False) * candidate.value
        up = self._rate(candidate.variable, up=True) * (1 - candidate.value)
        return max(down, LEAST_LOSS) * max(up, LEAST_LOSS)

    def _rate(self, variable: int, *, up: bool) -> float:
        for key in ((variable, up), (ANY, up)):
            if self._counts.get(key):
                return self._sums[key] / self._counts[key]
        return 1.0
