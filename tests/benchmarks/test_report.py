from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import tables
from benchmarks.checks import contradictions, invalidity
from benchmarks.cli import main
from benchmarks.data import Data, Rule
from benchmarks.records import Record, read_records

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


def test_the_unproven_and_the_late_count_at_the_limit():
    records = [
        replace(SOLVED, seconds=0.002, stats={"nodes": 0, "columns": 0}),
        replace(SOLVED, instance="b", seconds=3.998, stats={"nodes": 0, "columns": 9}),
        replace(SOLVED, instance="c", seconds=10.2),
        replace(SOLVED, instance="d", status="feasible", objective=98, reference=(100, 100)),
        replace(BLANK, instance="e", status="crash"),
    ]
    rows = [line.split("|") for line in tables.summary(records).splitlines()]
    figures = {row[1].strip(): row[2].strip() for row in rows}
    assert [figures[f"Proven within {mark} s"] for mark in (1, 10, 60)] == ["1", "2", "–"]
    assert (figures["Mean time"], figures["Their median time"]) == ("6.80 s", "2 ms")
    assert (figures["Largest open gap"], figures["Mean loss to the best known"]) == ("2%", "0.5%")
    assert figures["Failed"] == "1"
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
