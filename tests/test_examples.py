"""The examples of the doors `penalty` and `cuts` are short, and exact."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import bpmkp
from examples.families import Batches
from examples.projects import Dependencies
from tests.brute_force import BruteForce
from tests.properties.checks import assert_exact
from tests.random_cases import Case

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize(
    ("name", "values"), [("families.py", (505, 355)), ("projects.py", (2850, 2000))]
)
def test_an_example_is_short_and_prints_its_optima(name, values, capsys):
    assert len((EXAMPLES / name).read_text("utf-8").splitlines()) < 40
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    for line, value in zip(capsys.readouterr().out.splitlines(), values, strict=True):
        assert f"<Result: optimal, objective {value}," in line


@pytest.mark.parametrize("seed", range(1, 3))
def test_batches_of_dependent_projects_agree_with_brute_force(seed):
    case = Case(seed, ("counts", "tight"))
    families = np.arange(case.instance.num_items) % 3
    pricer = Batches(families, setup=2, minimum=case.instance.capacities.min() * 3 // 4)
    needs = Dependencies([(0, 1), (2, 3), (3, 4)])
    result = bpmkp.solve(case.instance, pricer=pricer, constraints=[needs])
    assert_exact(result, BruteForce(case.keys, penalty=pricer.penalty, cuts=needs.cuts))
    assert result.objective < case.brute_force.optimum()
