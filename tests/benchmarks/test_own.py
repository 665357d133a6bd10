"""The installed harness, on a user's own instances, solvers and checks."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import benchmarks
import bpmkp
from benchmarks import run
from examples.families import Batches

SMALL = bpmkp.Instance([9, 8, 6, 5], [4, 4, 3, 3], [8, 3])
CASES = {"small": SMALL}


def plain(instance, time_limit):
    return bpmkp.solve(instance, time_limit=time_limit)


def claiming(status, objective, bound, knapsacks):
    answer = SimpleNamespace(status=status, objective=objective, bound=bound, knapsacks=knapsacks)
    return lambda *_: answer


def test_there_is_a_record_for_each_run_and_each_wrong_answer_is_named():
    solvers = {
        "function": plain,
        "name": "mtm",
        "arrays": claiming("feasible", np.int64(17), None, [np.array([0, 1]), []]),
        "overloads": claiming("feasible", 28, None, [[0, 1, 2], [3]]),
        "boasts": claiming("feasible", 30, None, [[0, 1], []]),
        "stops short": claiming("optimal", 17, 17, [[0, 1], []]),
        "gives up": claiming("infeasible", None, None, None),
        "raises": lambda *_: 1 / 0,
        "returns nothing": lambda *_: None,
    }
    records = {record.solver: record for record in run(CASES, solvers, 10)}
    assert list(records) == list(solvers)
    assert [name for name, record in records.items() if record.proven] == ["function", "name"]
    invalid = {name: record.invalid for name, record in records.items() if record.invalid}
    assert list(invalid) == ["overloads", "boasts", "stops short", "gives up"]
    assert invalid["stops short"] == "it has the bound 17, but function reaches 23"
    assert records["raises"].detail == "ZeroDivisionError: division by zero"
    assert "must return a Result" in records["returns nothing"].detail
    assert json.loads(records["arrays"].line())["knapsacks"] == [[0, 1], []]


def test_a_check_holds_each_solver_to_the_users_rules_and_penalties():
    pricer = Batches(["a", "a", "b", "b"], setup=1, minimum=4)

    def charged(instance, time_limit):
        return bpmkp.solve(instance, pricer=pricer)

    def check(instance, result):
        return bpmkp.verify(instance, result.knapsacks, pricer=pricer)

    solvers = {"charged": charged, "plain": "auto"}
    solvers["cheats"] = lambda *question: replace(charged(*question), objective=17, bound=17)
    good, plain_one, cheat = run(CASES, solvers, 10, check)
    assert (good.objective, good.proven) == (16, True)
    assert "Batches.penalty refuses" in plain_one.invalid
    assert cheat.invalid == "the check finds it worth 16"


@pytest.mark.parametrize(
    ("verdict", "invalid"),
    [(None, None), (True, None), (np.False_, "the check refuses it"), ("too few", "too few")],
)
def test_a_check_may_answer_in_several_ways(verdict, invalid):
    (record,) = run(CASES, {"plain": plain}, 10, lambda *_: verdict)
    assert record.invalid == invalid


@pytest.mark.filterwarnings("ignore::bpmkp.RoundingWarning")
def test_results_of_pack_and_of_rounded_numbers_are_valid():
    rng = np.random.default_rng(1)
    cases = CASES | {"floats": bpmkp.Instance(rng.random(8), rng.random(8), [1.1, 1.3])}
    for solver in plain, lambda instance, _: bpmkp.pack(instance, unlimited=True):
        assert [(it.proven, it.invalid) for it in run(cases, {"": solver}, 60)] == [
            (True, None)
        ] * 2


def test_a_result_file_is_resumed_and_reported(tmp_path, capsys):
    first = run(CASES, {"one": plain}, 10, output=tmp_path / "runs.jsonl")
    both = run(CASES, {"one": lambda *_: 1 / 0, "two": plain}, 10, output=tmp_path / "runs.jsonl")
    assert both[0] == first[0] and both[1].proven
    assert benchmarks.report(both) == 0 and "| two" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([SMALL], {"a": plain}, 1), "each as a dict"),
        (({"a": "file.json"}, {"a": plain}, 1), "must be an Instance"),
        ((CASES, {"a": 3}, 1), "must be a function"),
        ((CASES, {"a": "gurobi"}, 1), "unknown solver"),
        ((CASES, {"a": "absent.py:solve"}, 1), "names no function"),
        ((CASES, {"a": plain}, None), "the time limit"),
    ],
)
def test_a_bad_argument_is_refused_before_any_run(arguments, cause):
    with pytest.raises(bpmkp.InputError, match=cause):
        run(*arguments)


def test_the_command_runs_outside_the_checkout_with_functions_from_a_file(tmp_path):
    (tmp_path / "cases").mkdir()
    keys = {"profits": [9, 8, 6, 5], "weights": [4, 4, 3, 3], "capacities": [8, 3]}
    (tmp_path / "cases" / "small.json").write_text(json.dumps(keys))
    (tmp_path / "mine.py").write_text(
        "import bpmkp\n"
        "def solve(instance, time_limit): return bpmkp.solve(instance, method='mtm')\n"
        "def check(instance, result): return 'not MTM' * (not hasattr(result, 'method'))\n"
    )
    command = [sys.executable, "-I", "-m", "bpmkp", "bench", "run", "json", "--data", "cases"]
    command += ["--solver", "mine.py:solve", "scip", "--check", "mine.py:check"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (
        1,
        "CONTRADICTION small: scip is invalid: not MTM\n" * 2,
    )
    lines = (tmp_path / "results" / "json-cases.jsonl").read_text().splitlines()
    assert [json.loads(line)["objective"] for line in lines] == [23, 23]


def test_the_harness_imports_nothing_by_a_name_that_only_a_checkout_has():
    by_name = re.compile(r"^ *(?:from|import) (?:benchmarks|examples|tests)\b", re.MULTILINE)
    sources = Path(benchmarks.__file__).parent.rglob("*.py")
    found = [path.name for path in sources if by_name.search(path.read_text("utf-8"))]
    assert found == ["client.py"]  # in the program that starts a peer
