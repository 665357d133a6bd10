import json

import pytest

import bpmkp
from benchmarks.cli import main
from benchmarks.records import read_records

# Martello and Toth's examples 6.1 and 6.3, under names from the benchmark.
FILES = {
    "SMALL/probT1_1W_R50_T002_M002_N0006_seed01.txt": (
        "2 6 65 85 40 110 60 150 30 70 40 80 20 30 5 5"
    ),
    "FK_1/random2_9_3_1000_1_7.txt": (
        "2 9 100 150 40 80 10 20 40 60 30 40 50 60 50 60 55 65 25 25 40 30"
    ),
}
REFERENCE = (
    "instance,lower,upper\nprobT1_1W_R50_T002_M002_N0006_seed01,{},{}\nrandom2_9_3_1000_1_7,,\n"
)


@pytest.fixture
def data(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    (tmp_path / "reference.csv").write_text(REFERENCE.format(345, 345))
    return tmp_path


def run(data, *arguments):
    files = ["--data", str(data), "--output", str(data / "out.jsonl")]
    return main(["run", "dellamico", *files, "--solver", "mtm", *arguments])


def test_a_run_resumes_reports_and_exports_what_it_closes(data, capsys):
    output = data / "out.jsonl"
    assert run(data, "--class", "weak") == 0
    first = output.read_text()
    output.write_text(first + first[:50])
    assert run(data) == 0
    assert output.read_text().startswith(first) and output.read_text().count("\n") == 2
    weak, strong = read_records([output])
    assert (weak.size, weak.kind, weak.seed, weak.objective) == ("6/2", "weak", 1, 345)
    assert (strong.size, strong.kind, strong.seed, strong.proven) == ("9/2", "strong", 7, True)
    assert strong.peak_memory > 10**6 and "numpy" in strong.machine["versions"]
    assert "2067/2100, 38.2 s" in capsys.readouterr().out

    assert main(["export", str(output), "--data", str(data), "--output", str(data / "new")]) == 0
    (saved,) = (data / "new").iterdir()
    instance = bpmkp.read(data / "FK_1" / f"{saved.stem}.txt")
    assert bpmkp.verify(instance, json.loads(saved.read_text())["knapsacks"]) == strong.objective


def test_a_contradiction_with_the_reference_fails_the_run(data, capsys):
    (data / "reference.csv").write_text(REFERENCE.format(346, 350))
    assert run(data, "--set", "SMALL") == 1
    assert "the reference reaches 346, but mtm has the bound 345" in capsys.readouterr().err


def test_a_failure_is_recorded_and_the_run_goes_on(data, capsys):
    python = ["--mknapsack-python", str(data / "missing")]
    assert run(data, "--seed", "7", "--solver", "mknapsack-mtm", "mtm", *python) == 0
    assert [record.status for record in read_records([data / "out.jsonl"])] == ["error", "optimal"]
    assert "FAILURE random2_9_3_1000_1_7: mknapsack-mtm" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--data", "nowhere"], "or.dei.unibo.it/library, or run the generated suite"),
        (["--size", "7/2"], "no instance has the size 7/2; choose from 6/2 9/2"),
        (["--solver", "gurobi"], "unknown solver 'gurobi'"),
        (["--solver", "auto@0"], "give a number of workers"),
        (["--solver", "auto:none"], "unknown brancher 'none'"),
        (["--solver", "mknapsack-mthm"], "needs --mknapsack-python"),
        (["--solver", "packingsolver"], "needs --packingsolver-python"),
    ],
)
def test_bad_arguments_get_one_line_and_no_file(data, capsys, arguments, message):
    assert run(data, *arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (data / "out.jsonl").exists()


@pytest.mark.parametrize("text", ["notes", "notes\n", '{"format":2}\n'])
def test_another_file_is_never_appended_to_or_cut(data, text):
    (data / "out.jsonl").write_text(text)
    assert run(data) == 2
    assert (data / "out.jsonl").read_text() == text


def test_a_folder_of_json_with_decimals_runs_beside_a_peer_on_a_sample(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    keys = {"profits": [1.25, 2.5], "weights": [0.1, 0.2], "capacities": [0.3], "counts": [1]}
    (tmp_path / "own").mkdir()
    for name in "abc":
        (tmp_path / "own" / f"{name}.json").write_text(json.dumps(keys))
    (tmp_path / "own" / "reference.csv").write_text("instance,lower,upper\na,3.75,3.75\n")
    command = ["run", "json", "--data", "own", "--solver", "auto", "scip"]
    assert main([*command, "--peer-sample", "1", "--each"]) == 0
    records = read_records([tmp_path / "results" / "json-own.jsonl"])
    assert [each.instance + each.solver for each in records] == ["aauto", "bauto", "bscip", "cauto"]
    assert all((r.objective, r.types, r.trace[-1][1]) == (3.75, [0], 3.75) for r in records)

    assert main([*command, "--instance", "a", "--multiply", "2", "--output", "twice.jsonl"]) == 0
    twice = read_records([tmp_path / "twice.jsonl"])
    assert [(each.instance, each.objective) for each in twice] == 2 * [("a-x2", 7.5)]
    pytest.importorskip("matplotlib")
    assert main(["report", "twice.jsonl", "--loss-plot", "loss.svg"]) == 0
    assert "scip (10 s), on 1" in (tmp_path / "loss.svg").read_text()
