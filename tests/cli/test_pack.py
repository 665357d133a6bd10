import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from bpmkp import Conshdlr, Cut
from bpmkp.tree.plugin import installed

PIECES = {"profits": [9, -9], "weights": [6, 4], "quantities": [3, 2], "capacities": [10, 7]}


@pytest.fixture(autouse=True)
def pieces(bpmkp):
    Path("pieces.json").write_text(json.dumps(PIECES))


def test_pack_packs_every_copy_whatever_its_profit(bpmkp):
    status, out, _ = bpmkp("pack pieces.json --unlimited --json")
    line = json.loads(out)
    assert (status, line["status"], line["cost"], line["objective"]) == (0, "optimal", 3, -3)
    assert sorted(line["knapsacks"]) == [[0], [0, 1], [0, 1]]


def test_an_infeasible_that_unlimited_would_cure_says_so_and_no_other_does(bpmkp):
    status, out, _ = bpmkp("pack pieces.json")
    assert status == 1 and "weigh 26, but all knapsacks hold 17; with --unlimited" in out
    status, out, _ = bpmkp("pack pieces.json --capacities 5")
    assert status == 1 and "no knapsack has room for its weight" in out and "unlimited" not in out


def test_neither_the_report_nor_the_log_has_a_negative_value(bpmkp):
    _, out, err = bpmkp("pack pieces.json --unlimited --verbose")
    assert "cost 3  bound 3" in err and "-3" not in out + err


def test_balance_is_an_option_of_both_commands(bpmkp):
    Path("jobs.json").write_text(
        '{"profits": [1, 1, 1, 1], "weights": [6, 3, 5, 4], "capacities": [12, 12]}'
    )
    for command in ("solve", "pack"):
        line = json.loads(bpmkp(f"{command} jobs.json --balance --json")[1])
        assert (line["share"], line["share_proven"]) == (0.75, True)


@pytest.mark.parametrize("plan", ["plan.csv", "plan.json"])
def test_a_plan_with_types_is_a_start(bpmkp, plan):
    bpmkp(f"pack pieces.json --unlimited --output {plan}")
    status, out, _ = bpmkp(f"pack pieces.json --unlimited --start {plan} --time-limit 0 --json")
    assert (status, json.loads(out)["cost"]) == (0, 3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--start plan.json", "the starting solution is invalid: knapsack 0 holds a weight of 12"),
        ("--start absent.json", "absent.json: cannot be read"),
        ("a.txt --start plan.json", "one FILE"),
        ("--start plan.json --output plan.json", "is an input"),
        ("--unlimited", "unknown argument"),
    ],
)
def test_a_bad_start_gets_one_line(bpmkp, options, cause):
    Path("plan.json").write_text("[[0, 0], []]")
    status, out, err = bpmkp(f"solve pieces.json {options}")
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err


class NoneOfTheFirst(Conshdlr):
    """Takes no copy of item 0."""

    def cuts(self, taken):
        return [Cut({0: 1}, 0)] if taken[0] else []


def test_an_installed_constraint_is_listed_and_kept(bpmkp, monkeypatch):
    point = SimpleNamespace(load=lambda: NoneOfTheFirst)
    monkeypatch.setitem(installed("constraint"), "no-first", point)
    assert "Takes no copy of item 0." in bpmkp("methods")[1].partition("\nconstraint  no-first")[2]
    assert json.loads(bpmkp("solve pieces.json --constraint no-first --json")[1])["objective"] == 0
    status, out, _ = bpmkp("pack pieces.json --unlimited --constraint no-first")
    assert status == 1 and "the rules of the plug-ins" in out
    assert "did you mean 'no-first'" in bpmkp("solve pieces.json --constraint no-fist")[2]
