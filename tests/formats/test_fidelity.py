"""Numbers and text come in and go out as the user has them."""

import csv
import pickle
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import bpmkp
from bpmkp.cli import main
from tests.formats.workbooks.sheets import WORKBOOKS


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_frame_as_a_matrix_has_a_row_for_each_knapsack(make):
    instance = bpmkp.Instance(make({"a": [1, 3], "b": [2, 4]}), [1, 1], [5, 5])
    assert instance.profits.tolist() == [[1, 2], [3, 4]]


def test_short_floats_lose_their_noise():
    series = pd.Series([0.1], dtype="float32[pyarrow]")
    assert bpmkp.Instance(1, series, [1]).weights.tolist() == [0.1]
    for frame in (
        pd.DataFrame({"weight": series}),
        pa.table({"weight": pa.array([0.1], pa.float32())}),
    ):
        assert bpmkp.read(frame, capacities=[1], pack=True).weights.tolist() == [0.1]


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, pa.Table.from_pandas])
def test_durations_keep_their_nanoseconds(convert):
    frame = convert(pd.DataFrame({"Duration (s)": pd.to_timedelta([1_000_000_250], unit="ns")}))
    assert bpmkp.read(frame, capacities=[9], pack=True).weights.tolist() == [1.00000025]


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_the_frame_of_a_plan_has_the_users_other_columns(library):
    others = {"Town": ["Ulm"], "Zip": ["01234"], "Order no.": [17], "Note": [True]}
    frame = pd.DataFrame({"Name": ["A"], "Weight": [1], "Value": [2], **others})
    plan = bpmkp.pack(bpmkp.read(frame, capacities=[5])).to_frame(library)
    assert {title: list(plan[title]) for title in others} == others


def test_an_instance_from_a_workbook_with_units_can_be_pickled(tmp_path):
    path = WORKBOOKS["xlsx"](tmp_path, [["Length", "Value", "Note"], [1, 1, (5, "kg")]])
    instance = pickle.loads(pickle.dumps(bpmkp.read(path, capacities=[5])))
    assert list(bpmkp.solve(instance).to_frame()["Note"]) == [5]


def round_trip(name, plan):
    with open("items.csv", "w", newline="") as file:
        csv.writer(file).writerows([["Name", "Weight", "Value"], [name, 1, 1]])
    assert main(["solve", "items.csv", "--capacities", "5", "--output", plan]) == 0
    assert main(["verify", "items.csv", plan, "--capacities", "5"]) == 0


@pytest.mark.parametrize("plan", ["plan.csv", "plan.tsv"])
@pytest.mark.parametrize("name", ["a;=1+1;b", 'a; "@x', "a\t+1+1", "a\n=1", "=1;-1+1"])
def test_no_part_of_a_name_becomes_a_formula_under_another_delimiter(
    tmp_path, monkeypatch, plan, name
):
    monkeypatch.chdir(tmp_path)
    round_trip(name, plan)
    for delimiter in ",;\t":
        rows = csv.reader(Path(plan).read_text("utf-8-sig").splitlines(), delimiter=delimiter)
        assert not any(cell.lstrip(' "').startswith(tuple("=+-@")) for row in rows for cell in row)


@pytest.mark.parametrize("name", ["n" * 40_000, "_x0041_" * 4000], ids=["long", "escaped"])
def test_a_workbook_with_a_name_too_long_for_a_cell_is_verified(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    round_trip(name, "plan.xlsx")


def test_a_plan_may_call_the_items_by_a_column_that_tells_fewer_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("items.csv").write_text("Job,Part,Weight,Value\nGate,Rail,1,1\nGate,Post,1,1\n")
    Path("plan.csv").write_text("knapsack,item,item name\n0,0,Gate\n0,1,Gate\n")
    assert main(["verify", "items.csv", "plan.csv", "--capacities", "5"]) == 0
