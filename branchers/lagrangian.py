"""Branching rule 2 of Lalonde, Côté and Gendron, §3.6.

Take the smallest L2(μ) with t_j forced to the value that is farther from its own. In a master
without the aggregate knapsack, forcing t_j costs the Lagrangian bound just its reduced cost.
"""

from collections.abc import Sequence

from bpmkp.branchers.candidate_set import CandidateSetRule, farther_value
from bpmkp.masters.aggregate import AggregateMaster
from bpmkp.tree.node import Candidate, Node


class Lagrangian(CandidateSetRule):
    """The nearly half-taken item that lowers the Lagrangian bound most when it is reversed."""

    def scores(self, node: Node, candidates: Sequence[Candidate]) -> list[float]:
        forced = [(each.variable, farther_value(each)) for each in candidates]
        if isinstance(node.master, AggregateMaster) and (relaxed := node.master.relaxed(node)):
            return [-relaxed.forcing(node.domain, variable, value) for variable, value in forced]
        if node.dual is None:
            return [0.0] * len(candidates)
        return [max(0.0, node.dual.gains[variable] * (1 - 2 * value)) for variable, value in forced]
