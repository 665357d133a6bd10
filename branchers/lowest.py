"""Aslan's second branching strategy (§3.2): the smallest fractional x_ij, and x_ij = 0 first."""

from collections.abc import Sequence

from bpmkp import Brancher, Candidate
from bpmkp.plugins import ASSIGNMENTS


class Lowest(Brancher):
    """The fractional assignment with the lowest value, barred first."""

    branches_on = frozenset({ASSIGNMENTS})

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        return min(candidates, key=lambda each: each.value)

    def first_value(self, candidate: Candidate) -> int:
        return 0
