"""The sieve's cuts, as they pass between workers.

Only the multipliers travel, named by the weights of the items. The receiver prices them in its own
master, which makes a valid cut of any multipliers. So the masters may differ, and no proof rests on
what another worker says here.
"""

import numpy as np

from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.search.team import Event, Try
from bpmkp.tree.master import Dual


class SharedCuts:
    """One sieve's side of the exchange. With pools or a rule, weights do not name the rows."""

    def __init__(self, master: ChoiceMaster) -> None:
        self.master, self._heard, self._told = master, 0, set[bytes]()
        self._applies = not master.pools and master.search.problem.rule is None
        first = master.kinds.num_items + len(master.knapsack_rows)
        self._count_rows = [first, first + 1]

    @property
    def place(self) -> int:
        """This worker's number among those that share cuts."""
        team = self.master.search.top.team
        return team.place if team is not None and self._applies else 0

    def tell(self, cut: Dual) -> None:
        team, weights = self.master.search.top.team, self.master.kinds.weights
        if team is not None and self._applies:
            parts = cut.multipliers[self._count_rows], weights, cut.multipliers[: len(weights)]
            key = np.concatenate(parts, dtype=np.float64).tobytes()
            self._told.add(key)
            team.record(Try(key, Event.CUT, 1))
            team.exchange()

    def heard(self) -> list[Dual]:
        """The cuts of the other workers since the last call."""
        team = self.master.search.top.team
        if team is None or not self._applies:
            return []
        team.exchange()
        news, self._heard = team.tries[self._heard :], len(team.tries)
        keys = [it.key for it in news if it.event is Event.CUT and it.key not in self._told]
        return [self._priced(key) for key in keys]

    def _priced(self, key: bytes) -> Dual:
        master, numbers = self.master, np.frombuffer(key)
        multipliers = np.zeros(len(master.rows))
        multipliers[self._count_rows] = numbers[:2]
        weights, values = np.split(numbers[2:], 2)
        multipliers[: master.kinds.num_items] = np.interp(master.kinds.weights, weights, values)
        return master.price(np.maximum(multipliers, 0))
