import pytest

import bpmkp
from bpmkp.packing.everything import Packing
from bpmkp.packing.packers import COMPLETE
from tests.typed_problems import typed_search


def all_required(weights, capacities, **keys):
    instance = bpmkp.Instance(7, weights, capacities, required=True, **keys)
    return typed_search(instance).typed


@pytest.mark.parametrize(("free", "costs"), [(0, [7, 14, 21, 28]), (1, [7, 14, 21])])
def test_each_count_that_cannot_be_packed_raises_the_cost_by_one_knapsack(free, costs):
    """Four items of 6 weigh less than three knapsacks of 10 hold, but need one each."""
    search = all_required([6], [10, 7], quantities=[4], costs=[7, 0], counts=[None, free])
    packing, least_costs = Packing(search, COMPLETE), []
    for _ in costs:
        packing.run(100)
        least_costs.append(28 - search.bound)
    assert least_costs == costs and not search.closed
    packing.run(100)
    assert search.closed and search.value == 28 - costs[-1]


def test_items_that_do_not_fit_all_knapsacks_are_infeasible():
    search = all_required([6], [10], quantities=[4], costs=[7], counts=[3])
    search.tighten(28 - 21)
    Packing(search, COMPLETE).run(100)
    assert search.closed and search.solution is None


def test_it_leaves_a_choice_among_costs_to_the_tree():
    search = all_required([6], [10, 12], quantities=[4], costs=[7, 14], counts=[None, None])
    Packing(search, COMPLETE).run(100)
    assert search.bound == 28 and search.stats["packings"] == 0
