from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from benchmarks import tables
from benchmarks.checks import contradictions, invalidity
from benchmarks.cli import main
from benchmarks.comparison import better_plans, comparison
from benchmarks.data import Data, Rule
from benchmarks.records import Record, read_records
from benchmarks.trace import Trace

SAMPLE = Path(__file__).with_name("format-1.jsonl")
BLANK = Record("suite", "set", "a", "6/2", "weak", 1, "auto", 10)
SOLVED = replace(BLANK, status="optimal", objective=100, bound=100, seconds=0.5)


def test_the_first_format_stays_readable(tmp_path, capsys):
    records = read_records([SAMPLE])
    assert "".join(record.line() for record in records) == SAMPLE.read_text()
    assert [record.proven for record in records] == [True, True, False, False]
    pytest.importorskip("matplotlib")
    assert main(["report", str(SAMPLE), "--groups", "--plot", str(tmp_path / "plot.svg")]) == 0
    assert "SMALL 60/20 strong" in capsys.readouterr().out
    assert "cp-sat (1 s)" in (tmp_path / "plot.svg").read_text()


def test_a_frozen_file_with_types_and_traces_stays_readable():
    path = SAMPLE.with_name("format-1-traced.jsonl")
    cutting, fleet = read_records([path])
    assert cutting.line() + fleet.line() == path.read_text()
    assert cutting.types == [0, 0, 2, 2] and fleet.state_at(0.1) == (-1470, -1450)


def test_the_unproven_and_the_late_count_at_the_limit():
    records = [
        replace(SOLVED, seconds=0.002, stats={"nodes": 0, "columns": 0}),
        replace(SOLVED, instance="b", seconds=3.998, stats={"nodes": 0, "columns": 9}),
        replace(SOLVED, instance="c", seconds=10.2),
        replace(SOLVED, instance="d", status="feasible", objective=98, reference=(100, 100)),
        replace(BLANK, instance="e", status="crash"),
    ]
    shown = {name: cell for name, [cell] in figures(tables.summary(records)).items()}
    assert [shown[f"Proven within {mark} s"] for mark in (1, 10, 60)] == ["1", "2", "–"]
    assert (shown["Mean time"], shown["Their median time"]) == ("6.80 s", "2 ms")
    assert (shown["Largest open gap"], shown["Mean loss to the best known"]) == ("2%", "0.5%")
    assert shown["Failed"] == "1"
    assert "2/5, 6.80 s, gap 2%" in tables.by_group(records)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"objective": 101, "bound": 101}, "peer reaches 101, but auto has the bound 100"),
        ({"reference": (None, 99)}, "but the reference has the bound 99"),
        ({"status": "infeasible", "objective": None, "bound": None}, "peer says infeasible"),
        ({"invalid": "too heavy"}, "peer is invalid: too heavy"),
    ],
)
def test_claims_that_exclude_each_other_are_found(other, message):
    peer = replace(SOLVED, solver="peer", reference=(99, 101))
    assert not list(contradictions([SOLVED, peer]))
    (found,) = contradictions([SOLVED, replace(peer, **other)])
    assert message in found


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"knapsacks": [[0, 1], [1, 1]]}, "more often"),
        ({"knapsacks": [[0, -1], []]}, "more often"),
        ({"knapsacks": [[1], []]}, "required"),
        ({"knapsacks": [[0, 1, 1], []]}, "capacity"),
        ({"knapsacks": [[0], [1, 1]]}, "cardinality"),
        ({"knapsacks": [[1], [0]]}, "rule"),
        ({"knapsacks": [[0, 1]]}, "1 knapsacks of 2"),
        ({"knapsacks": None}, "without a solution"),
        ({"objective": 9}, "worth 7"),
        ({"bound": 8}, "with the bound 8"),
        ({"status": "feasible", "bound": 6}, "with the bound 6"),
    ],
)
def test_every_kind_of_invalid_answer_is_caught(change, message):
    rule = Rule(barred=[[1], []])
    data = Data([5, 4], [3, 2], [1, 2], [True, False], [5, 5], [2, 1], [3, 1], rule)
    answer = {"status": "optimal", "objective": 7, "bound": 7, "knapsacks": [[0, 1], []]}
    assert invalidity(data, answer) is None
    assert message in invalidity(data, answer | change)


