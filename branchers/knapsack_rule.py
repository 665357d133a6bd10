"""What Yamada and Takeoka's two strategies share: they branch on y_i, so they need costs."""

from bpmkp.model.errors import InputError
from bpmkp.model.instance import Instance
from bpmkp.tree.brancher import KNAPSACKS, Brancher
from bpmkp.tree.node import Candidate


class KnapsackRule(Brancher):
    branches_on = frozenset({KNAPSACKS})
    label: str

    def check_applies(self, instance: Instance) -> None:
        if not instance.costs.any():
            raise InputError(f"the brancher {self.label!r} needs knapsacks with costs")

    def position(self, candidate: Candidate) -> int:
        """The candidate's knapsack in the master's problem."""
        assert self.node is not None
        return int(self.node.master.knapsacks[candidate.variable])
