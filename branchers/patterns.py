"""Branching rule 3 of Lalonde, Côté and Gendron, §3.6.

Force t_j to the value that is farther from its own, and count the patterns of the aggregate
knapsack in the LP's solution that this rules out. Take the item with the most.
"""

from collections.abc import Sequence

import numpy as np

from bpmkp.branchers.candidate_set import CandidateSetRule, farther_value
from bpmkp.masters.choice import ChoiceMaster
from bpmkp.tree.master import INTEGRAL
from bpmkp.tree.node import Candidate, Node


class Patterns(CandidateSetRule):
    """The nearly half-taken item whose reversal rules out the most aggregate patterns in use."""

    needs_aggregate = True

    def scores(self, node: Node, candidates: Sequence[Candidate]) -> list[float]:
        assert isinstance(node.master, ChoiceMaster) and node.column_values is not None
        patterns = node.master.aggregate_patterns
        columns = np.flatnonzero(node.column_values > INTEGRAL).tolist()
        used = [set(patterns[column]) for column in columns if column in patterns]
        return [
            sum((each.variable in pattern) != farther_value(each) for pattern in used)
            for each in candidates
        ]
