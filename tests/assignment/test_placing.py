from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import bpmkp
from bpmkp.assignment.placing import PARAMETERS, Placing
from tests.typed_problems import random_keys, typed_optimum, typed_search


def closed_by_placing(instance, effort=1):
    search = typed_search(instance)
    placing, bounds = Placing(search), []
    while not search.closed:
        placing.run(effort)
        bounds.append(search.bound)
    assert min(bounds, default=search.value) >= search.value
    return search


@pytest.mark.parametrize("scale", [1, 10**13])
def test_it_agrees_with_brute_force_on_every_key(scale):
    for seed in range(90):
        search = closed_by_placing(random_keys(seed, scale))
        assert (None if search.solution is None else search.value) == typed_optimum(search.problem)


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_highs_on_generalized_assignment(seed):
    rng, m, n = np.random.default_rng(seed), 3, 15
    weights = rng.integers(1, 100, (m, n))
    costs, capacities = (
        111 - weights + rng.integers(-10, 11, (m, n)),
        weights.sum(1) * 8 // (10 * m),
    )
    rows = [
        LinearConstraint(np.tile(np.eye(n), m), 1, 1),
        LinearConstraint(np.kron(np.eye(m), np.ones(n)) * weights.ravel(), 0, capacities),
    ]
    best = milp(costs.ravel(), constraints=rows, integrality=1, bounds=Bounds(0, 1))
    search = closed_by_placing(bpmkp.Instance(-costs, weights, capacities, required=[True] * n))
    assert search.value == -round(best.fun)
    assert search.stats["nodes"] > 1


def test_equal_copies_and_equal_knapsacks_are_not_tried_in_every_order():
    instance = bpmkp.Instance(
        [0, 0], [1, 1], [2], quantities=[9, 9], counts=[9], required=[True] * 2, categories=[0, 1]
    )
    search = closed_by_placing(instance)
    assert search.solution is None
    assert search.stats["nodes"] < 200


def test_it_leaves_a_problem_with_too_many_copies_alone():
    search = typed_search(bpmkp.Instance([1], [1], [10**5], quantities=[10**4]))
    Placing(search).run(10)
    assert (search.value, search.bound) == (0, 10**4)


@pytest.mark.parametrize("steps", [0, 100, 400])
def test_it_stays_exact_when_the_steps_for_losses_run_out_among_equal_knapsacks(steps, monkeypatch):
    monkeypatch.setattr(
        "bpmkp.assignment.placing.PARAMETERS", replace(PARAMETERS, loss_steps=steps)
    )
    for seed in range(10):
        weights, more = np.random.default_rng(seed).integers(20, 100, (2, 14))
        instance = bpmkp.Instance(weights + more, weights, [weights.sum() // 5], counts=[3])
        assert closed_by_placing(instance).value == bpmkp.solve(instance, method="mtm").objective
