from collections import Counter
from itertools import combinations

import pytest

import bpmkp
from tests.brute_force import FEATURES, optimum, random_instance

COMBINATIONS = [each for size in range(5) for each in combinations(FEATURES, size)]


def assert_exact(result, best):
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best)
    assert result.bound == best


@pytest.mark.parametrize("features", COMBINATIONS, ids="+".join)
def test_auto_agrees_with_brute_force_with_and_without_shortcuts(features):
    work = Counter()
    for seed in range(30):
        instance = random_instance(seed, features)
        best = optimum(instance)
        assert_exact(bpmkp.solve(instance), best)
        bare = bpmkp.solve(instance, shortcuts=False)
        assert_exact(bare, best)
        work.update(bare.stats)
    assert work["columns"] and work["nodes"] and work["packings"]


@pytest.mark.parametrize("seed", range(3))
def test_many_optional_copies_in_long_loads_need_no_master(seed):
    drawn = bpmkp.generate("fk", items=50, knapsacks=40, seed=seed)
    capacities = [100 * int(drawn.weights.sum()) // 40] * 40
    instance = bpmkp.Instance(drawn.profits, drawn.weights, capacities, quantities=[200] * 50)
    result = bpmkp.solve(instance)
    assert (result.status, result.stats["columns"]) == ("optimal", 0)
