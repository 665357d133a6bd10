import bpmkp
from bpmkp.heuristics.extended_pisinger import ExtendedPisinger


def test_forward_adds_the_best_later_item_that_fits():
    instance = bpmkp.Instance([20, 14, 2, 3], [6, 7, 2, 4], [10])
    assert ExtendedPisinger().find(instance) == [[0, 3]]


def test_backward_gives_up_the_cheapest_item_that_makes_room():
    instance = bpmkp.Instance([9, 6, 3, 12], [3, 2, 1, 6], [10])
    assert ExtendedPisinger().find(instance) == [[0, 2, 3]]


def test_knapsacks_open_by_capacity_per_cost_and_only_if_they_pay():
    instance = bpmkp.Instance([10, 4], [5, 5], [5, 5], costs=[6, 2])
    assert ExtendedPisinger().find(instance) == [[], [0]]
