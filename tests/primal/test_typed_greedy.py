import numpy as np
import pytest

import bpmkp
from bpmkp.primal.greedy import greedy_plan
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from tests.typed_problems import random_keys


def planned(*data, **keys):
    problem = Scaling.of(bpmkp.Instance(*data, **keys)).typed
    return problem, greedy_plan(problem, Deadline())


def test_the_plan_keeps_every_key():
    complete = 0
    for seed in range(300):
        problem = Scaling.of(random_keys(seed)).typed
        plan = greedy_plan(problem, Deadline(), balanced=seed % 2 == 1)
        assert problem.holds(plan), seed
        complete += problem.is_solution(plan) and len(plan) > 0
    assert complete > 150


def test_large_quantities_make_no_larger_plan():
    keys = {"quantities": [1_000_000] * 3, "required": [True] * 3, "counts": [None], "costs": [1]}
    problem, plan = planned([0, 0, 0], [5, 3, 2], [10], **keys)
    assert problem.is_solution(plan) and len(plan) == 5
    assert plan.times.sum() == 500_000 + 333_333 + 1 + 200_000  # of 5s, of 3s, mixed, of 2s


def test_each_load_takes_the_type_that_is_cheapest_for_it():
    keys = {"required": [True] * 3, "counts": [None, None], "costs": [9, 5]}
    problem, plan = planned([0, 0, 0], [6, 4, 3], [10, 4], **keys)
    assert problem.value(plan) == -14


def test_a_knapsack_that_does_not_pay_stays_empty():
    _, plan = planned([5, 5], [1, 1], [1, 2], costs=[6, 11], categories=["a", "a"])
    assert len(plan) == 0


def test_an_item_with_one_place_gets_it():
    problem, plan = planned([1, 1], [5, 4], [5, 6], required=[True] * 2, allowed=[None, [0]])
    assert problem.is_solution(plan)


def test_under_matrices_each_item_tries_its_best_knapsack_first():
    problem, plan = planned([[1, 9], [9, 1]], [1, 1], [2, 2])
    assert problem.value(plan) == 18


def test_room_comes_before_profit_when_required_items_would_be_left_out():
    profits, weights = [[90, 0], [0, 90]], [[4, 1], [1, 9]]
    problem, plan = planned(profits, weights, [4, 1], required=[True] * 2)
    assert problem.is_solution(plan)


@pytest.mark.parametrize("keys", [{"conflicts": [[0, 1]]}, {"categories": ["a", "b", None]}])
def test_the_method_takes_the_new_keys(keys):
    result = bpmkp.solve(bpmkp.Instance([9, 8, 1], [1, 1, 1], [3], **keys), method="greedy")
    assert result.objective == 10 and np.array_equal(result.knapsacks, [[0, 2]])


def test_a_knapsack_takes_the_category_that_fills_it_best():
    problem, plan = planned([5, 4, 4, 4], [1, 1, 1, 1], [3], categories=["a", "b", "b", "b"])
    assert problem.value(plan) == 12


def test_it_drops_the_least_profitable_item_of_a_cut():
    class NotBoth(bpmkp.Conshdlr):
        def cuts(self, taken):
            return [bpmkp.Cut({0: 1, 1: 1}, 1)] if taken[0] and taken[1] else []

    instance = bpmkp.Instance([9, 8, 1], [1, 1, 1], [2])
    assert bpmkp.solve(instance, method="greedy", constraints=[NotBoth()]).objective == 10


def test_a_balanced_load_uses_up_both_resources():
    volume = {"volume": {"weights": [1, 4], "capacities": [20]}}
    keys = {"quantities": [400, 400], "required": [True] * 2, "counts": [None], "costs": [1]}
    problem, plain = planned([0, 0], [4, 1], [20], resources=volume, **keys)
    balanced = greedy_plan(problem, Deadline(), balanced=True)
    assert problem.is_solution(balanced) and problem.value(plain) < problem.value(balanced) == -100


def test_each_of_many_small_categories_is_filled_in_few_steps():
    weights = np.tile([60, 30, 50], 3000)
    keys = {"counts": [None], "required": True, "categories": np.arange(9000) // 3}
    problem, deadline = Scaling.of(bpmkp.Instance(0, weights, [100], 1, **keys)).typed, Deadline()
    plan = greedy_plan(problem, deadline)
    assert problem.holds(plan)
    assert problem.value(plan) == -6000
    assert deadline.effort < 30
