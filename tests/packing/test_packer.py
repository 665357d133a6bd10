"""The stages of `auto`, which wrap the kernels `backtrack` and `exchange`, and the whole packer."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

from bpmkp.packing.answer import Verdict
from bpmkp.packing.cover import search as cover_search
from bpmkp.packing.cover.sampling import Sampling
from bpmkp.packing.packer import Packer
from bpmkp.packing.packers import COMPLETE
from bpmkp.packing.stages import exact_cover
from bpmkp.packing.stages.backtracking import Backtracking
from bpmkp.packing.stages.exact_cover import ExactCover
from bpmkp.packing.stages.exchange import ExchangeSearch
from bpmkp.packing.stages.sampled_cover import SampledCover
from bpmkp.search.deadline import Deadline
from tests.packing.problems import fits, half_integral, planted
from tests.problems import problem_of, search_of

FITS, DOES_NOT_FIT, UNDECIDED = Verdict
DECIDERS = {
    "backtracking": Packer([Backtracking()]),
    "exact cover": Packer([ExactCover()]),
    "complete": COMPLETE,
}


@cache
def judged(counted, ruled):
    problems = [planted(seed, 8, 1 + seed % 4, counted=counted, ruled=ruled) for seed in range(80)]
    return [(problem, fits(problem)) for problem in problems]


def verdict_of(packer, problem, effort=1000):
    answer = packer.decide(problem, effort, 0, Deadline())
    assert answer.assignment is None or problem.holds(answer.assignment)
    assert answer.verdict is not FITS or answer.assignment.min() >= 0
    return answer.verdict


def outcomes(packer, cases, effort=1000):
    return Counter((truth, verdict_of(packer, problem, effort)) for problem, truth in cases)


@pytest.mark.parametrize("ruled", [False, True], ids=["", "rule"])
@pytest.mark.parametrize("counted", [False, True], ids=["", "cardinalities"])
@pytest.mark.parametrize("name", DECIDERS)
def test_it_decides_as_brute_force_does(name, counted, ruled):
    seen = outcomes(DECIDERS[name], judged(counted, ruled))
    assert set(seen) == {(True, FITS), (False, DOES_NOT_FIT)}


@pytest.mark.parametrize("name", DECIDERS)
def test_it_decides_sets_that_the_pattern_lp_cannot_refute(name):
    problems = [problem_of(*half_integral(seed)) for seed in range(10)]
    seen = outcomes(DECIDERS[name], [(problem, fits(problem)) for problem in problems])
    assert seen[False, DOES_NOT_FIT] > 5
    assert seen[False, DOES_NOT_FIT] + seen[True, FITS] == 10


def test_backtracking_without_steps_is_undecided():
    problem = problem_of([1] * 3, [4, 4, 2], [5, 6])
    verdicts = [verdict_of(DECIDERS["backtracking"], problem, effort) for effort in (0, 1)]
    assert verdicts == [UNDECIDED, FITS]


@pytest.mark.parametrize("counted", [False, True], ids=["", "cardinalities"])
def test_the_exchange_search_packs_most_sets_that_fit_and_refutes_none(counted):
    packer = Packer([ExchangeSearch()])
    small = outcomes(packer, judged(counted, False), effort=1)
    assert not small[True, DOES_NOT_FIT]
    assert small[True, FITS] > small[True, UNDECIDED]
    large = [(planted(seed, 24, 6, counted=counted, shifted=False), True) for seed in range(20)]
    seen = outcomes(packer, large, effort=20)
    assert seen[True, FITS] >= 12
    assert not seen[True, DOES_NOT_FIT]


@pytest.mark.parametrize("ruled", [False, True], ids=["", "rule"])
@pytest.mark.parametrize("counted", [False, True], ids=["", "cardinalities"])
def test_the_sampled_cover_decides_most_sets_and_none_wrongly(counted, ruled):
    seen = outcomes(Packer([SampledCover()]), judged(counted, ruled), effort=20)
    assert not seen[True, DOES_NOT_FIT] + seen[False, FITS]
    assert seen[True, FITS] > 4 * seen[True, UNDECIDED]
    assert seen[False, DOES_NOT_FIT] or ruled


@pytest.mark.parametrize("unit", [1, 1009])
def test_the_sampled_cover_fills_forty_knapsacks_to_the_brim(unit):
    rng = np.random.default_rng(0)
    weights = rng.integers(10, 500, size=(40, 3))
    problem = problem_of([1] * 120, weights.ravel() * unit, weights.sum(axis=1) * unit)
    assert verdict_of(Packer([SampledCover()]), problem) is FITS


@pytest.fixture
def calls(monkeypatch):
    """With a tiny list, the cover must dive. This counts dives and outsized knapsacks."""
    counts, outsized = Counter(), exact_cover._largest_takes_the_rest
    dive = Sampling._dive

    def counted_dive(*arguments):
        counts["dives"] += 1
        return dive(*arguments)

    def counted_outsized(*kinds):
        counts["outsized"] += outsized(*kinds)
        return outsized(*kinds)

    few = cover_search.CoverParameters(fewest_patterns=8, patterns_per_effort=0)
    monkeypatch.setattr(cover_search, "COVER", few)
    monkeypatch.setattr(Sampling, "_dive", counted_dive)
    monkeypatch.setattr(exact_cover, "_largest_takes_the_rest", counted_outsized)
    return counts


@pytest.mark.parametrize(("counted", "ruled"), [(False, False), (True, False), (True, True)])
def test_sampling_finds_packings_and_never_refutes_one_that_exists(calls, counted, ruled):
    seen = outcomes(DECIDERS["exact cover"], judged(counted, ruled), effort=1)
    assert not seen[True, DOES_NOT_FIT]
    assert seen[True, FITS] > 4 * seen[True, UNDECIDED]
    assert calls["dives"]


def test_an_outsized_knapsack_takes_the_rest(calls):
    problems = [planted(seed, 14, 3, shifted=False) for seed in range(40)]
    seen = outcomes(DECIDERS["exact cover"], [(problem, True) for problem in problems], effort=2)
    assert not seen[True, DOES_NOT_FIT]
    assert seen[True, FITS] > 30
    assert calls["outsized"] > 5


def test_a_packing_of_a_part_is_numbered_as_in_the_whole():
    search = search_of(problem_of([1] * 4, [9, 5, 9, 3], [3, 99, 5]))
    answer = COMPLETE.pack(search, np.array([1, 3]), np.array([0, 2]), 10)
    assert answer.assignment.tolist() == [-1, 2, -1, 0]
