"""The listed form's totals and its judgement of an assignment, which kernels compute."""

import math

import numpy as np
import pytest

from bpmkp.kernels.common.passes import count_places
from bpmkp.search.seeds import Seeds
from tests.problems import problem_of, random_problem, solutions


def test_the_totals_are_those_of_the_columns():
    for problem in map(random_problem, range(200)):
        profits, weights, capacities, costs = (
            getattr(problem, name).tolist()
            for name in ("profits", "weights", "capacities", "costs")
        )
        huge, required = 2**63 - 1, problem.weights[problem.required].tolist()
        smallest = min(capacities, default=huge)
        assert problem.totals._asdict() == {
            "least_profit": min(profits, default=huge),
            "gains": sum(each for each in profits if each > 0),
            "losses": sum(each for each in profits if each < 0),
            "value_divisor": math.gcd(*profits, *costs),
            "lightest": min(weights, default=huge),
            "heaviest": max(weights, default=-1),
            "weight": sum(weights),
            "weight_divisor": math.gcd(*weights),
            "portable_weight": sum(
                w for p, w in zip(profits, weights, strict=True) if p > 0 and w <= smallest
            ),
            "num_required": len(required),
            "required_weight": sum(required),
            "smallest_capacity": smallest,
            "largest_capacity": max(capacities, default=-1),
            "capacity": sum(capacities),
            "cost": sum(costs),
            "least_cardinality": min(problem.cardinalities.tolist(), default=huge),
        }
        limits = problem.capacities, problem.cardinalities
        assert count_places(np.sort(problem.weights), *limits) == problem.most_items.sum()


def test_an_assignment_is_judged_as_brute_force_judges_it():
    verdicts = set()
    for seed in range(100):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        rows, values = solutions(problem)
        worth = dict(zip(map(tuple, rows.tolist()), values.tolist(), strict=True))
        for homes in rng.integers(-1, problem.num_knapsacks, (20, problem.num_items)):
            value = problem.value(homes) if problem.is_solution(homes) else None
            assert value == worth.get(tuple(homes.tolist()))
            verdicts.add(value is None)
    assert verdicts == {False, True}


def test_an_assignment_may_have_narrow_integers():
    problem = problem_of([3, 4], [1, 1], [1])
    assert problem.value(np.array([-1, 0], dtype=np.int8)) == 4


@pytest.mark.parametrize("homes", [[0], [0, 0, 0], [0, 1], [-2, 0]])
def test_an_assignment_of_other_items_or_knapsacks_is_refused(homes):
    problem = problem_of([3, 4], [1, 1], [1])
    for judge in problem.value, problem.holds:
        with pytest.raises(ValueError, match="an assignment"):
            judge(np.array(homes))


def test_seeds_differ_by_draw_and_by_stream_but_repeat_with_the_solve():
    def drawn(*given):
        seeds = Seeds(*given)
        return [seeds.draw() for _ in range(3)]

    assert len({*drawn(0), *drawn(1), *drawn(0, 7)}) == 9
    assert drawn(5) == drawn(5)
