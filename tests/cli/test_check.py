from pathlib import Path

import pytest


def test_a_proof_holds_for_its_instance_and_not_for_an_easier_one(bpmkp):
    assert bpmkp("solve a.txt --certificate p.json")[0] == 0
    assert bpmkp("check a.txt p.json") == (0, "holds: the plan is optimal, with value 345\n", "")
    Path("b.txt").write_text(Path("a.txt").read_text().replace("85", "95"))
    status, printed, _ = bpmkp("check b.txt p.json")
    assert status == 1 and printed.startswith("does not hold: leaf")


def test_a_proof_from_pack_needs_the_option(bpmkp):
    assert bpmkp("pack a.txt --unlimited --certificate p.json")[0] == 0
    assert bpmkp("check a.txt p.json --pack --unlimited")[1].endswith("optimal, with cost 3\n")
    status, printed, _ = bpmkp("check a.txt p.json")
    assert status == 1 and "add --pack" in printed


def test_a_damaged_proof_does_not_hold_and_an_absent_one_is_bad_input(bpmkp):
    Path("p.json").write_text('{"format_version": 1, "bou')
    status, printed, _ = bpmkp("check a.txt p.json")
    assert status == 1 and "not valid JSON" in printed
    assert bpmkp("check a.txt absent.json")[0] == 2


def test_the_plan_is_kept_and_even_quiet_says_why_there_is_no_proof(bpmkp):
    keys = '"profits": [2, 3], "weights": [1, 1], "capacities": [2], "conflicts": [[0, 1]]'
    Path("b.json").write_text(f"{{{keys}}}")
    status, printed, errors = bpmkp("solve b.json --certificate p.json --output o.json --quiet")
    assert status == 0 and "optimal: value 3" in printed and Path("o.json").exists()
    assert "p.json was not written: certificates do not cover conflicts" in errors
    assert not Path("p.json").exists()


@pytest.mark.parametrize(
    "line",
    [
        "a.txt a.txt --certificate p.json",
        "a.txt --certificate p.json --output p.json",
        "a.txt --certificate p.txt",
        "b.json --certificate b.json",
    ],
)
def test_a_path_that_would_lose_something_is_refused(bpmkp, line):
    Path("b.json").write_text('{"profits": [2], "weights": [1], "capacities": [2]}')
    assert bpmkp(f"solve {line}")[:2] == (2, "")
