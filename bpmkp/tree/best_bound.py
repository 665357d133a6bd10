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

    def __init__(self, plunge: int | None = None) -> None:
        """After each `plunge` nodes it goes back to the shallowest of the best bound.

        Depth first alone would spend all its time below one poor early decision.
        """
        self._plunge, self._selected = plunge, 0
        self.ranks: dict[int, tuple[float, ...]] = {}
        """By SCIP's number of the node."""

    def nodeselect(self) -> dict[str, Any]:
        best = self.model.getBestNode()
        self._selected += 1
        if best is None or self._plunge is None or self._selected % self._plunge:
            return {"selnode": best}
        return {"selnode": self.model.guarded(self._shallowest, best)}

    def _shallowest(self) -> Any:
        nodes = [node for group in self.model.getOpenNodes() for node in group]
        return max(
            nodes, key=lambda node: (self.ranks.get(node.getNumber(), ())[:1], -node.getDepth())
        )

    def nodecomp(self, node1: Any, node2: Any) -> int:
        return self.model.guarded(lambda: self._compare(node1, node2), 0)

    def _compare(self, *nodes: Any) -> int:
        first, second = (self.ranks.get(node.getNumber(), ()) for node in nodes)
        return (first < second) - (first > second)
