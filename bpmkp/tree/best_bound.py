"""Best bound first, by the tree's own bounds.

SCIP's "bfs" will not do: it plunges, and it orders nodes by LP values, which are no bounds while
columns are missing.
"""

from typing import Any

from pyscipopt import Nodesel

from bpmkp.scip.guarded import GuardedModel

UNPLACED_PERIOD = 4


class BestBound(Nodesel):
    """A node selector that takes the highest rank. Each child is given one as it is created."""

    model: GuardedModel

    def __init__(self, plunge: int | None = None) -> None:
        """After each `plunge` nodes it goes back to the shallowest of the best bound.

        Depth first alone would spend all its time below one poor early decision. Every few nodes
        it takes the best of the `unplaced` ones, since a lower bound may hold the better plan.
        """
        self._plunge, self._selected = plunge, 0
        self.ranks: dict[int, tuple[float, ...]] = {}
        """By SCIP's number of the node."""
        self.unplaced: set[int] = set()
        """The nodes without a decision on where items go."""

    def nodeselect(self) -> dict[str, Any]:
        best = self.model.getBestNode()
        self._selected += 1
        if best is None or self._plunge is None or self._selected % UNPLACED_PERIOD:
            return {"selnode": best}
        return {"selnode": self.model.guarded(self._elsewhere, None) or best}

    def _elsewhere(self) -> Any:
        assert self._plunge is not None
        nodes = [node for group in self.model.getOpenNodes() for node in group]
        if self._selected % self._plunge:
            nodes = [node for node in nodes if node.getNumber() in self.unplaced]
        ranked = ((self.ranks.get(it.getNumber(), ())[:1], -it.getDepth(), it) for it in nodes)
        return max(ranked, key=lambda each: each[:2], default=(None,))[-1]

    def nodecomp(self, node1: Any, node2: Any) -> int:
        return self.model.guarded(lambda: self._compare(node1, node2), 0)

    def _compare(self, *nodes: Any) -> int:
        first, second = (self.ranks.get(node.getNumber(), ()) for node in nodes)
        return (first < second) - (first > second)
