"""The code of the release's pages, and its examples, run as they were printed."""

import runpy
from pathlib import Path

import pytest

import bpmkp

PROGRAMS = Path(__file__).parent / "programs"


def run(name):
    return runpy.run_path(str(PROGRAMS / f"{name}.py"), run_name="__main__")


@pytest.mark.parametrize(("page", "objective"), [("readme", 32), ("python", 23)])
def test_a_page_proves_its_optimum(page, objective):
    result = run(f"{page}_page")["result"]
    assert (result.status, result.objective) == ("optimal", objective)


def test_the_plugins_of_the_page_on_extending_work_together():
    names = run("extending_page")
    result = bpmkp.solve(
        names["instance"],
        pricer=names["FastVolume"](),
        brancher=names["Heaviest"](),
        heuristics=[names["FirstFit"]()],
        shortcuts=False,
    )
    assert (result.status, result.objective) == ("optimal", 20)


def test_the_page_on_formats_reads_both_tables():
    instance = run("formats_page")["instance"]
    assert (instance.num_items, instance.num_knapsacks) == (16, 3)


def test_the_page_on_methods_labels_an_optimum():
    assert (run("methods_page")["labels"] > 0).tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    ("example", "objectives"), [("volume", [25373, 23396]), ("restrictions", [25373, 25373])]
)
def test_an_example_proves_its_two_optima(example, objectives, monkeypatch):
    solve, results = bpmkp.solve, []

    def recorded(*arguments, **keywords):
        results.append(solve(*arguments, **keywords))
        return results[-1]

    monkeypatch.setattr(bpmkp, "solve", recorded)
    run(example)
    assert [(each.status, each.objective) for each in results] == [
        ("optimal", objective) for objective in objectives
    ]
