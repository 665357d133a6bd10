"""Branching rule 2 of Lalonde, Côté and Gendron, §3.6.

Take the smallest L2(μ) with t_j forced to the value that is farther from its own. In a master
without the aggregate knapsack, forcing t_j costs the Lagrangian bound just its reduced cost.
"""

from collections.abc import Sequence

from bpmkp import Candidate, Node
from bpmkp.branchers.candidate_set import CandidateSetRule, farther_value


class Lagrangian(CandidateSetRule):
    """The nearly half-taken item that lowers the Lagrangian bound most when it is reversed."""

    def scores(self, node: Node, candidates: Sequence[Candidate]) -> list[float]:
        return [node.loss(each, farther_value(each)) for each in candidates]
