"""What is loaded, and when. Each test needs a process of its own."""

import json
import pickle
import subprocess
import sys

import pytest

import bpmkp

NOT_FOR_AN_EASY_FILE = (
    "bpmkp.batch",
    "bpmkp.certificates",
    "bpmkp.cli.bounds",
    "bpmkp.cli.generate",
    "bpmkp.cli.methods",
    "bpmkp.cli.pack",
    "bpmkp.cli.serve",
    "bpmkp.cli.verify",
    "bpmkp.formats.instance_out",
    "bpmkp.formats.options",
    "bpmkp.formats.plans.page",
    "bpmkp.formats.plans.plot",
    "bpmkp.formats.plans.solution_in",
    "bpmkp.formats.plans.table_out",
    "bpmkp.formats.plans.workbook_out",
    "bpmkp.formats.tables.planning",
    "bpmkp.formats.tables.table",
    "bpmkp.formats.tables.vocabulary",
    "bpmkp.formats.tables.workbooks",
    "bpmkp.generate",
    "bpmkp.lp",
    "bpmkp.masters",
    "bpmkp.methods.schedule",
    "bpmkp.planning.balance",
    "bpmkp.primal.local",
    "bpmkp.published",
    "bpmkp.tree.plugin",
    "bpmkp.web",
    "distributed",
    "matplotlib",
    "numpy.random",
    "openpyxl",
    "pandas",
    "pyscipopt",
    "scipy",
    "tqdm",
)
EASY_FILES = {
    "easy.txt": "2\n3\n5\n3\n4 7\n3 2\n5 1\n",
    "easy.json": '{"profits": [7, 2, 1], "weights": [4, 3, 5], "capacities": [5, 3]}',
}


def printed_by(program, *arguments):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def modules_after(program, *arguments):
    """The modules that the program has loaded, and the lines that it has printed."""
    *lines, modules = printed_by(f"{program}; print(*sys.modules)", *arguments).splitlines()
    return set(modules.split()), lines


@pytest.mark.parametrize("name", EASY_FILES)
def test_an_easy_file_loads_only_what_it_needs(tmp_path, name):
    path, plan = tmp_path / name, tmp_path / "plan.json"
    path.write_text(EASY_FILES[name])
    program = "import sys; from bpmkp.cli import main; main()"
    modules, lines = modules_after(program, "solve", path, "--output", plan)
    assert lines[0].startswith("optimal: value 9") and json.loads(plan.read_text())["bound"] == 9
    assert modules.intersection(NOT_FOR_AN_EASY_FILE) == set()


def test_nothing_slow_is_loaded_before_the_command_line_can_answer_ctrl_c():
    before, _ = modules_after("import sys, importlib, os, types")
    assert modules_after("import sys, bpmkp.cli")[0] - before == {"bpmkp", "bpmkp.cli"}


def test_a_submodule_never_hides_the_function_of_its_name():
    program = """
import bpmkp.generate.families, bpmkp.pack, bpmkp.solve
from bpmkp import *
print(*(type(each).__name__ for each in (bpmkp.generate, bpmkp.pack, bpmkp.solve, solve)))
"""
    assert printed_by(program).split() == ["function"] * 4


def test_the_public_names_are_listed_before_they_are_loaded():
    assert set(bpmkp.__all__) <= set(printed_by("import bpmkp; print(*dir(bpmkp))").split())
    assert [getattr(bpmkp, name).__name__ for name in bpmkp.__all__] == bpmkp.__all__
    assert not hasattr(bpmkp, "Solver")


def test_an_unpickled_result_has_its_views(tmp_path):
    path = tmp_path / "result.pickle"
    path.write_bytes(pickle.dumps(bpmkp.solve(bpmkp.Instance([7], [4], [5]))))
    program = "import pickle, sys; print(ascii(pickle.load(open(sys.argv[1], 'rb'))._repr_html_()))"
    assert "optimal: value 7" in printed_by(program, path)
