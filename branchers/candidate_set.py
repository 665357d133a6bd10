"""The candidate set of Lalonde, Côté and Gendron, §3.6: the items whose t_j is near one half.

    l = 0.75 max {t_j : 0 < t_j ≤ 0.5}   ≤  t_j  ≤   u = 0.25 + 0.75 min {t_j : 0.5 ≤ t_j < 1}

Either limit is 0.5 if its set is empty. The paper's u can leave no candidate; this one mirrors l.
"""

from collections.abc import Sequence

from bpmkp import Brancher, Candidate, Node
from bpmkp.plugins import ITEMS

REACH = 0.75  # as published


class CandidateSetRule(Brancher):
    """Branches on the candidate with the highest score, and among equals the most fractional."""

    branches_on = frozenset({ITEMS})

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        assert self.node is not None
        near = sorted(candidate_set(candidates), key=lambda each: abs(each.value - 0.5))
        scores = list(self.scores(self.node, near))
        return near[scores.index(max(scores))]

    def scores(self, node: Node, candidates: Sequence[Candidate]) -> Sequence[float]:
        """A score for each of the candidates."""
        raise NotImplementedError


def candidate_set(candidates: Sequence[Candidate]) -> Sequence[Candidate]:
    """The candidates to choose among, which are all of them if none is fractional."""
    values = [each.value for each in candidates]
    low = max((REACH * value for value in values if 0 < value <= 0.5), default=0.5)
    high = min((1 - REACH * (1 - value) for value in values if 0.5 <= value < 1), default=0.5)
    return [each for each in candidates if low <= each.value <= high] or candidates


def farther_value(candidate: Candidate) -> int:
    """The value that is farther from the LP's, 1 − ⌊t_j + 0.5⌋."""
    return int(candidate.value < 0.5)
