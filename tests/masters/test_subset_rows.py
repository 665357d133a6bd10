"""Subset-row cuts: what they prove, and that the dives and the tree stay right under them."""

from contextlib import ExitStack

import numpy as np

import bpmkp
from bpmkp.masters.patterns.searches import PatternSearches
from bpmkp.masters.patterns.store import Store
from bpmkp.masters.patterns.subset_rows import violated
from bpmkp.problem.scaling import Scaling
from bpmkp.recipe import Options
from tests.typed_problems import typed_optimum, typed_search


def searched(instance, disabled=()):
    search = typed_search(instance)
    search.scheduler.disabled = frozenset(disabled)
    with ExitStack() as scope:
        searches = PatternSearches(search, Options(Scaling.of(instance)), scope)
        for _ in range(30):
            searches.run(1000)
    return search


def with_odd_cycles(seed):
    """Two or three items fill a knapsack, so that the LP takes halves of loads."""
    rng = np.random.default_rng(seed)
    items, types = 7, int(rng.integers(1, 3))
    keys = {
        "quantities": rng.choice([1, 1, 1, 2, 3], items),
        "required": rng.random(items) < rng.choice([0.3, 1]),
        "conflicts": rng.integers(0, items, (4, 2)).tolist(),
    }
    keys = {key: value for key, value in keys.items() if rng.random() < 0.6}
    sizes = rng.integers(22, 52, items), rng.integers(90, 110, types)
    costs = rng.integers(20, 30, types)
    return bpmkp.Instance(rng.integers(8, 25, items), *sizes, costs, counts=4, **keys)


def test_the_optimum_is_the_same_with_cuts(monkeypatch):
    monkeypatch.setattr(PatternSearches, "_may_cut", property(lambda self: not self._is_at_root))
    branched = []
    for seed in range(150):
        search = searched(with_odd_cycles(seed))
        assert search.closed
        if search.stats["subset_rows"]:
            assert (None if search.incumbent is None else search.value) == typed_optimum(
                search.problem
            ), seed
            branched.append(search.stats["nodes"] > 0)
    assert len(branched) >= 10 and any(branched)


def test_cuts_prove_the_bin_that_the_lp_misses():
    """Only the items of one group of three may meet, and two fill a bin. The LP has 3 bins."""
    apart = [[one, other] for one in range(3) for other in range(3, 6)]
    keys = {"counts": [None], "required": True, "conflicts": apart}
    instance = bpmkp.Instance(0, [41, 42, 43, 44, 45, 46], [100], 1, **keys)
    assert searched(instance, ["pattern-tree", "subset-rows"]).bound == -3
    assert searched(instance, ["pattern-tree"]).bound == -4


def test_a_second_copy_needs_a_cut_on_more_than_three_items():
    store = Store()
    for pattern in (0, 1), (1, 2), (0, 2), (0, 3):
        store.append(0, pattern)
    found = violated(store, np.array([0.5, 0.5, 0.5, 1]), np.array([2, 1, 1, 1]))
    assert list(found) == [(0, 1, 2, 3)]
