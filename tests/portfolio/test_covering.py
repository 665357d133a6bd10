import numpy as np
import pytest

from bpmkp.model.problem import Problem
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
