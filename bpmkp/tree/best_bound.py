"""Best bound first, by the tree's own bounds.

SCIP's "bfs" will not do: it plunges, and it orders nodes by LP values, which are no bounds while
columns are missing.
"""

from typing import Any

from pyscipopt import Nodesel

from bpmkp.scip.guarded import GuardedModel


class BestBound(Nodesel):
    """A node selector that takes the highest rank. Each child is given one as it is created."""

    model: GuardedModel

    def __init__(self) -> None:
        self.ranks: dict[int, tuple[float, ...]] = {}
        """By SCIP's number of the node."""

    def nodeselect(self) -> dict[str, Any]:
        return {"selnode": self.model.getBestNode()}

    def nodecomp(self, node1: Any, node2: Any) -> int:
        return self.model.guarded(lambda: self._compare(node1, node2), 0)

    def _compare(self, *nodes: Any) -> int:
        first, second = (self.ranks.get(node.getNumber(), ()) for node in nodes)
        return (first < second) - (first > second)
