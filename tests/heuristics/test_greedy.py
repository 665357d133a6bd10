from fractions import Fraction

import numpy as np

from bpmkp.heuristics.greedy import Greedy
from bpmkp.primal.top_up import top_up
from bpmkp.search.deadline import Deadline
from tests.problems import problem_of, random_problem, search_of


def by_plain_scans(problem):
    profits, weights = problem.profits.tolist(), problem.weights.tolist()
    required = sorted(np.flatnonzero(problem.required), key=lambda j: -weights[j])
    optional = np.flatnonzero(~problem.required & (problem.profits > 0))
    order = required + sorted(optional, key=lambda j: Fraction(weights[j], profits[j]))
    assignment = np.full(problem.num_items, -1)
    for i in np.argsort(problem.capacities, kind="stable"):
        taken = []
        for j in order:
            fits = problem.weights[[*taken, j]].sum() <= problem.capacities[i]
            if assignment[j] < 0 and fits and len(taken) < problem.cardinalities[i]:
                taken.append(j)
        if problem.required[taken].any() or problem.profits[taken].sum() > problem.costs[i]:
            assignment[taken] = i
    return assignment


def test_greedy_equals_a_plain_scan_for_each_knapsack():
    rng = np.random.default_rng(0)
    larger = [
        problem_of(*rng.integers(99, size=(2, n)), rng.integers(300, size=9)) for n in (64, 99)
    ]
    for problem in [*map(random_problem, range(400)), *larger]:
        assert Greedy().assign(search_of(problem)).tolist() == by_plain_scans(problem).tolist()


def test_topping_up_keeps_the_start_and_pays_no_cost_twice():
    problem = problem_of([9, 1, 1], [5, 3, 3], [8, 8], costs=np.array([4, 4]))
    assert top_up(problem, np.array([1, -1, -1]), Deadline()).tolist() == [1, 1, -1]
