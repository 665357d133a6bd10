from collections import Counter

import numpy as np
import pytest

from bpmkp.packing.answer import Verdict
from bpmkp.packing.cover import short_patterns
from bpmkp.packing.cover.columns import Remainder
from bpmkp.packing.cover.values import sampling_by_waste
from bpmkp.packing.kinds import Kinds
from bpmkp.search.deadline import Deadline
from tests.packing.problems import fits, planted
from tests.problems import problem_of

FITS, DOES_NOT_FIT, UNDECIDED = Verdict


def verdict_of(problem):
    sampling = sampling_by_waste(Kinds(problem, Deadline()), 0)
    whole = Remainder(sampling.whole.demands, np.repeat(sampling.whole.budgets, 2))
    answer = short_patterns.decide(sampling.search, whole, 100)
    assert answer.assignment is None or problem.holds(answer.assignment)
    return answer.verdict


@pytest.mark.parametrize("counted", [False, True], ids=["", "cardinalities"])
def test_short_patterns_decide_many_packings_and_none_wrongly(monkeypatch, counted):
    monkeypatch.setattr(short_patterns, "MOST_SPARE", 10)
    problems = [planted(seed, 8, 3 + seed % 2, counted=counted) for seed in range(150)]
    problems = [each for each in problems if each.weights.sum() <= each.capacities.sum()]
    seen = Counter((fits(problem), verdict_of(problem)) for problem in problems)
    assert not seen[True, DOES_NOT_FIT] + seen[False, FITS]
    assert min(seen[False, DOES_NOT_FIT], seen[True, FITS]) > 10


def test_a_packing_that_needs_a_long_pattern_is_found(monkeypatch):
    monkeypatch.setattr(short_patterns, "MOST_SPARE", 10)
    weights, capacities = [1, 2, 4, 8, 16, 100, 200, 300, 400], [31, 100, 200, 300, 400]
    assert verdict_of(problem_of([1] * 9, weights, capacities)) is FITS
    assert verdict_of(problem_of([1] * 9, weights, [31, 99, 201, 300, 400])) is DOES_NOT_FIT
