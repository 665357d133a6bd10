"""Branching rule 1 of Lalonde, Côté and Gendron, §3.6: the largest p_j / w_j."""

import math
from collections.abc import Sequence

from bpmkp.branchers.candidate_set import CandidateSetRule
from bpmkp.tree.node import Candidate, Node


class Ratio(CandidateSetRule):
    """The nearly half-taken item with the most profit for its weight."""

    def scores(self, node: Node, candidates: Sequence[Candidate]) -> list[float]:
        problem = node.master.search.problem
        items = node.master.items[[each.variable for each in candidates]]
        pairs = zip(problem.profits[items].tolist(), problem.weights[items].tolist(), strict=True)
        return [profit / weight if weight else math.inf for profit, weight in pairs]
