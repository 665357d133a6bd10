import pytest

import bpmkp
from benchmarks.cli import main
from benchmarks.reproductions import deviation, pegging, strategies

GROUP = ("strong", 2000, 30)


def rows(capsys, *arguments):
    assert main(["reproduce", *map(str, arguments)]) == 0
    lines = capsys.readouterr().out.splitlines()[2:]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def ours(cell):
    return float(cell.replace(",", " ").split()[0])


def test_the_bounds_of_example_6_1_stand_beside_the_published_means(tmp_path, capsys):
    (tmp_path / "FK_1").mkdir()
    text = "2 6  65 85  40 110  60 150  30 70  40 80  20 30  5 5".replace("  ", "\n")
    (tmp_path / "FK_1" / "random2_6_1_1000_1_1.txt").write_text(text)
    row = rows(capsys, "bounds", "--data", tmp_path)[0]
    assert row[:4] == ["FK_1", "1 (480)", "370.0 (19149.9)", "360.0 (19126.1)"]


def test_pegging_fixes_about_the_published_share(monkeypatch, capsys):
    monkeypatch.setattr(pegging, "PUBLISHED", {GROUP: pegging.PUBLISHED[GROUP]})
    (row,) = rows(capsys, "pegging", "--seeds", 3)
    assert [ours(cell) for cell in row[3:]] == pytest.approx(pegging.PUBLISHED[GROUP], rel=0.3)


def test_following_the_sign_first_solves_fewer_mkps_than_strategy_1(monkeypatch, capsys):
    monkeypatch.setattr(strategies, "PUBLISHED", {GROUP: strategies.PUBLISHED[GROUP]})
    (row,) = rows(capsys, "strategies", "--seeds", 1, "--time-limit", 60)
    assert row[3] == "3/3" and 1 <= ours(row[7]) < ours(row[4])


def test_the_deviation_is_the_share_of_the_optimum_that_the_heuristic_misses(monkeypatch, capsys):
    monkeypatch.setattr(deviation, "PUBLISHED", {(1, 11, 3): (1.0, 3.0)})
    instance = bpmkp.generate("aslan", items=11, knapsacks=3, seed=1)
    found, best = (
        bpmkp.solve(instance, method=name).objective for name in ("lp-rounding", "aslan")
    )
    (row,) = rows(capsys, "deviation", "--seeds", 1)
    assert found < best and row[4] == f"{100 * (best - found) / best:.1f} (1.0)"
