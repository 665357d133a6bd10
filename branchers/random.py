"""Aslan's third branching strategy (§3.2): any fractional x_ij, drawn from the solve's seed."""

from collections.abc import Sequence

from bpmkp import Brancher, Candidate
from bpmkp.plugins import ASSIGNMENTS


class Random(Brancher):
    """A fractional assignment at random."""

    branches_on = frozenset({ASSIGNMENTS})

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        assert self.node is not None
        return candidates[self.node.search.seed() % len(candidates)]
