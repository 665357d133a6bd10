from itertools import product

import numpy as np
import pytest

from bpmkp.bounds import surrogate
from bpmkp.bounds.surrogate import pooled_optimum
from bpmkp.search.deadline import Deadline
from tests.problems import problem_of, random_problem


def enumerated(problem):
    n = problem.num_items
    rows = np.array(list(product((0, 1), repeat=n + problem.num_knapsacks)), dtype=np.int64)
    taken, opened = rows[:, :n], rows[:, n:]
    good = taken @ problem.weights <= opened @ problem.capacities
    good &= taken[:, problem.required].all(axis=1)
    return max((taken @ problem.profits - opened @ problem.costs)[good].tolist(), default=None)


def correlated(seed, n, m):
    rng = np.random.default_rng(seed)
    weights, capacities = rng.integers(1, 1001, n), rng.integers(1, 500 * n // m, m)
    costs = (capacities * rng.uniform(0.5, 1.5, m)).astype(np.int64)
    required = rng.random(n) < seed % 2 / 8
    return problem_of(weights + 20, weights, capacities, costs=costs, required=required)


@pytest.mark.parametrize("steps", [None, 1, 200])
@pytest.mark.parametrize("most_choices", [1, 100])
def test_the_pooled_choice_is_optimal_or_has_a_valid_bound(monkeypatch, steps, most_choices):
    monkeypatch.setattr(surrogate, "SHORT_TRY_STEPS", 0)
    monkeypatch.setattr(surrogate, "MOST_CHOICES", most_choices)
    for problem in [*map(random_problem, range(250)), *(correlated(s, 7, 4) for s in range(60))]:
        pooled, optimum = pooled_optimum(problem, Deadline(), steps), enumerated(problem)
        assert (pooled is None) == (optimum is None)
        if pooled is not None:
            items, knapsacks = pooled.items, pooled.knapsacks
            assert problem.weights[items].sum() <= problem.capacities[knapsacks].sum()
            assert problem.profits[items].sum() - problem.costs[knapsacks].sum() == pooled.value
            assert problem.required[items].sum() == problem.required.sum()
            assert set(np.flatnonzero(problem.costs == 0)) <= set(knapsacks)
            assert pooled.value <= optimum <= pooled.bound
            assert steps is not None or pooled.value == pooled.bound


def test_many_strongly_correlated_items_with_costs_take_few_steps():
    for seed in range(4):
        pooled = pooled_optimum(correlated(seed, 8000, 50), Deadline(), 2_000_000)
        assert pooled.value == pooled.bound
