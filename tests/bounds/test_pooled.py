import math

import numpy as np
import pytest
from scipy.optimize import linprog

import bpmkp
from bpmkp.bounds.pooled import pools
from bpmkp.bounds.pooled.bound import tighten_by_lifted_lp, tighten_by_pooled_lp
from bpmkp.bounds.pooled.cuts import violated_rows
from bpmkp.bounds.pooled.parameters import PooledParameters
from bpmkp.bounds.pooled.prices import pooled_prices
from bpmkp.instance.plan import Plan
from bpmkp.lp.soplex import LinearProgram
from bpmkp.search.deadline import Deadline
from tests.typed_problems import random_keys, typed_optimum, typed_search


def bound_of(instance):
    """None if it is proven infeasible."""
    search = typed_search(instance)
    tighten_by_lifted_lp(search)
    return None if search.closed and search.solution is None else search.bound


def everything(weights, capacities, **keys):
    zeros = [0] * len(weights)
    return bpmkp.Instance(zeros, weights, capacities, required=[True] * len(weights), **keys)


def check_against_brute_force(seeds, scale=1):
    """Returns how often the bound is the optimum."""
    tight = 0
    for seed in seeds:
        instance = random_keys(seed, scale)
        bound, best = bound_of(instance), typed_optimum(typed_search(instance).problem)
        assert best is None or (bound is not None and bound >= best), seed
        tight += bound == best
    return tight


def test_it_bounds_every_key_and_is_often_exact():
    assert check_against_brute_force(range(80)) > 50


def test_it_loses_no_unit_of_huge_numbers():
    check_against_brute_force(range(100, 130), scale=10**13)


def test_it_holds_when_all_types_share_one_pool(monkeypatch):
    monkeypatch.setattr(pools, "PARAMETERS", PooledParameters(distinct_pools=1))
    check_against_brute_force(range(200, 230))


def test_it_holds_whatever_duals_the_lp_solver_returns(monkeypatch):
    rng, duals = np.random.default_rng(0), LinearProgram.duals
    monkeypatch.setattr(LinearProgram, "duals", lambda lp: duals(lp) * rng.uniform(0.5, 1.5))
    check_against_brute_force(range(300, 310))


def test_its_prices_solve_the_lp_of_generalized_assignment():
    rng = np.random.default_rng(1)
    profits, weights = rng.integers(5, 50, (2, 4, 60))
    problem = typed_search(bpmkp.Instance(profits, weights, [200] * 4)).problem
    rows = np.vstack([np.tile(np.eye(60), 4), np.kron(np.eye(4), np.ones(60)) * weights.ravel()])
    best = -linprog(-profits.ravel(), rows, [1] * 60 + [200] * 4).fun
    prices = pooled_prices(problem, Deadline())
    assert prices.bound == pytest.approx(best, rel=1e-5)
    assert prices.items.sum() + 200 * prices.resources.sum() == pytest.approx(prices.bound)
    assert prices.gains == pytest.approx((profits - prices.resources * weights).max(axis=0))


def test_every_load_keeps_every_cut():
    rng, cuts = np.random.default_rng(2), 0
    for seed in range(60):
        problem = typed_search(random_keys(seed)).problem
        pool = pools.Pool.of(problem, np.arange(problem.num_types))
        held = rng.random(problem.num_items) * pool.takes
        rows = violated_rows(problem, pool, held, np.full(problem.num_types, 0.1), Deadline())
        cuts += len(rows)
        for kind in rng.integers(problem.num_types, size=20):
            copies = rng.integers(problem.quantities + 1)
            if problem.fits(Plan.of([(kind, np.repeat(np.arange(len(copies)), copies), 1)])):
                assert all(row.uses @ copies <= row.limits[kind] for row in rows), seed
    assert cuts > 60


def test_a_large_item_is_charged_for_the_room_that_it_leaves_useless():
    volume = {"volume": {"weights": [70, 25, 35], "capacities": [100]}}
    instance = bpmkp.Instance(
        [70, 30, 15], [10, 30, 5], [100], quantities=[4, 99, 99], counts=[10], resources=volume
    )
    plain = typed_search(instance)
    tighten_by_pooled_lp(plain)
    assert 4 * (70 + 30) + 6 * 90 <= bound_of(instance) < plain.bound


def test_large_items_compete_for_the_large_knapsack():
    instance = bpmkp.Instance([90, 90, 1], [100, 100, 1], [100, 50], counts=[1, 9])
    assert bound_of(instance) == 91


@pytest.mark.parametrize(
    ("instance", "cost"),
    [
        (everything([34], [100], quantities=[1001], counts=[None], costs=[1]), 501),
        (everything([60, 45], [100], quantities=[10, 10], counts=[None], costs=[1]), 15),
        (everything([1] * 5, [9], counts=[None], costs=[1], conflicts=[[0, 1, 2, 3]]), 4),
        (everything([1], [10, 25], quantities=[31], counts=[None] * 2, costs=[11, 24]), 35),
        (
            everything(
                [1, 1],
                [10, 25],
                quantities=[11, 26],
                counts=[None] * 2,
                costs=[11, 24],
                categories=["a", "b"],
            ),
            22 + 33,
        ),
    ],
    ids=["count", "halving", "clique", "whole knapsacks", "categories"],
)
def test_it_sees_what_the_capacities_alone_do_not(instance, cost):
    assert bound_of(instance) == -cost


@pytest.mark.parametrize(
    "instance",
    [
        everything([11], [10, 10]),
        everything([6, 6, 6], [10, 10]),
        everything([5, 5, 1], [9, 50], allowed=[[0], [0], None]),
        everything([10**9, 10**9, 1], [10**9, 10**9], costs=[10**12, 1]),
    ],
)
def test_it_proves_infeasibility(instance):
    assert bound_of(instance) is None


def test_upper_bounds_gives_it_for_keys_that_the_papers_lack():
    volume = {"volume": {"weights": [2, 2], "capacities": [3]}}
    instance = bpmkp.Instance([0.5, 0.3], [1, 1], [9], resources=volume)
    assert bpmkp.upper_bounds(instance) == {"pooled": 0.5}
    assert bpmkp.upper_bounds(everything([1, 1], [9], conflicts=[[0, 1]])) == {"pooled": -math.inf}


def test_dozens_of_pools_still_reach_the_lp():
    rng = np.random.default_rng(3)
    profits, weights = rng.integers(5, 50, (2, 30, 90))
    problem = typed_search(bpmkp.Instance(profits, weights, [50] * 30)).problem
    rows = np.vstack([np.tile(np.eye(90), 30), np.kron(np.eye(30), np.ones(90)) * weights.ravel()])
    best = -linprog(-profits.ravel(), rows, [1] * 90 + [50] * 30).fun
    assert pooled_prices(problem, Deadline()).bound == pytest.approx(best, rel=1e-5)
