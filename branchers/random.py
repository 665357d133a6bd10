"""Aslan's third branching strategy (§3.2): any fractional x_ij, drawn from the solve's seed."""

from collections.abc import Sequence

from bpmkp.tree.brancher import ASSIGNMENTS, Brancher
from bpmkp.tree.node import Candidate


class Random(Brancher):
    """A fractional assignment at random."""

    branches_on = frozenset({ASSIGNMENTS})

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        assert self.node is not None
        return candidates[self.node.master.search.seed() % len(candidates)]
