"""Finding a few required items that cannot all be packed, even if all others may stay out."""

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.planning.layout import Shape
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.planner import Planner
from bpmkp.planning.setting import Draft


class Clash:
    """It spares required items for as long as the rest stay infeasible. It may be stopped any time.

    The light items are tried first, and many at once, so that few and heavy ones remain.
    """

    def __init__(self, planner: Planner, needs: Ints) -> None:
        self._planner, self._needs = planner, needs
        instance = planner.setting.instance
        sizes = np.atleast_2d(instance.weights).sum(axis=0, dtype=np.float64)
        self.items = sorted(np.flatnonzero(needs).tolist(), key=lambda it: sizes[it] * needs[it])
        """That these are required is proven infeasible."""
        self._essential: set[int] = set()

    @property
    def is_proven(self) -> bool:
        """Whether none of the items can be spared."""
        return self._essential >= set(self.items)

    def run(self) -> None:
        effort = PARAMETERS.first_effort
        while not self.is_proven and effort <= PARAMETERS.hardest_clash:
            self._spare([item for item in self.items if item not in self._essential], effort)
            effort *= 4

    def _spare(self, doubtful: list[int], effort: float) -> None:
        """Spare all of these if that can be done, or else as many as can be of each half."""
        spared = set(doubtful)
        rest = [item for item in self.items if item not in spared]
        needs, found = np.zeros_like(self._needs), list[Draft]()
        needs[rest] = self._needs[rest]
        planner = self._planner
        shape = Shape(needs, planner.setting.instance.quantities)
        answer = planner.ask_priced(
            {}, planner.limits, effort, shape=shape, most=0, hear=found.append
        )
        if answer.least > 0:
            self.items = rest
        elif len(doubtful) > 1:
            self._spare(doubtful[: len(doubtful) // 2], effort)
            self._spare(doubtful[len(doubtful) // 2 :], effort)
        elif found:
            self._essential |= spared
