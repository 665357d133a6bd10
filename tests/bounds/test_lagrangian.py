from fractions import Fraction

import pytest

from bpmkp.bounds.lagrangian import lagrangian
from tests.problems import best_value, random_problem


def dual_value(problem, multiplier):
    items = zip(problem.profits.tolist(), problem.weights.tolist(), problem.required, strict=True)
    knapsacks = zip(problem.capacities.tolist(), problem.costs.tolist(), strict=True)
    gains = [p - multiplier * w if must else max(p - multiplier * w, 0) for p, w, must in items]
    return sum(gains) + sum(max(multiplier * c - f, 0) for c, f in knapsacks)


def test_the_value_is_the_least_over_all_multipliers_and_bounds_the_optimum():
    for problem in map(random_problem, range(500)):
        relaxation, optimum = lagrangian(problem), best_value(problem)
        if optimum is None:
            continue
        profits = [*problem.profits.tolist(), *problem.costs.tolist(), 0]
        weights = [*problem.weights.tolist(), *problem.capacities.tolist(), 1]
        kinks = [Fraction(p, w) for p, w in zip(profits, weights, strict=True) if p >= 0 and w]
        least = min(dual_value(problem, kink) for kink in kinks)
        assert relaxation.value == float(least)
        assert optimum <= relaxation.bound == least // 1
        price, noise = relaxation.multiplier, 1e-12 * max(map(abs, profits))
        theta, eta = problem.profits - price * problem.weights, price * problem.capacities
        assert relaxation.item_gains == pytest.approx(theta, abs=noise, rel=1e-6)
        assert relaxation.knapsack_gains == pytest.approx(eta - problem.costs, abs=noise, rel=1e-6)
