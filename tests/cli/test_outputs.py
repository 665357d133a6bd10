import csv
from pathlib import Path

import pytest

from bpmkp.formats.choices import Choices
from bpmkp.formats.plans.captions import captions_of
from bpmkp.formats.plans.report import report
from bpmkp.formats.plans.solution_out import FORMATS, solution_bytes
from bpmkp.formats.reading import read_document
from bpmkp.formats.source import Source
from tests.formats.plans.results import result_of


@pytest.mark.parametrize("format", FORMATS)
def test_verify_accepts_what_pack_wrote(bpmkp, format):
    Path("a.csv").write_text("Part,Length (mm),Qty,Type\nRail,2400,4,steel\nPost,1200,2,wood\n")
    assert bpmkp(f"pack a.csv --capacities 6m --output plan.{format}")[0] == 0
    status, out, _ = bpmkp(f"verify a.csv plan.{format} --capacities 6m --pack")
    assert (status, out) == (0, "valid: cost 2 with 2 knapsacks\n")


def test_converted_figures_have_their_unit_wherever_they_are_shown(bpmkp):
    Path("a.csv").write_text("Job,Duration,Value\nA,1:30,10\n")
    assert "load 90 of 180 min " in bpmkp("solve a.csv --capacities 3h --output plan.csv")[1]
    (row,) = csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines())
    assert (row["duration (min)"], row["input Duration"]) == ("90", "1:30")
    bpmkp("solve a.csv --capacities 3h --output plan.html --plot plan.svg")
    for name in ("plan.html", "plan.svg"):
        assert "duration (min)" in Path(name).read_text("utf-8")


def test_a_resource_has_the_inputs_header_once_and_its_unit():
    table = b"Parcel,Weight (kg),Volume (m3),Value,,Truck,Capacity (t),Max volume (m3)\n"
    document = read_document(Source("a.csv", table + b"Foam,100,9,5,,Van,1,10\n"), Choices())
    result = result_of(document.instance, [[0]])
    header = solution_bytes("csv", "a", result, document.items).decode().splitlines()[0]
    assert header.endswith(",copies,Weight (kg),Value,Volume (m3)")
    text = report(result, None, captions_of(document.instance, document.items))
    assert "load 100 of 1000 kg   volume 9 of 10 m" in text


def test_only_pack_takes_json_without_profits(bpmkp):
    Path("a.json").write_text('{"weights": [6, 4, 5], "capacities": [10], "counts": [null]}')
    assert bpmkp("pack a.json")[1].startswith("optimal: cost 2 with 2 knapsacks")
    status, _, err = bpmkp("solve a.json")
    assert status == 2 and "'profits' is missing" in err and "`pack`" in err


def test_without_a_plan_no_page_is_written(bpmkp):
    status, out, err = bpmkp("pack a.txt --output plan.html")
    assert status == 1 and "--unlimited" in out
    assert "not written" in err and not Path("plan.html").exists()
