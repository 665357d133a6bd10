"""What Yamada and Takeoka's two strategies share: they branch on y_i, so they need costs."""

from bpmkp import Brancher, InputError, Instance
from bpmkp.plugins import KNAPSACKS


class KnapsackRule(Brancher):
    """A rule that branches on the knapsacks, and refuses an instance without costs."""

    branches_on = frozenset({KNAPSACKS})
    label: str

    def check_applies(self, instance: Instance) -> None:
        if not instance.costs.any():
            raise InputError(f"the brancher {self.label!r} needs knapsacks with costs")
