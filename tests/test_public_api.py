"""docs/python.md lists exactly what is public."""

import inspect
import re
from dataclasses import fields
from pathlib import Path

import pytest

import bpmkp
from bpmkp import compat

PAGE = (Path(__file__).parent.parent / "docs" / "python.md").read_text("utf-8")


def listed(heading):
    """The first column of a section's table."""
    section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"^\| `([\w.]+)` \|", section, re.MULTILINE)


def test_the_page_lists_the_names_in_all():
    names = [f"{module.__name__}.{name}" for module in (bpmkp, compat) for name in module.__all__]
    assert sorted(listed("The public names")) == sorted(names)


@pytest.mark.parametrize(
    "function",
    [
        bpmkp.Instance,
        bpmkp.solve,
        bpmkp.pack,
        bpmkp.read,
        bpmkp.generate,
        compat.solve_multiple_knapsack,
    ],
)
def test_the_page_lists_every_argument_in_order(function):
    assert listed(function.__name__) == list(inspect.signature(function).parameters)


def test_the_page_lists_every_attribute_of_a_result():
    names = {field.name for field in fields(bpmkp.Result)} | set(vars(bpmkp.Result))
    assert set(listed("Result")) == {name for name in names if not name.startswith("_")}
