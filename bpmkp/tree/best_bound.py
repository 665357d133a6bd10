"""Best bound first, by the tree's own bounds.

SCIP's "bfs" will not do: it plunges, and it orders nodes by LP values, which are no bounds while
columns are missing.
"""

from typing import Any

from pyscipopt import Nodesel

from bpmkp.lp.guarded import GuardedModel

UNPLACED_PERIOD = 4  # nodes


class BestBound(Nodesel):
    """A node selector that takes the highest rank. Each child is given one as it is created."""

    model: GuardedModel

    def __init__(self, plunge: int | None = None) -> None:
        """After each `plunge` nodes it goes back to the shallowest of the best bound.

        Depth first alone would spend all its time below one poor early decision. Every few nodes
        it takes the best of the *unplaced* ones, which have no decision on where items go, since a
        lower bound may hold the better plan.
        """
        self._plunge, self._selected = plunge, 0
        self._ranks: dict[int, tuple[float, ...]] = {}
        """The open nodes have their ranks here, by SCIP's number."""
        self._unplaced: set[int] = set()

    def add(self, number: int, rank: tuple[float, ...], *, is_unplaced: bool) -> None:
        """Take note of a new node. Its rank starts with its bound."""
        self._ranks[number] = rank
        if is_unplaced:
            self._unplaced.add(number)

    def nodeselect(self) -> dict[str, Any]:
        if (done := self.model.getCurrentNode()) is not None:
            self._ranks.pop(done.getNumber(), None)
            self._unplaced.discard(done.getNumber())
        best = self.model.getBestNode()
        self._selected += 1
        if best is None or self._plunge is None:
            return {"selnode": best}
        goes_back = self._selected % self._plunge == 0
        if goes_back or (self._unplaced and self._selected % UNPLACED_PERIOD == 0):
            best = self.model.guarded(lambda: self._shallowest(of_all=goes_back), None) or best
        return {"selnode": best}

    def _shallowest(self, *, of_all: bool) -> Any:
        """The shallowest node of the best bound, among all open nodes or the unplaced ones."""
        nodes = [node for group in self.model.getOpenNodes() for node in group]
        if not of_all:
            nodes = [node for node in nodes if node.getNumber() in self._unplaced]
        ranked = ((self._ranks.get(it.getNumber(), ())[:1], -it.getDepth(), it) for it in nodes)
        return max(ranked, key=lambda each: each[:2], default=(None,))[-1]

    def nodecomp(self, node1: Any, node2: Any) -> int:
        return self.model.guarded(lambda: self._compare(node1, node2), 0)

    def _compare(self, *nodes: Any) -> int:
        first, second = (self._ranks.get(node.getNumber(), ()) for node in nodes)
        return (first < second) - (first > second)
