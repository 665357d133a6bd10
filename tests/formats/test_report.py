from dataclasses import replace

import pytest

from bpmkp import Instance, Status
from bpmkp.formats.plans.report import report, width
from tests.formats.files import result_of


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
        ([1, 9.5], None, "item 1, of weight 9.5, fits in no knapsack"),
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
