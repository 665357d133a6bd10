import numpy as np
import pytest

import bpmkp
from bpmkp.common.arrays import unpacked
from bpmkp.problem.listed import Part
from bpmkp.published.mulknap import mulknap
from tests.brute_force import optimum, random_instance
from tests.textbook import EXAMPLE_6_1, EXAMPLE_6_2, EXAMPLE_6_3, search_of

METHODS = ("hung-fisk", "martello-toth", "mtm", "mulknap")


def tight_instance(seed, items, knapsacks, scale=1000):
    """Weakly correlated, with few items to a knapsack."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(scale // 10, scale, items)
    share = weights.sum() // knapsacks
    capacities = rng.integers(share * 4 // 10, share * 6 // 10, knapsacks)
    return bpmkp.Instance(weights + rng.integers(0, scale // 10, items), weights, capacities)


@pytest.mark.parametrize("method", METHODS)
def test_the_books_examples_give_their_optima(method):
    for instance, value in ((EXAMPLE_6_1, 345), (EXAMPLE_6_2, 452), (EXAMPLE_6_3, 350)):
        result = bpmkp.solve(instance, method=method)
        assert (result.status, result.objective, result.bound) == ("optimal", value, value)


@pytest.mark.parametrize("features", [(), ("quantities",)])
def test_every_method_agrees_with_brute_force(features):
    for seed in range(120):
        instance = random_instance(seed, features, knapsacks=4)
        expected = ("optimal", optimum(instance))
        for method in METHODS:
            result = bpmkp.solve(instance, method=method, shortcuts=seed % 2 == 0)
            assert (result.status, result.objective) == expected, (seed, method)


@pytest.mark.parametrize("scale", [30, 1000, 10**14])
def test_the_methods_agree_where_the_trees_are_deep(scale):
    backtracked = dict.fromkeys(METHODS, 0)
    for seed in range(12):
        instance = tight_instance(seed, 14, 4, scale)
        results = [bpmkp.solve(instance, method=method, shortcuts=False) for method in METHODS]
        assert len({(result.status, result.objective) for result in results}) == 1, seed
        for result in results:
            backtracked[result.method] += result.stats["nodes"] > 30
    assert all(backtracked.values())


@pytest.mark.parametrize("method", ["mtm", "mulknap"])
def test_copies_do_not_multiply_the_tree(method):
    instance = bpmkp.Instance([10, 7], [6, 5], [14, 14, 14], quantities=[500, 500])
    result = bpmkp.solve(instance, method=method)
    assert (result.status, result.objective) == ("optimal", 60)
    assert result.stats["nodes"] < 100


def test_a_deep_tree_needs_no_deep_stack():
    instance = bpmkp.Instance([3], [2], [100_000, 100_000], quantities=[100_000])
    result = bpmkp.solve(instance, method="hung-fisk", shortcuts=False)
    assert (result.status, result.objective) == ("optimal", 300_000)
    assert result.stats["nodes"] > 100_000


def test_more_backtracks_improve_on_a_feasible_answer():
    instance = tight_instance(1, 18, 5)
    best = bpmkp.solve(instance, method="mtm").objective
    results = [bpmkp.solve(instance, method="mtm", max_backtracks=most) for most in (0, 10, 200)]
    assert all(result.status == "feasible" and result.bound >= best for result in results)
    assert results[0].objective <= results[1].objective <= results[2].objective <= best
    assert results[0].objective < results[2].objective


@pytest.mark.parametrize("method", METHODS)
def test_a_stop_keeps_the_solution_and_the_bound(method):
    result = bpmkp.solve(tight_instance(0, 60, 20), method=method, gap=0.1)
    assert (result.status, result.stopped_by) == ("feasible", "gap")
    assert 0 < result.gap <= 0.1


def test_mulknap_out_of_steps_leaves_the_search_open():
    search = search_of(tight_instance(1, 18, 5))
    mulknap(search, steps=0)
    first, bound = search.value, search.bound
    assert (search.closed, search.stats["nodes"]) == (False, 1)
    mulknap(search)
    assert search.closed
    assert 0 < first < search.value <= bound


def test_mulknap_refutes_a_part_that_cannot_reach_the_target():
    search = search_of(EXAMPLE_6_2)
    search.offer(np.array([0, -1, 0, 1, 1, 0, -1, -1, -1, -1]))
    part = search.restricted(Part.of(search.problem, np.arange(10), np.array([1]), unpacked(10)))
    mulknap(part)
    assert (part.closed, search.closed, search.value) == (True, False, 372)
