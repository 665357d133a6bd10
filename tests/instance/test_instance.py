import math
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from bpmkp import InputError, Instance
from bpmkp.common.limits import MAX_COPIES, MAX_KNAPSACKS
from bpmkp.instance.instance import useful_copies

VALID = {"profits": [1, 2], "weights": [3, 4], "capacities": [5]}


@pytest.mark.parametrize(
    "column",
    [
        (3, 4),
        range(3, 5),
        [Decimal(3), 4.0],
        np.array([3, 4], dtype=np.float32),
        pd.Series([3, 4], index=[7, 0]),
        pd.Series([3, 4], dtype="Int64"),
        pd.Series([3, 4], dtype=object),
    ],
)
def test_lists_arrays_and_series_go_in_as_they_are(column):
    instance = Instance(column, column, column, column, column, column, item_names=column)
    for values in (instance.weights, instance.costs, instance.cardinalities, instance.quantities):
        assert values.tolist() == [3, 4] and values.dtype == np.int64


def test_a_gap_in_a_series_of_cardinalities_is_no_limit():
    with_none = Instance([], [], [1, 1], cardinalities=[2, None]).cardinalities.tolist()
    for dtype in (None, "Int64", object):
        series = pd.Series([2, None], dtype=dtype)
        assert Instance([], [], [1, 1], cardinalities=series).cardinalities.tolist() == with_none


def test_the_instance_neither_shares_nor_freezes_the_callers_array():
    weights = np.array([3, 4])
    instance = Instance([1, 2], weights, [5])
    weights[0] = 9
    assert instance.weights[0] == 3
    with pytest.raises(ValueError, match="read-only"):
        instance.weights[0] = 9


def test_a_huge_quantity_means_plenty():
    assert useful_copies(Instance([1], [2], [10], quantities=[10**15])).tolist() == [6]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"profits": [1]}, "profits has 1 entries but weights has 2"),
        ({"costs": [1, 2]}, "costs has 2 entries but capacities has 1"),
        ({"weights": [3, -0.5]}, r"weights\[1\] is -0.5"),
        ({"weights": pd.Series([3, None])}, r"weights\[1\] is nan"),
        ({"weights": [2**52, 2**52 + 1]}, r"more than 2\^53"),
        ({"weights": [[3, 4], [5, 6]]}, "weights has 2 rows but capacities has 1"),
        ({"weights": np.ones((2, 1))}, "flat list"),
        ({"weights": [[3, -4]]}, r"weights\[0\]\[1\] is -4"),
        ({"counts": [1.5]}, r"counts\[0\] is 1.5"),
        ({"spacing": -1}, "spacing is -1"),
        ({"resources": [1]}, "must map each name"),
        ({"resources": {"v": {"weights": [1], "capacities": [2]}}}, r"\['v'\].weights has 1"),
        ({"resources": {"v": {"weights": 1, "capacity": [2]}}}, "did you mean 'capacities'"),
        ({"allowed": [[1], None]}, r"allowed\[0\] holds 1, which is no knapsack"),
        ({"allowed": [None]}, "allowed has 1 entries"),
        ({"conflicts": [0, 1]}, r"conflicts\[0\] is 0; give a list"),
        ({"together": [[0, True]]}, r"together\[0\] holds True"),
        ({"categories": [[1], 2]}, r"categories\[0\] is \[1\]"),
        ({"capacities": 5}, "must be a list"),
        ({"cardinalities": [1.5]}, "whole number"),
        ({"required": ["no", "yes"]}, "true or false"),
        ({"capacities": np.ones(MAX_KNAPSACKS + 1)}, "knapsacks; the limit"),
        ({"weights": [0, 0], "quantities": [MAX_COPIES, 1]}, "copies of items; the limit"),
    ],
)
def test_bad_data_are_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        Instance(**VALID | change)


def test_a_list_may_write_a_position_with_a_point():
    instance = Instance([1, 1], [1, 1], [2], allowed=[[0.0], None], together=np.array([[0.0, 1]]))
    assert (instance.allowed, instance.together) == (((0,), None), ((0, 1),))
    for bad in (0.5, 2.0, -1.0, math.nan, math.inf, Decimal("NaN"), True):
        with pytest.raises(InputError, match="which is no item"):
            Instance([1, 1], [1, 1], [2], conflicts=[[0, bad]])
