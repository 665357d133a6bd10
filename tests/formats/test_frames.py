from datetime import timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from bpmkp import InputError, read
from tests.formats.files import fields

pytestmark = pytest.mark.filterwarnings("error")

ITEMS = {
    "Job": ["A", "B"],
    "Weight (t)": [0.1, 1.125],
    "Duration": [timedelta(minutes=90), timedelta(hours=26)],
    "Value": [Decimal("0.10"), Decimal("7.00")],
    "Pcs": [2, None],
    "Must ship": [True, None],
    "Home": [["Van"], None],
}
TRUCKS = {"Truck": ["Van", "Lorry"], "Payload (kg)": [900, 5000], "Hours": [8, None]}


@pytest.mark.parametrize(
    "frame",
    [pd.DataFrame, lambda data: pd.DataFrame(data).convert_dtypes(), pl.DataFrame, pl.LazyFrame],
)
def test_frames_are_read_by_the_rules_of_files(frame):
    assert fields(read(frame(ITEMS), knapsacks=frame(TRUCKS), allowed="Home")) == {
        "profits": [0.1, 7],
        "weights": [0.1, 1.125],
        "capacities": [0.9, 5],
        "quantities": [2, 1],
        "required": [True, False],
        "item_names": ["A", "B"],
        "knapsack_names": ["Van", "Lorry"],
        "resources": {"time": {"weights": [90, 1560], "capacities": [480, None]}},
        "allowed": [[0], None],
    }


def test_a_frame_gives_what_its_file_gives():
    name = "examples/parcels.csv"
    expected = fields(read(name, knapsacks="examples/trucks.csv"))
    assert fields(read(pd.read_csv(name), knapsacks=pl.read_csv("examples/trucks.csv"))) == expected


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_single_precision_reads_as_it_prints(frame):
    items = frame({"weight": np.array([0.1], np.float32), "profit": [1]})
    assert read(items, capacities=[1]).weights.tolist() == [0.1]


def test_an_index_names_the_items_if_it_holds_text():
    items = pd.DataFrame({"weight": [1, 2], "profit": [1, 2]})
    assert read(items[::-1], capacities=[1]).item_names is None
    assert read(items.set_axis(["a", "b"]), capacities=[1]).item_names == ("a", "b")


def test_a_missing_weight_is_refused_by_its_position():
    with pytest.raises(InputError, match="the frame of items, row 1, column 'weight': is empty"):
        read(pd.DataFrame({"weight": [1, np.nan], "profit": [1, 2]}), capacities=[1])
    with pytest.raises(InputError, match="there is no column 'weight'"):
        read(pd.DataFrame(), capacities=[1])
