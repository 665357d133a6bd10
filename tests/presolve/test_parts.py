"""Independent parts and dominated types change no optimum."""

from collections import Counter

import numpy as np
import pytest

import bpmkp
from tests.brute_force import BruteForce
from tests.properties.checks import assert_exact

BOUNDS_THAT_END_TINY_PROBLEMS = ["greedy", "pooled-lp"]


def with_borders(seed):
    """Seven copies that categories or allowed types keep apart, in types of any count."""
    rng = np.random.default_rng(seed)
    items, types = 5, int(rng.integers(2, 4))
    keys = {
        "profits": rng.integers(-2, 12, (types, items) if seed % 7 == 0 else items).tolist(),
        "weights": rng.integers(1, 9, items).tolist(),
        "capacities": rng.integers(5, 14, types).tolist(),
        "costs": rng.integers(0, 4, types).tolist(),
        "counts": [[None, None, 1, 2][each] for each in rng.integers(4 - seed % 2 * 2, size=types)],
        "quantities": rng.permutation([1, 1, 1, 2, 2]).tolist(),
        "required": (rng.random(items) < 0.4).tolist(),
    }
    if seed % 3:
        keys["categories"] = [[0, 1, 2, 0, 1, None][each] for each in rng.integers(6, size=items)]
    if seed % 3 != 1:
        keys["allowed"] = [rng.choice(types, rng.choice([1, 1, 2])).tolist() for _ in range(items)]
    if seed % 5 == 0:
        keys["conflicts"] = [rng.choice(items, 2).tolist()]
    return keys


def test_parts_and_fewer_types_keep_the_optimum():
    ran = Counter()
    for seed in range(250):
        keys = with_borders(seed)
        disable = BOUNDS_THAT_END_TINY_PROBLEMS[seed % 4 :]
        result = bpmkp.solve(bpmkp.Instance(**keys), disable=disable)
        assert_exact(result, BruteForce(keys))
        ran.update(result.components.keys())
    assert ran["parts"] > 50 and ran["dominated-types"] > 50


def materials(count):
    """Each needs three bars, where its fractional packing needs two and a half."""
    labels = [label for label in range(count) for _ in range(5)]
    weights = [40 + item % 5 for item in range(len(labels))]
    return bpmkp.Instance(0, weights, [100, 90, 86], counts=[None] * 3, categories=labels)


def test_the_bound_of_each_part_is_rounded_by_itself():
    result = bpmkp.pack(materials(12), effort_limit=1000, disable=["pooled-lp", "lifted-lp"])
    assert (result.status, result.cost, result.stats["nodes"]) == ("optimal", 36, 0)
    assert "parts" in result.components


@pytest.mark.parametrize("limit", range(20, 200, 25))
def test_a_stop_among_the_parts_leaves_a_plan_and_a_true_bound(limit):
    result = bpmkp.pack(materials(40), effort_limit=limit)
    assert result.objective <= -120 <= result.bound
