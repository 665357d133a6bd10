"""`pack` leaves its free room in one knapsack, as far as the rules allow."""

import numpy as np
import pytest

import bpmkp
from bpmkp.instance.plan import Plan
from bpmkp.planning.passes import gathered
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline


def loads_after_gathering(plan, rule=None, **keys):
    """The weight of each distinct load, and how often it is used."""
    problem = Scaling.of(bpmkp.Instance(profits=0, required=True, costs=1, **keys), rule).typed
    before = Plan.of(plan)
    after = gathered(problem, before, Deadline())
    assert problem.is_solution(before) and problem.is_solution(after)
    assert problem.value(after) >= problem.value(before)
    return sorted((int(np.array(keys["weights"])[each.items].sum()), each.times) for each in after)


class Apart(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return not {0, 2} <= set(items)


class DearTogether(bpmkp.Pricer):
    def penalty(self, knapsack, items):
        return int({0, 2} <= set(items))


@pytest.mark.parametrize(
    ("keys", "lightest"),
    [
        ({}, 7),
        ({"conflicts": [[0, 2]]}, 8),
        ({"rule": Apart()}, 8),
        ({"rule": DearTogether()}, 8),
        ({"allowed": [[0], None, [1], None]}, 8),
        ({"resources": {"volume": {"weights": [2, 0, 2, 0], "capacities": 3}}}, 8),
        ({"categories": ["a", "a", "b", "b"]}, 9),
        ({"spacing": 1}, 8),
    ],
)
def test_the_free_room_is_gathered_within_every_rule(keys, lightest):
    plan = [(0, [0, 1], 1), (1, [2, 3], 1)]
    loads = loads_after_gathering(plan, weights=[6, 3, 5, 4], capacities=[11, 11], **keys)
    assert loads[0] == (lightest, 1)


def test_a_trade_may_empty_a_knapsack_of_a_plan_with_large_quantities():
    keys = {"weights": [3, 2], "quantities": [10**6, 10**6], "capacities": [8], "counts": [None]}
    loads = loads_after_gathering(
        [(0, [0, 0, 1], 500_000), (0, [1, 1, 1, 1], 124_999), (0, [1, 1], 2)], **keys
    )
    assert loads == [(8, 1), (8, 124_999), (8, 500_000)]


def test_many_small_copies_move_in_few_trades():
    keys = {"weights": [1], "quantities": [150_000], "capacities": [100_000], "counts": [2]}
    assert loads_after_gathering([(0, [0] * 75_000, 2)], **keys) == [(50_000, 1), (100_000, 1)]


def test_trades_that_do_not_lengthen_the_longest_offcut_are_undone():
    plan = [(0, [0], 1), (0, [1, 2], 2)]
    keys = {"weights": [6, 5, 4], "quantities": [1, 2, 2], "capacities": [11], "counts": [3]}
    assert loads_after_gathering(plan, categories=["a", "b", "b"], **keys) == [(6, 1), (9, 2)]


def test_pack_gathers_the_room_of_a_plan_that_it_starts_from():
    instance = bpmkp.Instance(0, [6, 3, 5, 4], [11, 11])
    result = bpmkp.pack(instance, start=[[0, 1], [2, 3]])
    assert (result.status, result.cost, sorted(result.loads)) == ("optimal", 2, [7, 11])


def test_weights_that_were_rounded_are_not_traded_into_an_overload():
    instance = bpmkp.Instance(0, [2 / 3, 0.2, 1 / 3 + 1e-15, 0.5], [1, 1])
    with pytest.warns(bpmkp.RoundingWarning):
        result = bpmkp.pack(instance, start=[[0, 1], [2, 3]])
    assert sorted(result.knapsacks) == [[0, 1], [2, 3]]
