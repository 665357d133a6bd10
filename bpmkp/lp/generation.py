"""Column generation: solve an LP, price its duals, and go on while that brings columns."""

import math
from abc import ABC, abstractmethod
from enum import Enum, auto

from bpmkp.common.arrays import Floats
from bpmkp.lp.dense import DenseProgram
from bpmkp.lp.soplex import LinearProgram


class Ending(Enum):
    """Why column generation stopped."""

    DONE = auto()
    """Pricing saw no use in another round."""
    UNFINISHED = auto()
    """The rounds ran out. A later call goes on."""
    FAILED = auto()
    """The LP has no optimum, and pricing could not give it one."""


class ColumnGeneration(ABC):
    """The loop that every LP with priced columns runs outside SCIP. A subclass does the pricing."""

    lp: DenseProgram | LinearProgram
    rounds = 0
    """The LP has been solved so many times."""

    @abstractmethod
    def price(self, duals: Floats) -> bool:
        """Take note of an optimum and find the columns that gain. Say whether to go on."""

    @abstractmethod
    def add_columns(self) -> None:
        """Add what pricing has found to the LP. Until then, the LP keeps its optimum."""

    def price_ray(self, ray: Floats) -> bool:
        """Find columns against the Farkas multipliers of an infeasible LP. Say whether any were."""
        return False

    def generate(self, most: float = math.inf, *, after_bounds: bool = False) -> Ending:
        """Go on for at most so many optima. `after_bounds` says that bounds have changed."""
        while most > 0:
            self.add_columns()
            self.rounds += 1
            if self.lp.solve(dual=after_bounds):
                if not self.price(self.lp.duals()):
                    return Ending.DONE
                most, after_bounds = most - 1, False
            elif (ray := self.lp.ray()) is not None and self.price_ray(ray):
                after_bounds = True
            else:
                return Ending.FAILED
        return Ending.UNFINISHED
