import numpy as np
import pytest
from scipy.optimize import linprog

import bpmkp
from bpmkp.bounds.cardinality import ub1, ub2
from bpmkp.bounds.linear import linear_bound, solve_linear
from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline, Stopped
from tests.brute_force import optimum, random_instance
from tests.textbook import ASLAN_12_ITEMS, EXAMPLE_6_1
from tests.textbook_bounds import lagrangian_at_duals, lagrangian_at_zero, u2


def test_example_6_1_gives_the_books_bounds():
    problem = Scaling.of(EXAMPLE_6_1).problem
    assert linear_bound(problem, Deadline()) == 370
    assert int(u2(problem, Deadline())) == 363
    assert pooled_optimum(problem, Deadline()).bound == 360
    assert lagrangian_at_duals(problem, Deadline()) == 360
    assert lagrangian_at_zero(problem, Deadline()) == 350


def test_aslans_example_gives_his_linear_bound():
    problem = Scaling.of(ASLAN_12_ITEMS).problem
    assert linear_bound(problem, Deadline()) == pytest.approx(428.89, abs=0.005)
    assert solve_linear(problem, Deadline()).bound == 428
    assert ub1(problem) == 70 + 64 + 62 + 4 * 50 + 46
    assert ub2(problem) == pytest.approx(430 + 46 * 32 / 64)


def test_our_plain_bounds_lie_between_the_optimum_and_the_books():
    for seed in range(150):
        instance = random_instance(seed)
        problem, best = Scaling.of(instance).problem, optimum(instance)
        linear = linear_bound(problem, Deadline())
        ours, noise = bpmkp.upper_bounds(instance), 1e-4 + 1e-9 * linear
        assert best <= ours["surrogate"] <= u2(problem, Deadline()) <= linear + 1e-5, seed
        assert best <= ours["l1"] <= lagrangian_at_duals(problem, Deadline()) + noise, seed
        assert ours["l1"] <= lagrangian_at_zero(problem, Deadline()) + noise, seed
        assert solve_linear(problem, Deadline()).value == pytest.approx(linear, rel=1e-6), seed


@pytest.mark.parametrize("features", [["cardinalities"], ["cardinalities", "costs", "quantities"]])
def test_the_linear_bound_holds_and_is_the_tightest_of_aslans(features):
    for seed in range(150):
        instance = random_instance(seed, features)
        problem = Scaling.of(instance).problem
        linear = solve_linear(problem, Deadline())
        assert optimum(instance) <= linear.bound, seed
        assert linear.value <= min(ub1(problem), ub2(problem)) * (1 + 1e-6) + 1e-5, seed
        assert problem.holds(linear.assignment)


def test_pricing_reaches_the_value_of_the_whole_program():
    rng, n, m = np.random.default_rng(0), 200, 6
    profits, weights = rng.integers(10, 101, (2, n))
    capacities, cardinalities = rng.integers(100, 1200, m), rng.integers(1, 32, m)
    rows = [np.kron(np.eye(m), weights), np.kron(np.eye(m), np.ones(n)), np.tile(np.eye(n), m)]
    limits = np.concatenate([capacities, cardinalities, np.ones(n)])
    whole = -linprog(-np.tile(profits, m), np.vstack(rows), limits).fun
    instance = bpmkp.Instance(profits, weights, capacities, cardinalities=cardinalities)
    assert linear_bound(Scaling.of(instance).problem, Deadline()) == pytest.approx(whole)


def test_the_linear_program_obeys_the_deadline():
    with pytest.raises(Stopped):
        solve_linear(Scaling.of(ASLAN_12_ITEMS).problem, Deadline(0))
