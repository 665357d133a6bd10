import re
from dataclasses import replace

import pytest

from bpmkp import Instance, Status
from bpmkp.formats.plans.labels import width
from bpmkp.formats.plans.report import report
from tests.formats.plans.results import BARS, BARS_PLAN, FLEET, FLEET_PLAN, packing_of, result_of


def test_the_report_has_the_verdict_each_knapsack_and_what_is_left():
    instance = Instance(
        [0.1, 0.2, 5, 5], [0.1, 0.2, 1, 9], [1, 0.5], [0.05, 7], [None, 2], [2, 1, 1, 1],
        item_names=["a", "b\x1b", "c", "c"], knapsack_names=["Van", "卡车"],
    )  # fmt: skip
    assert report(result_of(instance, [[0, 1, 0], []])).splitlines() == [
        "optimal: value 0.35, proven the best possible (0.00 s)",
        "",
        "Van    load 0.4 of 1   items 3        profit 0.4   cost 0.05",
        "    a ×2, b ",
        "卡车   load 0 of 0.5   items 0 of 2   profit 0     cost 0",
        "",
        "left out: 1 item",
        "    c #2",
        "left out, fits nowhere: 1 item (no knapsack has room for its weight)",
        "    c #3",
    ]


def test_only_a_terminal_gets_its_lists_cut_short():
    instance = Instance([1] * 500, [1] * 500, [400] * 30)
    result = result_of(instance, [list(range(400))] + [[]] * 29)
    short = report(result, 90)
    assert "10 more knapsacks" in short and "--output" in short and "399" not in short
    assert max(map(width, short.splitlines())) <= 90
    assert ", 399\n" in report(result) and "knapsack 29" in report(result)


@pytest.mark.parametrize(
    ("weights", "cardinalities", "reason"),
    [
        ([1, 9.5], None, "item 1, of weight 9.5, fits nowhere"),
        ([9, 9, 0.5], None, "weigh 18.5, but all knapsacks hold 18"),
        ([1, 1, 1], [1, 1], "3 items are required, but all knapsacks take 2"),
        ([6, 6, 6], None, "have room for only 2 of them"),
    ],
)
def test_infeasibility_has_its_reason(weights, cardinalities, reason):
    instance = Instance(weights, weights, [9, 9], None, cardinalities, None, [1] * len(weights))
    nothing = result_of(Instance([], [], []), [])
    result = replace(nothing, status=Status.INFEASIBLE, knapsacks=None, instance=instance)
    assert reason in report(result)


def test_types_have_their_counts_and_every_resource_is_shown():
    assert report(result_of(FLEET, *FLEET_PLAN)).splitlines()[2:] == [
        "Truck   used 2 of 2   capacity 1000   cost 20",
        "Van     used 1        capacity 500    cost 4",
        "Bike    used 0 of 0   capacity 100    cost 0",
        "",
        "2 × Truck   load 900 of 1000   volume 3.5 of 10   items 2   profit 80   cost 10",
        "    Press, Foam",
        "1 × Van     load 400 of 500    volume 3 of 3      items 2   profit 50   cost 4",
        "    Foam, =Bolts",
        "",
        "left out, fits nowhere: 1 item (no knapsack has room for its volume)",
        "    Balloon",
    ]


def test_a_packing_reads_as_a_cutting_list():
    # 3 × 6000 + 4000 are cut, 6 × 2400 + 1800 + 4 × 950 are pieces, and 7 cuts lie between them.
    assert report(packing_of(BARS, *BARS_PLAN)).splitlines() == [
        "optimal: cost 4 with 4 knapsacks, proven the least possible (0.00 s)",
        "waste: 2000 of 22000 (9.09%); the spacing takes 21; the most free in one knapsack is 1247",
        "",
        "Bar 6m   used 3 of 5   capacity 6000   cost 3",
        "Bar 4m   used 1        capacity 4000   cost 1",
        "",
        "3 × Bar 6m   load 5756 of 6000   free 244    items 3   cost 1",
        "    Rail (2400) ×2, Brace (950)",
        "1 × Bar 4m   load 2753 of 4000   free 1247   items 2   cost 1",
        "    Post (1800), Brace (950)",
        "",
        "A load includes the spacing of 3 between its items.",
        "Each knapsack counts as 1. To count its capacity instead, add --least-material.",
    ]


