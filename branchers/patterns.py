"""Branching rule 3 of Lalonde, Côté and Gendron, §3.6.

Force t_j to the value that is farther from its own, and count the patterns of the aggregate
knapsack in the LP's solution that this rules out. Take the item with the most.
"""

from collections.abc import Sequence

from bpmkp import Candidate, Node
from bpmkp.branchers.candidate_set import CandidateSetRule, farther_value


class Patterns(CandidateSetRule):
    """The nearly half-taken item whose reversal rules out the most aggregate patterns in use."""

    needs_aggregate = True

    def scores(self, node: Node, candidates: Sequence[Candidate]) -> list[float]:
        used = [set(each.items.tolist()) for each in node.columns if each.knapsack is None]
        return [
            sum((each.item in pattern) != farther_value(each) for pattern in used)
            for each in candidates
        ]