@pytest.mark.parametrize(
    ("knapsacks", "types", "message"),
    [
        ([[0, 1], [2, 2]], None, "each with its type"),
        ([[0, 1], []], [0, 1], "hold something"),
        ([[0, 1], [2]], [0, 0], "type 0 is used more often"),
        ([[0, 1, 2]], [0], "capacity"),
        ([[2, 2]], [0], "volume"),
        ([[3]], [0], "not allowed"),
        ([[2, 3]], [1], "conflict"),
        ([[3, 3]], [1], "conflict"),
        ([[0, 1, 3]], [1], "categories"),
        ([[0], [1]], [0, 1], "together"),
    ],
)
def test_a_plan_is_held_to_every_key(knapsacks, types, message):
    data = Data(
        *([[1, 1, 1, 1], [2, 2, 2, 2]], [1] * 4, [1, 1, 2, 2], [False] * 4, [4, 9], [0, 1]),
        counts=[1, None],
        resources={"volume": {"weights": [0, 0, 2, 0], "capacities": [3, None]}},
        spacing=1,
        allowed=[None, None, None, [1]],
        conflicts=[[2, 3, 3]],
        categories=["a", None, None, "b"],
        together=[[0, 1]],
    )
    plan = {"knapsacks": [[0, 1], [2, 2], [3]], "types": [0, 1, 1]}
    answer = {"status": "feasible", "objective": 6} | plan
    assert invalidity(data, answer) is None
    assert message in invalidity(data, answer | {"knapsacks": knapsacks, "types": types})


def figures(table):
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()]
    return {name: cells for name, *cells in rows}


OPEN = replace(SOLVED, status="feasible", objective=99, seconds=10.01)
RACE = [
    replace(OPEN, trace=[(0.5, 90, 100), (3, 99, 100)]),
    replace(SOLVED, instance="b", seconds=0.05, trace=[(0.04, 100, 100)]),
    replace(SOLVED, solver="peer", seconds=5, trace=[(0.01, 50, None), (5, 100, 100)]),
    replace(BLANK, solver="peer", instance="b", status="refused"),
]


def test_losses_and_gaps_over_time_come_from_the_traces():
    table = figures(tables.over_time(RACE))
    assert table["Loss after 0.1 s"] == ["50%, 100%", "50%, 50%"]
    assert table["Loss after 1 s"] == ["5%, 10%", "50%, 50%"]
    assert table["Gap after 1 s"] == ["5%, 10%", "100%, 100%"]
    assert table["Loss after 10 s"] == ["0.5%, 1%", "0%, 0%"]
    assert "Loss after 0.1 s" not in tables.over_time(read_records([SAMPLE]))


def test_solvers_are_compared_on_the_instances_that_both_took():
    table = figures(comparison(RACE))
    assert table["Instances that both took"] == table["Better plan by the other"] == ["1"]
    assert table["Time of auto over the other's, in total"] == ["2"]
    assert figures(better_plans(RACE))["a"] == ["99", "peer (10 s)", "100"]
    assert comparison(RACE[:2]) is better_plans(RACE[:2]) is None


def test_a_trace_keeps_the_last_state_before_each_mark(monkeypatch):
    clock = iter([0, 0.95, 0.99, 1.01, 1.02])
    monkeypatch.setattr("benchmarks.trace.time", SimpleNamespace(perf_counter=clock.__next__))
    trace = Trace()
    for state in [(1, 9), (2, None), (2, 9), (3, None), (None, 8)]:
        trace.note(*state)
    assert trace.points == [(0.99, 2, 9), (1.02, 3, 8)]
