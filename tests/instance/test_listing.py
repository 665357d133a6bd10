"""Millions of equal knapsacks cost nothing until someone asks for their lists."""

import json
import pickle
from dataclasses import asdict, replace

import pytest

import bpmkp
from bpmkp.cli import main
from bpmkp.formats.plans.report import report
from bpmkp.formats.plans.solution_out import FORMATS, solution_bytes
from bpmkp.instance.listing import Listing

BINS = {"weights": [6, 4.5, 3.5], "quantities": [7, 6, 7], "capacities": [10], "counts": [None]}


def packed():
    return bpmkp.pack(bpmkp.Instance(0, **BINS))


@pytest.mark.parametrize("flags", [[], ["--json"], ["--output", "plan.html"]])
def test_the_command_never_lists_each_knapsack(tmp_path, monkeypatch, flags):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(Listing, "knapsacks")
    (tmp_path / "bins.json").write_text(json.dumps(BINS))
    assert main(["pack", "bins.json", *flags]) == 0


def test_a_result_shows_the_same_before_and_after_its_knapsacks_are_listed():
    def shown(result):
        files = [solution_bytes(each, "", result, None) for each in FORMATS if each != "xlsx"]
        return report(result), repr(result), files, result.loads, result.cost, result.unpacked

    result = packed()
    before = shown(result)
    assert result.knapsacks == [[0, 2]] * 7 + [[1, 1]] * 3
    assert shown(result) == before


def test_each_knapsack_has_a_list_of_its_own_which_may_be_changed():
    result = packed()
    result.knapsacks[0].remove(2)
    assert result.knapsacks[:2] == [[0], [0, 2]] and result.unpacked == [2]


def test_a_copy_of_a_result_has_its_knapsacks():
    knapsacks = packed().knapsacks
    assert pickle.loads(pickle.dumps(packed())).knapsacks == knapsacks
    assert replace(packed(), seconds=0).knapsacks == asdict(packed())["knapsacks"] == knapsacks
