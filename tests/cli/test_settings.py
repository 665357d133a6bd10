import json
import tomllib
from pathlib import Path

import pytest

PARTS = "Part,Length (mm),Qty,Wood,Noise\nRail,2999,2,Oak,1\nSlat,500,1,Pine,2\n"


@pytest.fixture
def job(bpmkp):
    Path("job").mkdir()
    Path("job/parts.csv").write_text(PARTS)
    Path("job/a.toml").write_text(
        'files = ["parts.csv"]\ncapacities = "6m"\nkerf = 2.5\ntime-limit = 60\nby = "Wood"\n'
        'output = "plan.csv"\nignore = ["Noise"]\nstrict = true\n[column]\nname = "Part"\n'
    )
    return bpmkp


def test_paths_are_relative_to_the_settings_and_the_command_line_wins(job):
    assert json.loads(job("pack --settings job/a.toml --json")[1])["cost"] == 3
    assert job("verify --settings job/a.toml job/plan.csv --pack")[1].startswith("valid: cost 3")
    _, out, err = job("pack --settings job/a.toml --spacing 0 --json --output b.csv")
    assert json.loads(out)["cost"] == 2 and "warning" not in err and Path("b.csv").exists()
    Path("stock.csv").write_text("Length (mm),Qty,Price\n9000,5,7\n")
    assert (
        json.loads(job("pack --settings job/a.toml --knapsacks stock.csv --json")[1])["cost"] == 14
    )


def test_saved_settings_give_the_same_run(job):
    first = job(
        "pack job/parts.csv --capacities 6m --kerf 3 --by Wood --json --save-settings job/b.toml"
    )
    assert tomllib.loads(Path("job/b.toml").read_text()) == {
        "files": ["parts.csv"], "capacities": "6m", "spacing": "3", "by": "Wood", "json": True,
    }  # fmt: skip
    again = job("pack --settings job/b.toml")
    assert json.loads(again[1])["knapsacks"] == json.loads(first[1])["knapsacks"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("kerff = 3", "unknown key 'kerff'; did you mean 'kerf'?"),
        ("kerf = ", "is not valid TOML"),
        ("kerf = [1, 2]", "takes one value"),
        ("strict = 1", "must be true or false"),
        ("kerf = 2027-01-01", "must be text"),
        ('settings = "a.toml"', "unknown key"),
    ],
)
def test_bad_settings_are_refused_in_one_line(bpmkp, content, message):
    Path("a.toml").write_text(content)
    status, _, err = bpmkp("solve a.txt --settings a.toml")
    assert status == 2 and message in err and err.count("\n") == 1


def test_any_option_that_is_given_twice_keeps_its_last_value_with_a_warning(bpmkp):
    _, out, err = bpmkp("solve a.txt --method greedy --method=mtm --json")
    assert json.loads(out)["method"] == "mtm" and "--method is given more than once" in err


def test_the_report_is_grouped_by_material_with_a_list_of_what_to_buy(job):
    out = job("pack job/parts.csv --capacities 6000,3000 --by Wood --trim 1")[1]
    assert "to buy:\nOak " in out and out.index("\nOak:\n") < out.index("\nPine:\n")
    assert "--least-material" in out and "after the trim" in out
    assert (
        "--least-material"
        not in job("pack job/parts.csv --capacities 6000,3000 --least-material")[1]
    )


def test_a_reason_has_its_names_numbers_and_units(job):
    assert (
        "it needs 2999 mm, and a knapsack holds at most 2000 mm"
        in job("pack job/parts.csv --capacities 2m")[1]
    )
    out = job("pack job/parts.csv --capacities 1x6m")[1]
    assert "6498 mm, but all knapsacks hold 6000 mm" in out and "`solve` would pack a part" in out
