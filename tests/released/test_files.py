"""Each kind of file that the release wrote opens, and is still written with all that it had."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

import bpmkp

ROOT = Path(__file__).parents[2]
PARCELS = "parcels.csv --knapsacks trucks.csv"


def columns(instance):
    names = ("profits", "weights", "capacities", "costs", "cardinalities")
    return [None if each is None else list(each) for each in map(instance.__getattribute__, names)]


@pytest.mark.parametrize(
    ("file", "optimum"), [("fk.txt", 3819), ("aslan.json", 397), ("yamada-takeoka.json", 2013)]
)
def test_an_instance_opens_and_its_seed_draws_it_again(command, file, optimum):
    instance, again = bpmkp.read(file), f"again{Path(file).suffix}"
    assert bpmkp.solve(instance).objective == optimum
    line = f"generate {Path(file).stem} --items 12 --knapsacks 3 --seed 1 --output {again}"
    assert command(line)[0] == 0
    assert columns(bpmkp.read(again)) == columns(instance)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        *((f"parcels.csv {plan} --knapsacks trucks.csv", "9821") for plan in
          ("plan.json", "line.json", "plan.csv", "plan.tsv", "plan.xlsx")),
        ("fk.txt fk-plan.csv", "3819"),
    ],
)  # fmt: skip
def test_a_plan_verifies(command, line, value):
    if "xlsx" in line:
        pytest.importorskip("openpyxl")
    status, output, _ = command(f"verify {line}")
    assert status == 0 and value in output.replace(",", "")


def json_keys(path):
    return set(json.loads(Path(path).read_text("utf-8")))


def headers(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return set(next(csv.reader(file, delimiter="\t" if path.endswith("tsv") else ",")))


def sheets_and_headers(path):
    book = pytest.importorskip("openpyxl").load_workbook(path)
    return {*book.sheetnames, *(cell.value for cell in book["plan"][1])}


@pytest.mark.parametrize(
    ("extension", "parts"),
    [("json", json_keys), ("csv", headers), ("tsv", headers), ("xlsx", sheets_and_headers)],
)
def test_a_plan_is_written_with_all_the_parts_that_it_had(command, extension, parts):
    then = parts(f"plan.{extension}")
    assert command(f"solve {PARCELS} --output now.{extension}")[0] == 0
    assert then <= parts(f"now.{extension}")
    assert command(f"verify parcels.csv now.{extension} --knapsacks trucks.csv")[0] == 0


def test_benchmark_results_are_reported():
    line = [sys.executable, "-m", "benchmarks", "report", Path("results.jsonl").resolve()]
    done = subprocess.run([*line, "--groups"], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert all(word in done.stdout for word in ("dellamico-like", "auto", "mtm", "20/10"))
