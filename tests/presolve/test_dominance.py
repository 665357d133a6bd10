from itertools import product

import numpy as np

from bpmkp.presolve.dominance import Dominance
from tests.problems import problem_of, random_problem, solutions


def respects(dominance, chosen):
    return dominance.propagate(chosen.astype(float), chosen.astype(float))


def test_some_optimum_respects_both_orders():
    for seed in range(600):
        problem = random_problem(seed, rule=seed % 8 == 0)
        rows, values = solutions(problem)
        items, knapsacks = Dominance.of_items(problem), Dominance.of_knapsacks(problem)
        assert len(rows) == 0 or any(
            respects(items, row >= 0) and respects(knapsacks, problem.counts(row) > 0)
            for row in rows[values == values.max()]
        )


def assert_closes_like_pairs(dominance, keys, rng):
    """In each row of keys, more is better."""
    size = len(keys)
    state = rng.choice(3, size, p=[0.15, 0.7, 0.15])
    lower, upper = (state == 2).astype(float), (state > 0).astype(float)
    expected_lower, expected_upper = lower.copy(), upper.copy()
    for a, b in product(range(size), repeat=2):
        if (keys[a] >= keys[b]).all() and (a < b or (keys[a] > keys[b]).any()):
            expected_lower[a] = max(expected_lower[a], lower[b])
            expected_upper[b] = min(expected_upper[b], upper[a])
    assert dominance.propagate(lower, upper) == (expected_lower <= expected_upper).all()
    assert (lower == expected_lower).all() and (upper == expected_upper).all()


def test_propagation_equals_the_pairwise_definition():
    rng = np.random.default_rng(0)
    for _ in range(200):
        profits, weights, capacities, costs, limits = rng.integers(5, size=(5, 8))
        problem = problem_of(profits, weights, capacities, costs=costs, cardinalities=limits)
        limits = np.minimum(limits, problem.most_that_fit)
        assert_closes_like_pairs(Dominance.of_items(problem), np.c_[profits, -weights], rng)
        keys = np.c_[capacities, -costs, limits]
        assert_closes_like_pairs(Dominance.of_knapsacks(problem), keys, rng)
