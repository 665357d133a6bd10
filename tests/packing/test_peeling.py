"""Setting aside the knapsacks that only their cardinality limits."""

from collections import Counter

import numpy as np

from bpmkp.packing.peeling import peeled
from bpmkp.search.deadline import Deadline
from tests.packing.problems import fits, planted
from tests.problems import problem_of


def test_what_is_left_fits_exactly_if_the_whole_does():
    seen = Counter()
    for seed in range(400):
        rng = np.random.default_rng(seed)
        weights, capacities = rng.integers(0, 10, 7), rng.integers(3, 24, 3)
        problem = problem_of(weights, weights, capacities, cardinalities=rng.integers(1, 6, 3))
        if part := peeled(problem, Deadline()):
            assert problem.holds(part.settled)
            seen[fits(problem), part.problem.num_items == 0 or fits(part.problem)] += 1
    assert set(seen) == {(True, True), (False, False)}


def test_a_roomy_knapsack_takes_the_heaviest_items_that_fit_it():
    problem = problem_of([1] * 5, [30, 9, 2, 8, 3], [34, 20], cardinalities=np.array([5, 2]))
    part = peeled(problem, Deadline())
    assert part.settled.tolist() == [-1, 1, -1, 1, -1]
    assert part.knapsacks.tolist() == [0]


def test_a_rule_may_refuse_the_heaviest_items_so_nothing_is_set_aside():
    problems = [planted(seed, counted=True, ruled=True) for seed in range(20)]
    assert not any(peeled(problem, Deadline()) for problem in problems)
