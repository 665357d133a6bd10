import numpy as np
import pytest

from bpmkp import Instance, InvalidSolution, verify

INSTANCE = Instance(
    profits=[0.1, 0.2, 5],
    weights=[0.1, 0.2, 0],
    capacities=[0.3, 0.3],
    costs=[0, 1],
    cardinalities=[2, 2],
    quantities=[3, 1, 1],
    required=[False, True, False],
    knapsack_names=["Van", "Cart"],
)


@pytest.mark.parametrize(
    ("knapsacks", "objective"),
    [([[0, 1], []], 0.3), ([[1], [2]], 4.2), (np.array([[0, 1], [0, 0]]), -0.5)],
)
def test_the_objective_is_exact_and_pays_for_used_knapsacks(knapsacks, objective):
    assert verify(INSTANCE, knapsacks) == objective


@pytest.mark.parametrize(
    ("knapsacks", "rule"),
    [
        ([[0, 0, 1], []], r"0 \('Van'\) holds a weight of 0.4, over its capacity of 0.3"),
        ([[1], [0, 0, 0]], "over its cardinality of 2"),
        ([[1], [1]], "packed 2 times, but its quantity is 1"),
        ([[0], []], "item 1 is required"),
        ([[1]], "lists 1 knapsacks"),
        *(([[1], [item]], "no item") for item in (3, -1, 0.5, True, "0", 10**30)),
        ([[1], 0], "must be a list"),
        (None, "no solution"),
    ],
)
def test_a_broken_rule_is_named(knapsacks, rule):
    with pytest.raises(InvalidSolution, match=rule):
        verify(INSTANCE, knapsacks)
