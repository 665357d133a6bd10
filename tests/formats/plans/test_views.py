import pickle
import sys
from dataclasses import replace
from io import BytesIO

import pytest

from bpmkp import InputError, Instance, Status
from tests.formats.plans.results import FLEET, FLEET_PLAN, result_of

RESULT = result_of(FLEET, *FLEET_PLAN)
NO_PLAN = replace(RESULT, status=Status.UNKNOWN, objective=None, knapsacks=None, types=None)
COLUMNS = ["knapsack", "knapsack name", "type", "item", "item name", "copies"]


def test_a_pandas_frame_has_the_plan_with_numbers_as_numbers():
    frame = pickle.loads(pickle.dumps(RESULT)).to_frame()
    assert list(frame) == [*COLUMNS, "weight", "profit", "volume"]
    assert frame.iloc[3].tolist() == [1, "Van", 1, 2, "=Bolts", 1, 100, 20, 0.5]
    assert frame.groupby("knapsack")["weight"].sum().tolist() == RESULT.loads
    assert frame.loc[frame["knapsack"].isna(), "item name"].tolist() == ["Balloon"]


def test_polars_is_used_on_request_or_where_there_is_no_pandas(monkeypatch):
    asked = RESULT.to_frame("polars")
    assert asked.rows()[-1] == (None, None, None, 3, "Balloon", 1, 10, 5, 99.0)
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert RESULT.to_frame().equals(asked)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_no_resource_takes_the_place_of_another_column(library):
    resources = {name: {"weights": [n], "capacities": [9]} for n, name in enumerate(COLUMNS[3:])}
    resources["weight"] = {"weights": [7], "capacities": [9]}
    frame = result_of(Instance([1], [5], [9], resources=resources), [[0]]).to_frame(library)
    assert [frame[name][0] for name in ("copies", "input copies", "weight", "input weight")] == [
        1, 2, 5, 7,
    ]  # fmt: skip
    assert result_of(Instance([], [], []), []).to_frame(library).shape == (0, 7)


def test_a_figure_is_saved_on_request_and_shows_itself_in_a_notebook(tmp_path):
    instance = Instance([1], [1], [1], knapsack_names=["$5 and $6_^"])
    figure = result_of(instance, [[0]]).plot(tmp_path / "plan.svg")
    assert "$5 and $6_^" in (tmp_path / "plan.svg").read_text()
    assert figure._repr_png_().startswith(b"\x89PNG")
    figure.savefig(BytesIO())  # the name is no formula under the user's own settings either


def test_a_notebook_gets_the_verdict_and_the_first_bars():
    instance = Instance(1, [1] * 20, [1] * 20, item_names=["<i>"] * 20)
    html = result_of(instance, [[n] for n in range(20)])._repr_html_()
    assert "optimal: value 20" in html and "8 more knapsacks" in html and "<i>" not in html
    assert "unknown: no plan was found" in NO_PLAN._repr_html_()


@pytest.mark.parametrize(
    ("call", "missing", "message"),
    [
        (NO_PLAN.to_frame, (), "no plan to show, since the status is unknown"),
        (NO_PLAN.plot, (), "no plan to show"),
        (lambda: RESULT.to_frame("panda"), (), "did you mean 'pandas'"),
        (lambda: RESULT.plot("plan.gif"), (), "must end in one of .png, .svg"),
        (lambda: RESULT.plot(3), (), "must be text or a Path"),
        (RESULT.to_frame, ("pandas", "polars"), "needs pandas or polars"),
        (RESULT.plot, ("matplotlib",), "needs matplotlib"),
    ],
)
def test_a_view_that_cannot_be_given_says_why(monkeypatch, call, missing, message):
    for package in missing:
        monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=message):
        call()
