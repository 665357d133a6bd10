import numpy as np
import pytest

import bpmkp
from bpmkp.masters.choice import covering
from bpmkp.masters.choice.covering import cover_top, is_wide
from bpmkp.masters.choice.subtree import Subtree, root_subtrees
from bpmkp.packing.answer import DOES_NOT_FIT
from bpmkp.packing.cover import search
from bpmkp.problem.listed import Problem
from bpmkp.tree.node import Branch
from tests.masters.test_choice import master_of
from tests.packing.problems import half_integral
from tests.problems import best_value, problem_of


def finely_graded(seed) -> Problem:
    rng = np.random.default_rng(seed)
    weights = rng.integers(10**5, 10**6, 8)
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
    exhaust, relaxed = search.CoverSearch.exhaust, []

    def only_without_the_largest(covers, whole, *rest):
        if whole.demands[covers.kinds.num_knapsacks - 1]:
            return None
        relaxed.append(exhaust(covers, whole, *rest))
        return relaxed[-1]

    monkeypatch.setattr(search.CoverSearch, "exhaust", only_without_the_largest)
    monkeypatch.setattr(covering, "COVERING", covering.CoveringParameters(most_values=10**12))
    for seed in range(10):
        _, weights, capacities = half_integral(seed)
        large = 3 * max(capacities)
        weights, capacities = [*weights, large], [*capacities, large]
        master = master_of(problem_of(weights, weights, capacities), ())
        instance = bpmkp.Instance(profits=weights, weights=weights, capacities=capacities)
        best = bpmkp.solve(instance, method="mtm").objective
        root = Branch(sum(capacities))
        cover_top(Subtree(master, root, master.price(master.kinds.weights * 1.0)), 5)
        assert master.search.value <= best <= max(master.search.value, root.bound)
    assert DOES_NOT_FIT in relaxed
