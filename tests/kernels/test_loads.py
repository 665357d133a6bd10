"""The pricing kernel against trying every load."""

import itertools
import math

import numpy as np
import pytest

from bpmkp.instance.conflict_matrix import Conflicts
from bpmkp.instance.lists import Lists
from bpmkp.kernels.knapsack.loads import LoadSearch


def drawn(seed, items=7):
    rng = np.random.default_rng(seed)
    resources, scale = rng.choice([1, 2, 3, 6]), rng.choice([8, 10**9])
    uses = rng.integers(0, scale, (items, resources)) * (rng.random((items, 1)) < 0.9)
    capacities = rng.integers(scale, 3 * scale, resources)
    copies = np.minimum(rng.integers(0, 4, items), (capacities // np.maximum(uses, 1)).min(axis=1))
    values = uses.sum(axis=1) / scale + rng.normal(0, rng.choice([0.01, 1]), items)
    pairs = np.concatenate([rng.permutation(items)[:2] for _ in range(3)])
    conflicts = Conflicts.of(Lists(pairs, np.full(3, 2)), items)
    return uses, capacities, copies, values, conflicts, rng.choice([-1, -1, -1, 0, 1], items)


def every_load(uses, capacities, copies, conflicts, categories):
    counts = np.array(list(itertools.product(*(range(most + 1) for most in copies))))
    clashes = conflicts.matrix(np.arange(len(copies)))
    clashes |= (categories[:, None] != categories) & (categories[:, None] >= 0) & (categories >= 0)
    fit = (counts @ uses <= capacities).all(axis=1) & ~((counts @ clashes) * counts).any(axis=1)
    return [tuple(np.repeat(range(len(copies)), row).tolist()) for row in counts[fit]]


def odd_penalty(load):
    return math.inf if len(load) == 1 else sum(load) % 3 / 2


@pytest.mark.parametrize(
    "rule", [{}, {"allows": lambda load: sum(load) < 12}, {"penalty": odd_penalty}]
)
def test_it_finds_the_best_load_and_its_bound_holds_with_any_steps(rule):
    for seed in range(120):
        uses, capacities, copies, values, conflicts, categories = drawn(seed)
        allows, penalty = rule.get("allows", bool), rule.get("penalty", lambda _: 0)
        loads = filter(allows, every_load(uses, capacities, copies, conflicts, categories))
        worth = {load: values[list(load)].sum() - penalty(load) for load in loads if load}
        best, relations = max([0, *worth.values()]), (conflicts.slots, conflicts.bits)
        search = LoadSearch(
            uses, capacities, copies, bool, conflicts=relations, categories=categories
        )
        for steps, most in (0, 4), (60, 4), (10**9, 4), (10**9, 1):
            found, bound = search.best(values, 0, steps, most, **rule)
            assert bound >= best and len(found) <= most
            assert all(worth[tuple(load)] > 0 for load in found)
        assert bound == pytest.approx(best, abs=1e-8)
        assert (worth[tuple(found[0])] if found else 0) == pytest.approx(best, abs=1e-8)


@pytest.mark.parametrize("resources", [1, 2, 3, 6])
def test_the_tables_lose_no_load(resources):
    """With values near the sizes, the search without tables does not end."""
    for seed in range(6):
        rng = np.random.default_rng(seed)
        uses = rng.integers(10**5, 10**6, (18, resources))
        capacities = uses.sum(axis=0) * 2 // 5
        values = uses.sum(axis=1) * rng.uniform(0.999, 1.001, 18)
        sets = (np.arange(2**18)[:, None] >> np.arange(18) & 1).astype(np.float64)
        best = (sets @ values)[(sets @ uses <= capacities).all(axis=1)].max()
        search = LoadSearch(uses, capacities, np.ones(18, dtype=np.int64), bool)
        found, bound = search.best(values, 0.999 * best, 10**9)
        assert search.steps > 2000
        assert values[found[0]].sum() == pytest.approx(best) == bound


def test_arrays_of_the_wrong_shape_are_refused():
    uses, ones = np.ones((3, 2), dtype=np.int64), np.ones(3, dtype=np.int64)
    with pytest.raises(ValueError, match="a column for each capacity"):
        LoadSearch(uses, ones, ones, bool)
    with pytest.raises(ValueError, match="an entry for each item"):
        LoadSearch(uses, ones[:2], ones, bool).best(np.ones(2), 0, 100)


def test_a_load_pays_for_each_pair_of_a_cuts_members():
    for seed in range(120):
        uses, capacities, copies, values, conflicts, categories = drawn(seed)
        rng = np.random.default_rng(seed)
        prices, members = rng.random(4), rng.choice([0, 0, 1, 1, 2], (4, len(copies)))
        worth = {
            load: values[list(load)].sum() - prices @ (members[:, list(load)].sum(axis=1) // 2)
            for load in every_load(uses, capacities, copies, conflicts, categories)
        }
        relations = conflicts.slots, conflicts.bits
        search = LoadSearch(
            uses, capacities, copies, bool, conflicts=relations, categories=categories
        )
        for most in 4, 1:
            found, bound = search.best(values, 0, 10**9, most, charges=(prices, members))
            assert all(worth[tuple(load)] > 0 for load in found)
            assert bound >= max(worth.values())
        assert bound == pytest.approx(max(worth.values()), abs=1e-8)
