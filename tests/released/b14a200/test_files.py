"""Each kind of file that the release wrote opens, and is still written with all that it had."""

import csv
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import bpmkp

ROOT = Path(__file__).parents[3]
# For each plan: the command that wrote it, its input, its options, and its value or cost.
PLANS = {
    "solve": ("solve", "examples/parcels.csv", "--knapsacks examples/trucks.csv", "9821"),
    "pack": ("pack", "examples/pieces.csv", "--capacities 6000 --kerf 3", "7"),
    "typed": ("solve", "every-key.json", "", "33"),
    "balanced": ("solve --balance", "examples/jobs.csv", "--capacities 4x480", "1390"),
}
FILES = """solve.json solve.csv solve.tsv solve.xlsx pack.json pack.csv pack.tsv pack.xlsx
typed.json typed.csv typed.xlsx balanced.json balanced.xlsx""".split()
KEYS = list(json.loads((Path(__file__).parent / "files" / "every-key.json").read_text()))


def parts(path):
    """The keys, the headers, or the sheets with their headers and the summary's labels."""
    if path.endswith("json"):
        return set(json.loads(Path(path).read_text("utf-8")))
    if path.endswith("xlsx"):
        book = pytest.importorskip("openpyxl").load_workbook(path)
        headers = {(name, cell.value) for name in ("plan", "knapsacks") for cell in book[name][1]}
        return headers | {cell.value for cell in book["summary"]["A"]}
    with open(path, encoding="utf-8-sig", newline="") as file:
        return set(next(csv.reader(file, delimiter="\t" if path.endswith("tsv") else ",")))


def plain(value):
    """Nested lists in place of arrays and tuples."""
    if hasattr(value, "items"):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(each) for each in value]
    return value


def columns(instance):
    return {key: plain(getattr(instance, key)) for key in KEYS}


def unpickled(name):
    pytest.importorskip("numpy", "2")  # which wrote the arrays
    return pickle.loads(Path(f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("file", FILES)
def test_a_plan_verifies_and_starts_a_solve_which_writes_all_its_parts(command, file):
    then, (name, source, options, value) = parts(file), PLANS[Path(file).stem]
    assert command(f"{name} {source} {options} --start {file} --output now-{file}")[0] == 0
    assert then <= parts(f"now-{file}")
    for plan in (file, f"now-{file}"):
        status, output, _ = command(
            f"verify {source} {plan} {options} {'--pack' * (name == 'pack')}"
        )
        assert status == 0 and value in output.replace(",", "")


@pytest.mark.parametrize(("plan", "item"), [("solve", "Dialysis machine"), ("pack", "Cleat")])
def test_a_page_is_one_file_with_its_lists(command, plan, item):
    name, source, options, _ = PLANS[plan]
    assert command(f"{name} {source} {options} --output now.html")[0] == 0
    for page in (f"{plan}.html", "now.html"):
        text = Path(page).read_text("utf-8")
        assert item in text and "<script" not in text


def test_an_infeasible_answer_is_written_with_its_reason(command):
    assert command("pack examples/pieces.csv --capacities 1x6000 --output now.json")[0] == 1
    assert parts("infeasible.json") <= parts("now.json")


@pytest.mark.parametrize(
    ("file", "seed", "optimum"), [("similar.txt", 1, 404), ("aslan.json", 2, 101)]
)
def test_an_instance_opens_and_its_seed_draws_it_again(command, file, seed, optimum):
    line = f"generate {Path(file).stem} --items 12 --knapsacks 3 --seed {seed} --output now-{file}"
    assert command(line)[0] == 0
    assert columns(bpmkp.read(f"now-{file}")) == columns(bpmkp.read(file))
    assert bpmkp.solve(bpmkp.read(file)).objective == optimum


def test_a_pickled_instance_has_its_keys_and_is_solved():
    instance = unpickled("instance")
    assert columns(instance) == columns(bpmkp.read("every-key.json"))
    assert bpmkp.solve(instance).objective == 33
    assert bpmkp.pack(instance, unlimited=True).status == "optimal"


@pytest.mark.filterwarnings("ignore::bpmkp.RoundingWarning")
def test_pickled_results_have_their_attributes_and_can_be_used():
    results = unpickled("results")
    for name, then in json.loads(Path("results-pickled.json").read_text()).items():
        result = pickle.loads(pickle.dumps(results[name]))
        now = result.to_dict()
        now |= {key: getattr(result, key) for key in ("loads", "unpacked", "from_pack")}
        assert bool(then.pop("reason", None)) == bool(result.reason)
        assert {key: now[key] for key in then} == then
        assert then["status"] in repr(result) and then["status"] in result._repr_html_()
        if name not in ("infeasible", "penalty"):
            assert (
                bpmkp.verify(result.instance, result.knapsacks, result.types) == then["objective"]
            )
            assert bpmkp.solve(result.instance, start=result).objective == then["objective"]


def test_benchmark_results_are_reported():
    line = [sys.executable, "-m", "benchmarks", "report", Path("benchmark.jsonl").resolve()]
    done = subprocess.run(line, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert all(word in done.stdout for word in ("kmkp", "auto", "greedy"))
