"""The code of the release's pages, and its examples, run as they were printed."""

import runpy
from pathlib import Path

import pytest

import bpmkp

PROGRAMS = Path(__file__).parent / "programs"


@pytest.mark.parametrize(
    ("program", "needs", "objectives"),
    [
        ("readme_page", "", [32]),
        ("cluster_page", "", [9525]),
        ("extending_page", "", [23, 20, 20, 21, 20, 23, 23, 22, 23]),
        ("plugins_page", "", [23, 17]),
        ("python_page", "pandas matplotlib", [23, 23, 9821]),
        ("tables_page", "pandas", [20]),
        ("tutorial_page", "", [6801, 6021]),
        ("families", "", [505, 355]),
        ("projects", "", [2850, 2000]),
    ],
)
def test_a_program_passes_its_own_assertions_and_proves_its_optima(
    program, needs, objectives, monkeypatch
):
    for package in needs.split():
        pytest.importorskip(package)
    solve, results = bpmkp.solve, []

    def recorded(*arguments, **keywords):
        results.append(solve(*arguments, **keywords))
        return results[-1]

    monkeypatch.setattr(bpmkp, "solve", recorded)
    runpy.run_path(str(PROGRAMS / f"{program}.py"), run_name="__main__")
    assert [(each.status, each.objective) for each in results] == [
        ("optimal", objective) for objective in objectives
    ]
