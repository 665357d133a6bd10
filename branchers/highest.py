"""Aslan's first branching strategy (§3.2): the largest fractional x_ij, and x_ij = 1 first."""

from collections.abc import Sequence

from bpmkp import Brancher, Candidate
from bpmkp.plugins import ASSIGNMENTS


class Highest(Brancher):
    """The fractional assignment with the highest value, made first."""

    branches_on = frozenset({ASSIGNMENTS})

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        return max(candidates, key=lambda each: each.value)

    def first_value(self, candidate: Candidate) -> int:
        return 1
