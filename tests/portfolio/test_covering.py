import numpy as np
import pytest

from bpmkp.model.problem import Problem
from bpmkp.packing.cover import search
from bpmkp.portfolio.covering import cover_top, is_wide
from bpmkp.portfolio.subtree import root_subtrees
from tests.masters.test_choice import master_of
from tests.problems import best_value, problem_of


def finely_graded(seed) -> Problem:
    rng = np.random.default_rng(seed)
    weights = rng.integers(10**5, 10**6, 9)
    return problem_of(weights + seed % 2 * 10**5, weights, rng.integers(7 * 10**5, 12 * 10**5, 3))


@pytest.mark.parametrize("seed", range(12))
def test_covers_close_in_on_the_optimum_across_a_wide_gap(seed):
    problem = finely_graded(seed)
    master, best = master_of(problem, ()), best_value(problem)
    branches, subtrees = root_subtrees(master)
    assert any(map(is_wide, subtrees))
    for subtree in subtrees:
        cover_top(subtree, 200)
    bound = max(master.search.value, *(branch.bound for branch in branches))
    assert best - 1000 <= master.search.value <= best <= bound <= best + 1000


def test_the_small_knapsacks_alone_lower_the_bound_only_as_far_as_is_true(monkeypatch):
    monkeypatch.setattr(
        search, "COVER", search.CoverParameters(fewest_patterns=40, patterns_per_effort=0)
    )
    lowered = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        weights = rng.integers(10, 40, 11)
        problem = problem_of(weights, weights, [*rng.integers(40, 60, 3), 140])
        master, best = master_of(problem, ()), best_value(problem)
        branches, subtrees = root_subtrees(master)
        before = max(branch.bound for branch in branches)
        for subtree in subtrees:
            cover_top(subtree, 5)
        after = max(master.search.value, *(branch.bound for branch in branches))
        assert master.search.value <= best <= after
        lowered += after < before
    assert lowered
