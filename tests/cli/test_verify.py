import json
from pathlib import Path

import pytest

from bpmkp.formats.instance_out import instance_json
from bpmkp.formats.plans.solution_out import FORMATS, solution_bytes
from bpmkp.instance.instance import changed
from tests.formats.plans.results import BARS, BARS_PLAN, FLEET, FLEET_PLAN, packing_of, result_of


def store(instance, result, format):
    Path("a.json").write_text(instance_json(instance))
    Path("plan").write_bytes(solution_bytes(format, "a", result, None))


@pytest.mark.parametrize("format", FORMATS)
def test_a_plan_with_types_is_checked_against_the_counts(bpmkp, format):
    store(FLEET, result_of(FLEET, *FLEET_PLAN), format)
    assert bpmkp("verify a.json plan") == (0, "valid: value 186\n", "")
    Path("a.json").write_text(instance_json(changed(FLEET, counts=1)))
    status, out, _ = bpmkp("verify a.json plan")
    assert status == 1 and "('Truck') is used 2 times, but its count is 1" in out


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_packing_is_checked_as_pack_saw_the_instance(bpmkp, format):
    store(changed(BARS, counts=None), packing_of(BARS, *BARS_PLAN), format)
    valid = (0, "valid: cost 4 with 4 knapsacks\n", "")
    assert bpmkp("verify a.json plan --pack --unlimited") == valid
    assert bpmkp("verify a.json plan --pack")[0] == 1
    status, out, _ = bpmkp("verify a.json plan")
    assert status == 1 and out.endswith("add --pack\n")
    status, _, err = bpmkp("verify a.json plan --unlimited")
    assert status == 2 and "add --pack" in err


def test_a_packing_may_leave_nothing_out(bpmkp):
    Path("plan").write_text("[[0], [1]]")
    status, out, _ = bpmkp("verify a.txt plan --pack")
    assert status == 1 and "item 2 is required" in out


@pytest.mark.parametrize(
    ("claims", "status", "words"),
    [
        ({"cost": 1}, 1, "the cost is given as 1, but the knapsacks cost 0"),
        ({"objective": 250, "penalty": 10}, 0, "value 260, apart from a pricer's penalty of 10"),
        ({"objective": 260, "penalty": 10}, 1, "given as 260, but the packing is worth 250"),
        ({"cost": "low"}, 2, "the cost is not a number"),
    ],
)
def test_every_figure_that_a_file_claims_is_checked(bpmkp, claims, status, words):
    Path("plan").write_text(json.dumps({"knapsacks": [[0], [1]], **claims}))
    found, out, err = bpmkp("verify a.txt plan")
    assert found == status and words in out + err


def test_a_hand_written_plan_with_numeric_names_is_not_passed(bpmkp):
    Path("items.csv").write_text("ID,Weight,Value\n1,900,10\n2,300,20\n3,200,30\n")
    Path("trucks.csv").write_text("Truck,Capacity\n1,500\n2,1000\n")
    Path("plan.csv").write_text("knapsack,item\n1,1\n1,2\n")
    status, _, err = bpmkp("verify items.csv plan.csv --knapsacks trucks.csv")
    assert status == 2 and "'item name' or 'item position'" in err
    Path("plan.csv").write_text("Truck,ID\n1,1\n1,2\n")
    status, out, _ = bpmkp("verify items.csv plan.csv --knapsacks trucks.csv")
    assert status == 1 and "1200, over its capacity of 500" in out
