import numpy as np
import pytest

import bpmkp
from bpmkp.compat import solve_multiple_knapsack
from tests.textbook import EXAMPLE_6_2, EXAMPLE_6_3


def labels_of(instance, *arguments, **keywords):
    columns = instance.profits, instance.weights, instance.capacities
    return solve_multiple_knapsack(*map(list, columns), *arguments, **keywords)


def test_the_default_is_mthm_with_labels_from_one():
    labels = labels_of(EXAMPLE_6_3)
    assert (labels.tolist(), labels.dtype) == ([1, 1, 2, 2, 0, 1, 2, 2, 0], np.int64)


def test_labels_follow_the_order_of_the_capacities():
    assert solve_multiple_knapsack([5, 5, 1], [2, 9, 9], [9, 2]).tolist() == [2, 1, 0]


@pytest.mark.parametrize(("call_stack", "profit"), [(0, 320), (1, 345), (2, 350)])
def test_call_stack_counts_the_improvements(call_stack, profit):
    labels = labels_of(EXAMPLE_6_3, "mthm", {"call_stack": call_stack, "check_inputs": 0})
    assert EXAMPLE_6_3.profits[labels > 0].sum() == profit


@pytest.mark.parametrize(("backtracks", "profit"), [(-1, 452), (0, 451)])
def test_mtm_is_exact_unless_backtracks_are_limited(backtracks, profit):
    labels = labels_of(EXAMPLE_6_2, "MTM", {"max_backtracks": backtracks})
    assert EXAMPLE_6_2.profits[labels > 0].sum() == profit


@pytest.mark.parametrize("method", ["mtm", "mthm"])
def test_many_items_and_knapsacks_and_room_for_all_are_accepted(method):
    labels = solve_multiple_knapsack([1] * 3000, [1] * 3000, [200] * 20, method)
    assert labels.min() == 1
    assert np.bincount(labels).max() == 200


def test_only_verbose_writes_anything(capsys):
    labels_of(EXAMPLE_6_3)
    assert capsys.readouterr() == ("", "")
    labels_of(EXAMPLE_6_3, verbose=True)
    assert capsys.readouterr() == ("", "mthm: profit 350, loads 100, 150\n")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["simplex"], "unknown method 'simplex'"),
        (["mtm", {"max_backtracks": "ten"}], "max_backtracks must be a whole number"),
        (["mthm", [1]], "method_kwargs must be a dict"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(bpmkp.InputError, match=cause):
        labels_of(EXAMPLE_6_3, *arguments)
