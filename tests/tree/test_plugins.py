"""Branchers and heuristics of a user's, given as objects or registered by another package."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

import bpmkp

CORE = bpmkp.generate("fk", items=14, knapsacks=4, seed=3, correlation="weak")
BEST = bpmkp.solve(CORE, method="mtm")


def padded(core):
    """Presolve drops three items and a knapsack at the front, which shifts every number."""
    profits, weights = [9, -1, 9, *core.profits / 10], [10**6, 50, 10**6, *core.weights]
    return bpmkp.Instance(profits, weights, [0, *core.capacities])


PADDED = padded(CORE)


class Watcher(bpmkp.Brancher):
    def __init__(self):
        self.seen = []

    def choose(self, candidates):
        node = self.node
        self.seen.append((candidates, node.depth, node.bound, node.objective, node.taken))
        return candidates[-1]


class Oracle(bpmkp.Heuristic):
    def __init__(self, knapsacks):
        self.knapsacks, self.nodes = knapsacks, []

    def find(self, instance):
        assert instance is self.instance
        self.nodes.append(self.node and self.node.depth)
        return self.knapsacks


def test_a_brancher_sees_the_users_numbers_and_units_after_presolve():
    core = bpmkp.generate("fk", items=14, knapsacks=4, seed=1, correlation="weak")  # a wide gap
    instance, watcher = padded(core), Watcher()
    result = bpmkp.solve(instance, brancher=watcher)
    assert (result.status, result.objective) == (
        "optimal",
        bpmkp.solve(core, method="mtm").objective / 10,
    )
    assert max(depth for _, depth, *_ in watcher.seen) > 0
    for candidates, _, bound, objective, taken in watcher.seen:
        assert objective <= result.objective
        assert objective < bound < 1.5 * result.objective
        assert np.isnan(taken[:3]).all()
        assert np.nansum(taken * instance.weights) <= instance.capacities.sum() + 1e-3
        assert all(each.value == taken[each.item] and each.knapsack is None for each in candidates)
    assert watcher.node is None


def test_a_brancher_is_offered_the_knapsacks_that_cost_something():
    costs = [0, 0, *CORE.capacities[1:]]
    instance, watcher = (
        bpmkp.Instance(PADDED.profits * 10, PADDED.weights, PADDED.capacities, costs),
        Watcher(),
    )
    result = bpmkp.solve(instance, brancher=watcher, shortcuts=False)
    assert result.objective == bpmkp.solve(instance, method="compact").objective
    offered = {each.knapsack for seen in watcher.seen for each in seen[0] if each.item is None}
    assert offered and offered <= {2, 3, 4}


@pytest.mark.parametrize("method", ["auto", "bp-mkp"])
def test_a_brancher_sees_the_columns_and_the_losses_in_the_users_numbers(method):
    class Looking(bpmkp.Brancher):
        needs_aggregate = True

        def choose(self, candidates):
            node, supply = self.node, np.zeros(instance.num_items)
            for knapsack, items, value in node.columns:
                room = core.capacities.sum() if knapsack is None else core.capacities[knapsack]
                assert instance.weights[items].sum() <= room
                supply[items] += value * (knapsack is None)
            assert not (node.taken > supply + 1e-5).any()
            losses.extend(node.loss(each, value) for each in candidates for value in (0, 1))
            return candidates[0]

    losses, core = [], bpmkp.generate("fk", items=24, knapsacks=8, seed=3, correlation="weak")
    instance = bpmkp.Instance([9, *core.profits / 10], [10**6, *core.weights], core.capacities)
    best = bpmkp.solve(instance, method=method, brancher=Looking(), shortcuts=False)
    assert losses and all(-1e-6 <= loss < best.objective for loss in losses)


def test_plug_ins_serve_one_solve_after_another():
    watcher, oracle, counts = Watcher(), Oracle(None), []
    for instance, best in [(CORE, 1), (PADDED, 10), (CORE, 1)]:
        result = bpmkp.solve(instance, brancher=watcher, heuristics=[oracle], shortcuts=False)
        assert (result.status, result.objective) == ("optimal", BEST.objective / best)
        counts.append(len(watcher.seen) - sum(counts))
    assert counts[0] == counts[2] > 0
    assert oracle.nodes.count(None) == 3 < len(oracle.nodes)


def test_a_brancher_must_return_one_of_its_candidates():
    class Inventor(bpmkp.Brancher):
        def choose(self, candidates):
            return candidates[0].item

    with pytest.raises(ValueError, match=r"Inventor\.choose must return one of its candidates"):
        bpmkp.solve(CORE, brancher=Inventor(), shortcuts=False)


def test_a_heuristics_solution_is_the_first_incumbent():
    states = []
    bpmkp.solve(CORE, heuristics=[Oracle(BEST.knapsacks)], progress=states.append)
    assert {state.objective for state in states} == {0, BEST.objective}


def test_a_solution_found_in_the_tree_is_read_in_the_users_numbers():
    class Late(Oracle):
        def find(self, instance):
            if self.node:
                self.nodes.append(self.node.objective)
                return self.knapsacks
            return None

    late = Late([[], *([item + 3 for item in items] for items in BEST.knapsacks)])
    bpmkp.solve(PADDED, heuristics=[late], shortcuts=False)
    assert late.nodes[0] < late.nodes[1] == BEST.objective / 10


@pytest.mark.parametrize("knapsacks", [[range(14), [], [], []], [[0], [0], [], []], [[99]] * 4, 7])
def test_a_heuristics_invalid_solution_is_ignored(knapsacks):
    result = bpmkp.solve(CORE, heuristics=[Oracle(knapsacks)])
    assert result.objective == BEST.objective
    assert result.stats["rejected_solutions"]


PACKAGE = '''
import sys
import bpmkp

class Alone(bpmkp.Pricer):
    """One item to a knapsack."""
    def allows(self, knapsack, items):
        return len(items) <= 1

class First(bpmkp.Brancher):
    """Takes the first."""
    def choose(self, candidates):
        print("chose", file=sys.stderr)
        return candidates[0]

class Idle(bpmkp.Heuristic):
    """Finds nothing."""
    def find(self, instance):
        print("looked", file=sys.stderr)
'''
PROGRAM = """
import sys, json, bpmkp
from bpmkp.cli import main
instance = bpmkp.generate("fk", items=14, knapsacks=4, seed=3, correlation="weak")
by_name = bpmkp.solve(instance, brancher="first", heuristics=["idle"], shortcuts=False)
print(json.dumps([by_name.objective, bpmkp.solve(instance, pricer="alone").knapsacks]))
main(["methods"])
"""


def test_another_package_registers_plug_ins_by_entry_point(tmp_path):
    (tmp_path / "other.py").write_text(PACKAGE)
    info = tmp_path / "other-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: other\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[bpmkp.pricers]\nalone = other:Alone\n[bpmkp.branchers]\nfirst = other:First\n"
        "[bpmkp.heuristics]\nidle = other:Idle\n"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True, check=True
    )
    first, *lines = (" ".join(line.split()) for line in done.stdout.splitlines())
    objective, knapsacks = json.loads(first)
    assert (objective, list(map(len, knapsacks))) == (BEST.objective, [1] * 4)
    assert set(done.stderr.split()) == {"chose", "looked"}
    assert {
        "pricer alone One item to a knapsack.",
        "brancher first Takes the first.",
        "heuristic idle Finds nothing.",
    } <= set(lines)
