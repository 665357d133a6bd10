"""Branching rule 1 of Lalonde, Côté and Gendron, §3.6: the largest p_j / w_j."""

import math
from collections.abc import Sequence

from bpmkp import Candidate, Node
from bpmkp.branchers.candidate_set import CandidateSetRule


class Ratio(CandidateSetRule):
    """The nearly half-taken item with the most profit for its weight."""

    def scores(self, node: Node, candidates: Sequence[Candidate]) -> list[float]:
        return [self._ratio(each) for each in candidates]

    def _ratio(self, candidate: Candidate) -> float:
        # Where they differ by knapsack, the item counts at its best.
        profit = self.instance.profits[..., candidate.item].max()
        weight = self.instance.weights[..., candidate.item].min()
        return float(profit / weight) if weight else math.inf