@pytest.mark.parametrize(
    ("names", "title"),
    [
        (None, "2 × knapsacks 0, 2"),
        (["a", "spare", "c", "d"], "2 × a, c"),
        (["Bar"] * 4, "2 × Bar #0, 2"),
        (["7", "8", "9", "1"], '2 × knapsacks named "7", "9"'),
    ],
)
def test_a_cutting_list_joins_equal_loads_in_equal_listed_knapsacks(names, title):
    instance = Instance(0, [6], [10, 10, 10, 7], quantities=[3], knapsack_names=names)
    text = report(packing_of(instance, [[0], [], [0], [0]]))
    assert f"\n{title} " in text and "used 2 of 3" in text and "spare" not in text
    assert re.findall(r"load \d+ of \d+", text) == ["load 6 of 10", "load 6 of 7"]


def test_a_cutting_list_has_the_waste_of_each_limited_resource():
    volume = {"weights": [2], "capacities": [5, None]}
    instance = Instance(0, [1], [1, 1], quantities=[2], resources={"volume": volume})
    assert "\nwaste of volume: 3 of 5 (60%)\n" in report(packing_of(instance, [[0], [0]]))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"status": Status.FEASIBLE, "bound": -3}, "no plan costs less than 3 (gap 25%)"),
        ({"status": Status.FEASIBLE, "bound": 1}, "no plan costs less than 0 "),
        (
            {"status": Status.UNKNOWN, "bound": -3, "objective": None, "knapsacks": None},
            "none costs less than 3;",
        ),
    ],
)
def test_a_packing_that_is_not_proven_shows_no_negative_number(fields, words):
    text = report(replace(packing_of(BARS, *BARS_PLAN), stopped_by="time_limit", **fields))
    assert words in text and not re.search(r"-\d", text)


def test_a_hundred_thousand_equal_loads_are_one_entry():
    instance = Instance(0, [3], [7], quantities=[200_000], counts=[None])
    text = report(packing_of(instance, [[0, 0]] * 100_000, [0] * 100_000))
    assert text.count("load ") == 1 and "100,000 × type 0   load 6 of 7" in text


def test_a_matrix_gives_each_knapsack_its_own_figures():
    instance = Instance([[1, 2], [30, 40]], [[5, 6], [7, 8]], [9, 9])
    lines = report(result_of(instance, [[1], [0]])).splitlines()
    assert lines[0].startswith("optimal: value 32,")
    assert [line.split("   ")[1::2] for line in lines[2:5:2]] == [
        ["load 6 of 9", "profit 2"],
        ["load 7 of 9", "profit 30"],
    ]


@pytest.mark.parametrize(
    ("share", "proven", "words"),
    [(0.5, True, "50% full, proven the least"), (0.99996, False, "99.996% full, not proven")],
)
def test_a_balance_says_whether_its_share_is_proven(share, proven, words):
    result = result_of(FLEET, *FLEET_PLAN, share=share, share_proven=proven)
    assert words in report(result).splitlines()[1]


def test_the_value_includes_a_pricers_penalties():
    result = replace(result_of(Instance([9], [1], [1]), [[0]]), objective=6.5, bound=6.5)
    first, second, *_ = report(result).splitlines()
    assert first.startswith("optimal: value 6.5,") and second.startswith("penalties: 2.5,")


def test_names_that_are_numbers_cannot_be_taken_for_positions():
    instance = Instance([1, 1], [1, 1], [2], item_names=["2", "1"], knapsack_names=["1"])
    text = report(result_of(instance, [[0, 1]]))
    assert 'knapsack named "1"' in text and "    2, 1\n" in text and "by their names" in text


@pytest.mark.parametrize("columns", [None, 80])
@pytest.mark.parametrize(("knapsacks", "verdicts"), [(3, 1), (30, 2)])
def test_a_long_report_ends_with_its_status_again(columns, knapsacks, verdicts):
    instance = Instance(1, [1] * knapsacks, [1] * knapsacks)
    lines = report(result_of(instance, [[n] for n in range(knapsacks)]), columns).splitlines()
    assert lines.count(lines[0]) == verdicts and lines[0] in lines[-22:]
