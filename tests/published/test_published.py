from collections import Counter
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import bpmkp
from bpmkp.tree.tree import Tree
from tests.brute_force import FEATURES, optimum, random_instance

COMBINATIONS = [each for size in range(5) for each in combinations(FEATURES, size)]
ON_ITEMS = ("ratio", "lagrangian", "patterns")
ON_KNAPSACKS = ("strategy-1", "strategy-2")
ON_ASSIGNMENTS = ("highest", "lowest", "random")


def work_of_exact_solves(seeds, features, **arguments):
    """The summed statistics of solves that each agree with brute force."""
    work = Counter()
    for seed in seeds:
        instance = random_instance(seed, features[seed % len(features)], items=8)
        if arguments.get("brancher") in ON_KNAPSACKS and not instance.costs.any():
            continue
        best, result = optimum(instance), bpmkp.solve(instance, **arguments)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        assert result.objective == result.bound == best, seed
        work.update(result.stats)
    return work


def within(*features):
    return [each for each in COMBINATIONS if set(each) <= {"quantities", *features}]


@pytest.mark.parametrize(
    ("method", "features"),
    [
        ("bp-mkp", within()),
        ("yamada-takeoka", within("costs")),
        ("aslan", within("cardinalities")),
        ("compact", COMBINATIONS),
    ],
)
def test_each_method_agrees_with_brute_force(method, features):
    work_of_exact_solves(range(32), features, method=method)


def tight_instance(seed):
    """Two or three correlated items to a knapsack, where L2 leaves a gap."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(10, 60, 11)
    return bpmkp.Instance(weights + rng.integers(0, 8, 11), weights, rng.integers(45, 80, 4))


@cache
def tight_optimum(seed):
    return optimum(tight_instance(seed))


@pytest.mark.parametrize("brancher", [*ON_ITEMS, "pseudo-cost"])
def test_bp_mkp_branches_and_probes_and_is_exact_under_each_rule(brancher):
    arguments = {"method": "bp-mkp", "brancher": brancher, "shortcuts": False}
    work = work_of_exact_solves(range(12), within(), **arguments)
    for seed in (0, 16, 18, 32, 51):
        result = bpmkp.solve(tight_instance(seed), **arguments)
        assert result.objective == result.bound == tight_optimum(seed)
        work.update(result.stats)
    assert work["branchings"] and work["subgradient_steps"] and work["probed"] and work["packings"]


@pytest.mark.parametrize(
    ("method", "brancher", "features"),
    [
        *(("auto", name, COMBINATIONS) for name in (*ON_ITEMS, *ON_KNAPSACKS)),
        *(("yamada-takeoka", name, [("costs",), ("costs", "quantities")]) for name in ON_KNAPSACKS),
        *(("aslan", name, within("cardinalities")) for name in ON_ASSIGNMENTS),
        *(("compact", name, COMBINATIONS) for name in ON_ASSIGNMENTS),
    ],
)
def test_each_brancher_is_reached_and_keeps_its_method_exact(method, brancher, features):
    work = work_of_exact_solves(
        range(32), features, method=method, brancher=brancher, shortcuts=False
    )
    assert work["branchings"]
    assert work["mkp_solves"] or method != "yamada-takeoka"


def test_bp_mkp_always_takes_a_node_of_the_best_bound(monkeypatch):
    propagate, shortfalls = Tree.propagate, []

    def watched(tree):
        before, result = tree.nodes, propagate(tree)
        if tree.nodes > before:
            best = max(branch.bound for branch in tree.open)
            shortfalls.append(best - tree.brancher.node.branch.bound)
        return result

    monkeypatch.setattr(Tree, "propagate", watched)
    for seed in (5, 8):
        instance = bpmkp.generate("fk", items=24, knapsacks=8, seed=seed, correlation="weak")
        bpmkp.solve(instance, method="bp-mkp", shortcuts=False)
    assert len(shortfalls) > 20 and set(shortfalls) == {0}


def test_scip_is_not_trusted_with_large_numbers():
    weights = 10**12 + np.array([1, 2, 3, 5, 8])
    instance = bpmkp.Instance(weights, weights, [2 * 10**12 + 6, 10**12 + 4])
    result = bpmkp.solve(instance, method="compact")
    assert result.objective == optimum(instance) and "compact-model" not in result.components
    small = bpmkp.Instance([6, 5, 5], [6, 5, 5], [7, 7])
    assert "compact-model" in bpmkp.solve(small, method="compact").components


@pytest.mark.parametrize("method", ["aslan", "compact"])
def test_a_compact_model_that_would_not_fit_in_memory_is_refused(method):
    instance = bpmkp.generate("fk", items=10_000, knapsacks=50, seed=1)
    with pytest.raises(bpmkp.InputError, match="500,000"):
        bpmkp.solve(instance, method=method)


@pytest.mark.parametrize(
    ("method", "brancher"),
    [
        ("auto", "highest"),
        ("auto", "strategy-1"),
        ("yamada-takeoka", "strategy-2"),
        ("yamada-takeoka", "ratio"),
        ("bp-mkp", "strategy-2"),
        ("aslan", "patterns"),
        ("compact", "lagrangian"),
    ],
)
def test_a_brancher_that_does_not_apply_is_refused_by_name(method, brancher):
    with pytest.raises(bpmkp.InputError, match=brancher):
        bpmkp.solve(random_instance(1), method=method, brancher=brancher)


@pytest.mark.parametrize(
    ("method", "feature"),
    [("bp-mkp", "costs"), ("yamada-takeoka", "cardinalities"), ("aslan", "required")],
)
def test_a_feature_that_a_method_lacks_is_refused_by_name(method, feature):
    instance = bpmkp.Instance([1, 2], [1, 1], [2, 2], **{feature: [1, 1]})
    with pytest.raises(bpmkp.InputError, match=feature):
        bpmkp.solve(instance, method=method)
