import numpy as np
import pytest

import bpmkp
from bpmkp.heuristics.local_search import LocalSearch
from bpmkp.plugins import Improver, Plan
from tests.random_cases import mixed
from tests.typed_problems import typed_search


def improved(instance, *efforts, bound=None):
    search, local = typed_search(instance).typed, LocalSearch()
    if bound is not None:
        search.tighten(bound)
    for effort in efforts:
        local.improve(search, effort)
    return search


def cut_up(rng, knapsacks, pieces, capacity):
    """Sizes that fill so many knapsacks exactly, knapsack by knapsack."""
    cuts = np.sort(rng.integers(1, capacity, (knapsacks, pieces - 1)), axis=1)
    return np.diff(cuts, prepend=0, append=capacity).ravel()


def everything(weights, capacities, costs, **keys):
    size, counts = len(weights), [None] * len(costs)
    return bpmkp.Instance(
        [0] * size, weights, capacities, costs=costs, counts=counts, required=[True] * size, **keys
    )


def cargo(items, knapsacks):
    rng = np.random.default_rng(1)
    weights, volumes = np.rint(rng.lognormal(5, 0.6, (2, items))).astype(int)
    room = int(0.6 * weights.sum() / knapsacks)
    return bpmkp.Instance(
        np.rint((weights + volumes) * rng.lognormal(0, 0.3, items)).astype(int),
        weights,
        [room] * knapsacks,
        resources={"volume": {"weights": volumes, "capacities": [room] * knapsacks}},
    )


def test_it_finds_the_optimum_of_nearly_every_small_problem_with_any_keys_and_rules():
    missed = []
    for seed in range(150):
        case = mixed(seed)
        result = bpmkp.solve(case.instance, method="local-search", **case.plugins())
        best = case.brute_force.optimum()
        if result.knapsacks is not None:
            value = case.brute_force.judge(result.knapsacks, result.types)[1]
            assert float(value) == pytest.approx(result.objective) and result.bound >= float(best)
        missed += [seed] * (best != (None if result.knapsacks is None else value))
    assert len(missed) <= 3, missed


def test_it_comes_close_to_the_bound_with_two_resources():
    result = bpmkp.solve(cargo(400, 30), method="local-search", gap=0.004)
    assert result.gap <= 0.004


def test_it_finds_a_packing_without_waste():
    weights = cut_up(np.random.default_rng(2), 30, 4, 1000)
    assert improved(everything(weights, [1000], [1]), 300, bound=-30).value == -30


def test_it_finds_the_types_that_leave_no_waste():
    rng = np.random.default_rng(3)
    weights = np.append(cut_up(rng, 7, 4, 307), cut_up(rng, 5, 4, 421))
    cheapest = -int(weights.sum())
    instance = everything(weights, [307, 421], [307, 421])
    assert improved(instance, 100, 200, bound=cheapest).value == cheapest


def test_it_finds_the_packing_that_dense_conflicts_leave():
    rng, size = np.random.default_rng(4), 60
    pairs = [[a, b] for a in range(size) for b in range(a) if a // 3 != b // 3]
    conflicts = [pair for pair in pairs if rng.random() < 0.8]
    instance = everything([1] * size, [3], [1], conflicts=conflicts)
    assert improved(instance, 200, bound=-20).value == -20


def test_it_solves_a_tight_generalized_assignment():
    rng = np.random.default_rng(5)
    weights = rng.integers(1, 101, (5, 40))
    costs = 111 - weights + rng.integers(-10, 11, weights.shape)
    capacities = weights.sum(axis=1) * 8 // 50
    instance = bpmkp.Instance(-costs, weights, capacities, required=[True] * 40)
    result = bpmkp.solve(instance, method="local-search", gap=0.012)
    assert result.gap <= 0.012


def test_a_seed_fixes_the_plan():
    first, second = (improved(cargo(300, 20), 4, 8).solution for _ in range(2))
    assert np.array_equal(first.items, second.items)


def test_a_plan_too_large_for_one_round_is_improved_part_by_part():
    search = typed_search(cargo(8000, 700)).typed
    improver = Improver(search)
    values = [search.value]
    for _ in range(3):
        improver.anneal(10)
        values.append(search.value)
    assert values == sorted(set(values))


def test_what_improves_a_load_improves_all_its_repeats():
    instance = everything([4, 3], [10], [1], quantities=[1_000_000, 2_000_000])
    assert improved(instance, 0).value < -1_010_000
    assert improved(instance, *[4] * 30).value > -1_010_000  # 4 + 3 + 3 wastes nothing


def test_it_starts_again_from_an_overloaded_hint():
    weights = cut_up(np.random.default_rng(6), 12, 3, 10**6)
    search, local = typed_search(everything(weights, [10**6], [1])).typed, LocalSearch()
    local.improve(search, 2)
    assert search.value < -12
    loads = np.argsort(np.argsort(weights)).reshape(12, 3)  # the merged items go by weight
    small = np.argsort(loads.ravel())[:4]
    loads.ravel()[small] = np.roll(loads.ravel()[small], 1)
    search.hints.append(Plan.of((0, load, 1) for load in loads))
    local.improve(search, 4)
    assert search.value == -12 and not search.hints


def test_it_runs_beside_another_method_and_by_itself():
    instance = bpmkp.Instance([10, 6, 6], [6, 5, 5], [10])
    assert bpmkp.solve(instance, method="greedy").objective == 10
    assert bpmkp.solve(instance, method="greedy", heuristics=["local-search"]).objective == 12
    assert bpmkp.verify(instance, LocalSearch().find(instance)) == 12


def test_it_learns_a_users_cuts_from_the_plans_that_they_reject():
    class OnlyWithTheNext(bpmkp.Conshdlr):
        def cuts(self, taken):
            for item in range(0, 100, 2):
                if taken[item] > taken[item + 1]:
                    yield bpmkp.Cut({item: 1, item + 1: -1}, 0)

    options = {"constraints": [OnlyWithTheNext()], "gap": 0.03}
    assert bpmkp.solve(cargo(200, 15), method="local-search", **options).gap <= 0.03


def test_it_fills_knapsacks_well_under_a_users_minimum_load():
    instance = cargo(100, 8)

    class MinimumLoad(bpmkp.Pricer):
        def penalty(self, knapsack, items):
            full = instance.weights[items].sum() >= 0.95 * instance.capacities[knapsack]
            return 0 if full else float("inf")

    assert bpmkp.solve(instance, method="local-search", pricer=MinimumLoad(), gap=0.03).gap <= 0.03
