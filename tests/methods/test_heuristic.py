import pytest

import bpmkp
from bpmkp.methods import method_named
from tests.brute_force import optimum, random_instance
from tests.textbook import ASLAN_12_ITEMS, EXAMPLE_6_3

FEATURES = {
    "greedy": ["costs", "cardinalities"],
    "mthm": [],
    "fisk-hung": [],
    "extended-pisinger": ["costs"],
    "lp-rounding": ["cardinalities"],
}


@pytest.mark.parametrize("method", FEATURES)
def test_a_heuristic_is_near_the_optimum_and_optimal_only_at_its_bound(method):
    statuses, shares = set(), []
    for seed in range(100):
        instance = random_instance(seed, ["quantities", *FEATURES[method]][: seed % 4])
        result, best = bpmkp.solve(instance, method=method), optimum(instance)
        assert result.objective <= best <= result.bound, seed
        assert (result.status == "optimal") == (result.objective == result.bound), seed
        statuses.add(result.status)
        shares.append(result.objective / best if best else 1)
    assert statuses == {"optimal", "feasible"}
    assert sum(shares) / len(shares) > 0.9
    assert not method_named(method).exact


@pytest.mark.parametrize("method", FEATURES)
@pytest.mark.parametrize("arguments", [([], [], [3]), ([1], [1], []), ([-1], [0], [0])])
def test_nothing_to_pack_is_optimal(method, arguments):
    result = bpmkp.solve(bpmkp.Instance(*arguments), method=method)
    assert (result.status, result.objective) == ("optimal", 0)


def test_mthm_solves_example_6_3():
    assert bpmkp.solve(EXAMPLE_6_3, method="mthm").objective == 350


def test_a_failed_heuristic_proves_nothing_but_the_bound_can():
    def status(weights):
        instance = bpmkp.Instance([1, 1, 1], weights, [5, 5], required=[True] * 3)
        return bpmkp.solve(instance, method="greedy").status

    assert (status([3, 3, 3]), status([4, 4, 4])) == ("unknown", "infeasible")


@pytest.mark.parametrize("method", ["mthm", "fisk-hung", "extended-pisinger", "mtm", "mulknap"])
def test_a_feature_that_it_would_ignore_is_refused(method):
    with pytest.raises(bpmkp.InputError, match="cannot handle cardinalities"):
        bpmkp.solve(ASLAN_12_ITEMS, method=method)
