"""Every reason is true, and the simple ones are found."""

import pytest

from bpmkp import Instance
from bpmkp.instance.packed import as_packed
from bpmkp.instance.reasons.infeasible import is_cured_by_more_knapsacks, simple_reason
from bpmkp.instance.reasons.nowhere import why_nowhere
from tests.brute_force import BruteForce
from tests.random_cases import NEW_KEYS, mixed

PLUGINS = ("allows", "best_pattern", "penalty", "cuts")


def volume(weights, capacities):
    return {"resources": {"volume": {"weights": weights, "capacities": capacities}}}


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"counts": [0, 0]}, "there is no knapsack"),
        ({"weights": [9.5, 1]}, "no knapsack has room for its weight"),
        ({"weights": [[10, 1], [6, 1]]}, "no knapsack has room for its weight"),
        (volume([4, 1], [3, 3]), "no knapsack has room for its volume"),
        (volume([4, 1], [3, None]), "within all limits at once"),
        ({"cardinalities": [0, 0]}, "no knapsack may hold any item"),
        ({"allowed": [[], None]}, "it is allowed in no knapsack"),
        ({"allowed": [[1], None], "counts": [1, 0]}, "none of the knapsacks that it is allowed in"),
        ({"allowed": [[1], None]}, "no knapsack that it is allowed in has room for its weight"),
        ({"together": [[0, 1]], "allowed": [None, []]}, "stay with an item that can go nowhere"),
        ({"together": [[0, 1]], "conflicts": [[0, 1]]}, "also in conflict"),
        ({"together": [[0, 1]], "categories": ["a", "b"]}, "another category"),
        ({"together": [[0, 1]], "allowed": [[0], [1]]}, "no knapsack allows all"),
        ({"together": [[0, 1]], "spacing": 2.5}, "no knapsack can take all"),
        ({"together": [[0]], "quantities": [2, 1]}, "no knapsack can take all"),
    ],
)
def test_an_item_that_can_go_nowhere_has_its_reason(keys, reason):
    instance = Instance(**{"profits": 1, "weights": [6, 1], "capacities": [9, 5]} | keys)
    assert reason in why_nowhere(instance)[0]
    assert reason in simple_reason(as_packed(instance))


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"weights": [9, 9, 0.5]}, "the required items weigh 18.5, but all knapsacks hold 18"),
        ({"weights": [6, 6, 5], "spacing": 2}, "weigh 19 with the spacing, but all"),
        ({"quantities": 9, "counts": [2, 0]}, "weigh 27, but all knapsacks hold 18"),
        (volume([2, 2, 1], [2, 2]), "have a volume of 5, but all knapsacks hold 4"),
        ({"cardinalities": 1}, "3 items are required, but all knapsacks take 2"),
        ({"weights": [6, 7, 5]}, "of 5 or more, but all knapsacks have room for only 2"),
        ({"weights": [5, 5, 1], "allowed": [[1], [1], None]}, "into knapsack 1 weigh 10"),
        ({"weights": [6, 4, 1], "capacities": [9, 3]}, "too large for a capacity of 3 weigh 10"),
        ({"conflicts": [[0, 1, 2]]}, "with each other (0, 1, 2), but they have only 2"),
        ({"conflicts": [[0, 0]], "quantities": 3}, "3 required items are in conflict"),
        ({"conflicts": [[0, 1]], "allowed": [[0], [0], None]}, "but they have only one knapsack"),
        ({"categories": ["a", "b", "c"]}, "need 3 knapsacks to keep their 3 categories apart"),
        ({"categories": ["a", "a", "b"], "weights": [5, 5, 1]}, "need 3 knapsacks to keep their 2"),
    ],
)  # fmt: skip
def test_a_simple_reason_for_infeasibility_is_found(keys, reason):
    instance = as_packed(
        Instance(**{"profits": 1, "weights": [1, 1, 1], "capacities": [9, 9]} | keys)
    )
    assert reason in simple_reason(instance)
    assert is_cured_by_more_knapsacks(instance)


@pytest.mark.parametrize("key", NEW_KEYS)
def test_the_reasons_agree_with_brute_force(key):
    explained = 0
    for seed in range(25):
        case = mixed(seed, key, "required", without=PLUGINS)
        search, instance = case.brute_force, case.instance
        there = [loads for type_, loads in enumerate(search.loads) if search.count(type_)]
        placed = {item for loads in there for load in loads for item in search.items if load[item]}
        assert set(why_nowhere(instance)) == set(instance.quantities.nonzero()[0]) - placed, case
        if simple_reason(instance):
            explained += 1
            assert search.optimum() is None, case
            unlimited = BruteForce(case.keys | {"counts": [None] * instance.num_knapsacks})
            assert is_cured_by_more_knapsacks(instance) == (unlimited.optimum() is not None), case
    assert explained
