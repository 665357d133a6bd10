import json
import re
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest

import bpmkp as library
from bpmkp.generate import FAMILIES
from bpmkp.methods import NAMES
from bpmkp.tree.plugin import installed
from tests.formats.files import fields


@pytest.mark.parametrize("format", ["json", "csv", "tsv", "xlsx"])
def test_verify_accepts_what_solve_wrote(bpmkp, format):
    bpmkp(f"solve a.txt --output plan.{format}")
    assert bpmkp(f"verify a.txt plan.{format}") == (0, "valid: value 345\n", "")


@pytest.mark.parametrize(
    ("solution", "status", "message"),
    [
        ("[[0], [1]]", 0, "valid: value 260"),
        ("knapsack,item\n0,0\n0,1\n", 1, "over its capacity of 65"),
        ('{"knapsacks": [[0], [1]], "objective": 261}', 1, "given as 261, but .* worth 260"),
        ('{"knapsacks": [[0], [1]], "objective": 260.00000000000006}', 0, "valid"),
        ('{"knapsacks": null}', 1, "there is no solution"),
        ('{"packing": []}', 2, "plan: is no solution"),
        ("a,b\n1,2\n", 2, "plan: is no plan"),
    ],
)
def test_verify_says_yes_no_or_unreadable(bpmkp, solution, status, message):
    Path("plan").write_text(solution)
    found, out, err = bpmkp("verify a.txt plan")
    assert found == status and re.search(message, err if status == 2 else out)


def test_bounds_prints_a_line_for_each_readable_file(bpmkp):
    status, out, err = bpmkp("bounds absent.txt a.txt --json")
    line = json.loads(out)
    assert status == 2 and "absent.txt" in err
    assert line.keys() == {"instance", "linear", "surrogate", "l1", "l2"}
    # The three densest items weigh 130, and half of the fourth fills the other 20.
    assert line["linear"] == 110 + 150 + 70 + 80 / 2
    assert 345 <= line["l2"] <= line["l1"] <= line["linear"]
    assert "linear      370\n" in bpmkp("bounds a.txt")[1]


def test_a_bound_that_proves_infeasibility_is_null(bpmkp):
    Path("a.csv").write_text("weight,profit,required\n9,1,yes\n")
    status, out, _ = bpmkp("bounds a.csv --capacities 5 --json")
    assert status == 1 and json.loads(out)["linear"] is None


@pytest.mark.parametrize("family", FAMILIES)
def test_generate_prints_the_librarys_instance(bpmkp, family):
    status, out, _ = bpmkp(f"generate {family} --items 60 --knapsacks 3 --seed 4")
    Path("out").write_text(out)
    expected = library.generate(family, items=60, knapsacks=3, seed=4)
    assert status == 0 and fields(library.read("out")) == fields(expected)
    assert out.startswith("{") == (family in ("aslan", "yamada-takeoka"))


def test_generate_never_drops_a_feature(bpmkp):
    status, _, err = bpmkp("generate aslan --items 60 --knapsacks 3 --output b.txt")
    assert status == 2 and ".json" in err and not Path("b.txt").exists()


def test_methods_lists_everything_despite_a_broken_plugin(bpmkp, monkeypatch):
    broken = EntryPoint("broken", "no_such_package:Broken", "bpmkp.heuristics")
    monkeypatch.setitem(installed("heuristic"), "broken", broken)
    status, out, _ = bpmkp("methods")
    rows = {tuple(line.split()[:2]): line for line in out.splitlines()}
    assert status == 0 and {("method", name) for name in NAMES} <= rows.keys()
    assert [key for key, line in rows.items() if "cannot be loaded" in line] == [
        ("heuristic", "broken")
    ]


@pytest.mark.parametrize(
    "command", ["", "solve", "verify", "bounds", "methods", "generate", "generate fk"]
)
def test_each_command_has_help(bpmkp, command):
    status, out, _ = bpmkp(f"{command} --help")
    assert status == 0 and out.startswith(f"usage: bpmkp {command}")


def test_without_a_command_it_shows_help_and_exits_2(bpmkp):
    status, _, err = bpmkp("")
    assert status == 2 and "solve" in err
