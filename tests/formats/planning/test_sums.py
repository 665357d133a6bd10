"""The columns of minimums, and the flags that count labels and items."""

from pathlib import Path

import pytest

import bpmkp
from bpmkp.cli import main

ORDERS = "Order,Weight (kg),Value,Customer|A,400,100,X|B,400,100,x|C,400,90,Y"
JOBS = "Job,Duration (h),Value,Family,Setup (min)|A,2,9,F,20|B,1,9,F,|C,1,9,G,30"


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(items, knapsacks=None, **choices):
        Path("i.csv").write_text(items.replace("|", "\n"), "utf-8")
        if knapsacks:
            Path("k.csv").write_text(knapsacks.replace("|", "\n"), "utf-8")
        given = {"knapsacks": "k.csv"} if knapsacks else {"capacities": "1000"}
        return bpmkp.read("i.csv", **given | {"strict": True} | choices)

    return run


@pytest.mark.parametrize(
    ("header", "cell", "least"),
    [
        ("Min load (t)", "2.5", 2500),
        ("Minimum weight", "2.5", 2500),
        ("Min fill (%)", "80", 2400),
        ("Mindestlast (kg)", "900", 900),
    ],
)
def test_a_minimum_load_needs_no_flag(tables, header, cell, least):
    instance = tables(ORDERS, f"Truck,Payload (t),{header}|T,3,{cell}|U,3,")
    assert instance.min_loads == (least, None)


def test_a_minimum_goes_to_the_resource_that_it_names(tables):
    instance = tables("Group,Weight,Seats,Value|A,4,2,1", "Bus,Payload,Seats,Min seats|T,9,8,5")
    assert instance.resources["seats"]["min_loads"].tolist() == [5]
    assert not any(instance.min_loads)


def test_a_minimum_length_is_not_taken_for_a_minimum_load(tables):
    with pytest.raises(bpmkp.InputError, match="call it 'Min load'"):
        tables("Part,Length,Value|A,4,1", "Stock,Length,Min length|Bar,9,2")


def test_a_range_of_quantities_may_have_gaps(tables):
    instance = tables("Part,Length,Value,Min qty,Max qty|A,4,1,2,5|B,4,1,,5|C,4,1,3,")
    assert (instance.min_quantities, instance.quantities.tolist()) == ((2, 0, 3), [5, 5, 3])


def test_a_set_up_from_a_column_may_make_the_unit_finer(tables):
    instance = tables(JOBS, "Machine,Capacity (h)|M,4", setup_weight="Family=Setup (min)")
    assert instance.weights.tolist() == [120, 60, 60]
    assert instance.capacities.tolist() == [240]
    assert instance.classes["Family"]["setup_weights"] == {"F": 20, "G": 30}


def test_each_label_of_a_cell_has_its_set_up(tables):
    instance = tables("Job,Weight,Value,Tools|A,1,9,p;q|B,1,9,q;r|C,1,9,p", setup_cost="Tools=2")
    assert bpmkp.solve(instance).objective == 27 - 3 * 2


def test_flags_on_one_column_make_one_grouping(tables):
    instance = tables(ORDERS, max_distinct="Customer=1", setup_cost="Customer=5")
    assert instance.classes == {
        "Customer": {"labels": ["X", "X", "Y"], "limits": [1], "setup_costs": {"X": 5, "Y": 5}}
    }


def test_every_copy_needs_just_one_copy_of_what_it_requires(tables):
    items = "Name,Weight,Value,Qty,Needs|base,1,-1,2,|shop,1,5,3,Base"
    assert bpmkp.solve(tables(items, requires="Needs")).objective == 14


def test_max_knapsacks_applies_to_json_too(tmp_path):
    path = tmp_path / "a.json"
    path.write_text('{"profits": [3, 2], "weights": [1, 1], "capacities": [1, 1]}')
    assert bpmkp.solve(bpmkp.read(path, max_knapsacks=1)).objective == 3


@pytest.mark.parametrize(
    ("items", "choices", "message"),
    [
        (ORDERS, {"max_distinct": "Customer"}, "needs a number or a header"),
        (ORDERS, {"max_distinct": "Customer=Stops"}, "the knapsacks have no table"),
        (ORDERS, {"at_most": "Customer=1.5"}, "a whole number"),
        (ORDERS, {"setup_cost": "Customer=-1"}, "at least 0"),
        (ORDERS, {"setup_cost": "Customer=Fee"}, "there is no column 'Fee'"),
        (ORDERS, {"requires": "Customer"}, "there is no item 'x'"),
        (ORDERS, {"max_knapsacks": "two"}, "no whole number"),
        (ORDERS + ";Z", {"max_distinct": "Customer=2"}, "has several labels"),
        (JOBS + "|D,1,9,G,45", {"setup_weight": "Family=Setup (min)"}, "an earlier row of 'G'"),
        ("Name,Weight,Value,After|a,1,1,|b,1,1,a", {}, "--requires After"),
        (JOBS.replace(",F,|", ",F,20|").replace(",F,", ",E,"), {}, "--setup-weight"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(tables, items, choices, message):
    with pytest.raises(bpmkp.InputError, match=message):
        tables(items, **choices)


def test_the_report_says_what_was_paid_and_how_near_each_limit_is(tables, capsys):
    tables(ORDERS, "Truck,Payload (kg),Min load (kg)|T,1500,500")
    flags = "--max-distinct Customer=2 --setup-cost Customer=5 --setup-weight Customer=10"
    assert main(f"solve i.csv --knapsacks k.csv {flags} --at-most Customer=3".split()) == 0
    out = capsys.readouterr().out
    for text in (
        "load 1220 of 1500",
        "min load 500",
        "Customer 2 of 2",
        "set-ups of Customer: 2, which cost 10 and take 20 in all",
        "Customer X: 2, of at most 3",
    ):
        assert text in out
