"""The released methods and plug-ins answer to their names, and a user's see what they saw."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import bpmkp

OPTIMA = {"fk.txt": 3819, "aslan.json": 397, "yamada-takeoka.json": 2013}
PLAIN, COUNTED, COSTLY = OPTIMA
ON_ITEMS = ["pseudo-cost", "ratio", "lagrangian", "patterns"]
ON_KNAPSACKS = ["strategy-1", "strategy-2"]
ON_ASSIGNMENTS = ["highest", "lowest", "random"]
HEURISTICS = {
    "greedy": COSTLY,
    "mthm": PLAIN,
    "fisk-hung": PLAIN,
    "extended-pisinger": COSTLY,
    "lp-rounding": COUNTED,
}


def proves(file, **options):
    result = bpmkp.solve(bpmkp.read(file), **options)
    return (result.status, result.objective) == ("optimal", OPTIMA[file])


@pytest.mark.parametrize(
    ("method", "file"),
    [
        *((method, file) for method in ("auto", "compact") for file in OPTIMA),
        *((each, PLAIN) for each in ("bp-mkp", "hung-fisk", "martello-toth", "mtm", "mulknap")),
        ("yamada-takeoka", COSTLY),
        ("aslan", COUNTED),
    ],
)
def test_an_exact_method_proves_the_optimum(method, file):
    assert proves(file, method=method)


@pytest.mark.parametrize(
    ("method", "brancher", "file"),
    [
        *((method, each, PLAIN) for method in ("auto", "bp-mkp") for each in ON_ITEMS),
        *((method, each, COSTLY) for method in ("auto", "yamada-takeoka") for each in ON_KNAPSACKS),
        *((method, each, COUNTED) for method in ("aslan", "compact") for each in ON_ASSIGNMENTS),
    ],
)
def test_a_brancher_serves_its_methods(method, brancher, file):
    assert proves(file, method=method, brancher=brancher, shortcuts=False)


@pytest.mark.parametrize("pricer", ["table", "aggregate"])
def test_a_pricer_serves_auto(pricer):
    assert proves(PLAIN, pricer=pricer, shortcuts=False)


@pytest.mark.parametrize("heuristic", [*HEURISTICS, "counted-greedy", "dive"])
def test_a_heuristic_runs_beside_auto(heuristic):
    assert all(proves(file, heuristics=[heuristic], shortcuts=False) for file in OPTIMA)


@pytest.mark.parametrize(("method", "file"), HEURISTICS.items())
def test_a_heuristic_alone_gives_a_solution_and_a_bound(method, file):
    result = bpmkp.solve(bpmkp.read(file), method=method)
    assert 0 < result.objective <= OPTIMA[file] <= result.bound


def test_mtm_stops_after_its_backtracks():
    result = bpmkp.solve(bpmkp.read(PLAIN), method="mtm", max_backtracks=0)
    assert 0 < result.objective <= OPTIMA[PLAIN] <= result.bound


def test_a_brancher_and_a_heuristic_see_the_instance_and_the_node():
    seen, calls = [], {"check_applies", "choose", "first_value", "before", "in the tree"}

    class Watching(bpmkp.Brancher):
        def __init__(self):
            self.own = True

        def check_applies(self, instance):
            seen.append("check_applies")

        def choose(self, candidates):
            self.deadline.check()
            node, first = self.node, candidates[0]
            assert self.instance is instance and isinstance(node, bpmkp.Node) and node.depth >= 0
            assert node.objective is None or node.objective <= node.bound
            assert isinstance(first, bpmkp.Candidate) and 0 <= first.value <= 1
            if first.knapsack is None:
                assert node.taken[first.item] == pytest.approx(first.value, abs=1e-5)
            seen.append("choose")
            return first

        def first_value(self, candidate):
            seen.append("first_value")
            return 1

    class Careless(bpmkp.Heuristic):
        def find(self, instance):
            seen.append("before" if self.node is None else "in the tree")
            return [list(range(30))] + [[]] * 9

    for seed in range(1, 30):  # until an instance needs branching
        instance = bpmkp.generate("fk", items=30, knapsacks=10, seed=seed)
        plugins = {"brancher": Watching(), "heuristics": [Careless()]}
        result = bpmkp.solve(instance, shortcuts=False, **plugins)
        assert (result.status, result.objective) == ("optimal", bpmkp.solve(instance).objective)
        if set(seen) == calls:
            break
    assert set(seen) == calls


def test_a_plugins_exception_reaches_the_caller():
    class Broken(bpmkp.Pricer):
        def allows(self, knapsack, items):
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        bpmkp.solve(bpmkp.read(PLAIN), pricer=Broken())


def test_a_pricer_may_bring_its_own_search():
    class Single(bpmkp.Pricer):
        def allows(self, knapsack, items):
            return len(items) <= 1

        def best_pattern(self, knapsack, values):
            fitting = np.flatnonzero(self.instance.weights <= self.instance.capacities[knapsack])
            return fitting[[values[fitting].argmax()]]

    result = bpmkp.solve(bpmkp.Instance([9, 8, 6, 5], [4, 4, 3, 3], [8, 3]), pricer=Single())
    assert (result.status, result.knapsacks) == ("optimal", [[0], [2]])


def test_another_packages_plugins_are_found_by_entry_point():
    Path("theirs.py").write_text(
        "import bpmkp\n"
        "class P(bpmkp.Pricer):\n    def allows(self, knapsack, items): return len(items) < 2\n"
        "class B(bpmkp.Brancher):\n    def choose(self, candidates): return candidates[0]\n"
        "class H(bpmkp.Heuristic):\n    def find(self, instance): return None\n"
    )
    package = Path("theirs-1.dist-info")
    package.mkdir()
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: theirs\nVersion: 1\n")
    (package / "entry_points.txt").write_text(
        "[bpmkp.pricers]\np = theirs:P\n[bpmkp.branchers]\nb = theirs:B\n"
        "[bpmkp.heuristics]\nh = theirs:H\n"
    )
    line = "-m bpmkp solve fk.txt --json --pricer p --brancher b --heuristic h"
    paths = os.pathsep.join(filter(None, [os.getcwd(), os.environ.get("PYTHONPATH")]))
    done = subprocess.run(
        [sys.executable, *line.split()],
        env={**os.environ, "PYTHONPATH": paths},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["objective"] == 2522
