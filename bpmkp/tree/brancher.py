"""The base class of branching rules."""

from collections.abc import Sequence
from typing import Any

import pyscipopt

from bpmkp.instance.instance import Instance
from bpmkp.tree.node import Candidate
from bpmkp.tree.plugin import Plugin
from bpmkp.tree.sorts import ASSIGNMENTS, ITEMS, KNAPSACKS, PAIRS


class Brancher(Plugin, pyscipopt.Branchrule):
    """Chooses what to branch on. Override `choose`."""

    branches_on: frozenset[str] = frozenset({ITEMS, KNAPSACKS, ASSIGNMENTS})
    """The brancher is given candidates of these sorts. Where none is left, the tree chooses
    itself."""
    needs_aggregate = False
    """This is true if the master must price the aggregate knapsack for this brancher."""

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        """One of the candidates, of which there is at least one."""
        raise NotImplementedError(f"{type(self).__name__} must override choose")

    def first_value(self, candidate: Candidate) -> int:
        """The value of the child to explore first: by default the nearer one."""
        return int(candidate.value >= 0.5)

    def check_applies(self, instance: Instance) -> None:
        """Raise `InputError` if the rule makes no sense for this instance."""

    def observe(self, variable: int, distance: float, loss: float) -> None:
        """Learn that branching moved a variable by a signed distance, and the LP lost so much."""

    def branchexeclp(self, allowaddcons: Any) -> dict[str, Any]:
        """Answer SCIP's call to branch."""
        return {"result": self.model.guarded(self._tree.enforce, pyscipopt.SCIP_RESULT.CUTOFF)}


def sort_of(candidate: Candidate) -> str:
    if candidate.other is not None:
        return PAIRS
    if candidate.item is None:
        return KNAPSACKS
    return ITEMS if candidate.knapsack is None else ASSIGNMENTS
