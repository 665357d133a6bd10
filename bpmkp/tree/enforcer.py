"""The one constraint that SCIP knows of: it hands each node and its LP solution to the tree."""

from collections.abc import Callable, Sequence
from typing import Any

from pyscipopt import SCIP_RESULT, Conshdlr

from bpmkp.lp.guarded import GuardedModel

PRIORITY = -2_000_000  # below the linear handler's, so that the rows hold when it is called


class Enforcer(Conshdlr):
    """The constraint handler through which SCIP calls the tree.

    It accepts nothing. Solutions stay with the search, or SCIP would prune on its LP value.
    """

    model: GuardedModel

    def __init__(
        self, enforce: Callable[[], Any], enforce_without_lp: Callable[[], Any],
        propagate: Callable[[], Any], variables: Sequence[Any],
    ) -> None:  # fmt: skip
        self._enforce, self._enforce_without_lp = enforce, enforce_without_lp
        self._propagate, self._variables = propagate, variables

    def include(self, model: GuardedModel) -> None:
        model.includeConshdlr(
            self, "tree", "the tree decides", enfopriority=PRIORITY, chckpriority=PRIORITY,
            propfreq=1, needscons=False,
        )  # fmt: skip

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return {"result": self.model.guarded(self._enforce, SCIP_RESULT.CUTOFF)}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": self.model.guarded(self._enforce_without_lp, SCIP_RESULT.CUTOFF)}

    def consprop(self, *_: Any) -> dict[str, Any]:
        return {"result": self.model.guarded(self._propagate, SCIP_RESULT.CUTOFF)}

    def conscheck(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        locks = nlockspos + nlocksneg
        for variable in self._variables:
            self.model.addVarLocksType(variable, locktype, locks, locks)
