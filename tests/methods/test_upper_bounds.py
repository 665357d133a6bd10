import math
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import bpmkp
from bpmkp.methods.upper_bounds import upper_bounds
from tests.brute_force import FEATURES, optimum, random_instance


def test_the_optimum_is_at_most_l2_which_is_at_most_l1_and_the_surrogate():
    strictly = 0
    for seed in range(60):
        instance = random_instance(seed, ("required", "quantities")[: seed % 3])
        bounds, best = upper_bounds(instance), optimum(instance)
        assert list(bounds) == ["linear", "surrogate", "l1", "l2"]
        assert best is None or best <= bounds["l2"]
        assert bounds["l2"] <= min(bounds["l1"], bounds["surrogate"]) <= bounds["linear"]
        strictly += bounds["l2"] < min(bounds["l1"], bounds["surrogate"]) - 0.01
    assert strictly


def full_master(instance, aggregate):
    """The LP over t and every pattern there is."""
    n, capacities = instance.num_items, instance.capacities.tolist()
    subsets = np.array(list(product((0, 1), repeat=n)))
    classes = [subsets[subsets @ instance.weights <= c] for c in [*capacities, sum(capacities)]]
    labels = np.repeat(np.arange(len(classes)), [len(each) for each in classes])
    patterns, pooled = np.vstack(classes).T, labels == len(capacities)
    rows = [np.hstack([np.eye(n), -patterns * ~pooled])]
    rows += [np.hstack([np.eye(n), -patterns * pooled])] * aggregate
    rows += [np.append(np.zeros(n), labels == label) for label in range(len(classes))]
    limits = [0] * n * (1 + aggregate) + [1] * len(classes)
    costs = np.append(-instance.profits, np.zeros(len(labels)))
    return -linprog(costs, np.vstack(rows), limits, bounds=(0, 1)).fun


def test_l1_and_l2_equal_the_lp_over_all_patterns():
    for seed in range(25):
        rng = np.random.default_rng(seed)
        instance = bpmkp.Instance(*rng.integers(2, [[30], [8]], (2, 7)), rng.integers(4, 12, 2))
        bounds = upper_bounds(instance)
        assert bounds["l1"] == pytest.approx(full_master(instance, aggregate=False))
        assert bounds["l2"] == pytest.approx(full_master(instance, aggregate=True))


@pytest.mark.parametrize(
    ("features", "names"),
    [(FEATURES[:1], {"lagrangian"}), (FEATURES[1:2], {"ub1", "ub2"}), (FEATURES, {"ub1", "ub2"})],
)
def test_costs_and_cardinalities_have_their_own_bounds(features, names):
    for seed in range(20):
        instance = random_instance(seed, features)
        bounds, best = upper_bounds(instance), optimum(instance)
        assert names <= set(bounds) or not instance.costs.any()
        assert best is None or best <= min(bounds.values())


def test_bounds_are_in_the_users_units():
    bounds = upper_bounds(bpmkp.Instance([0.5, 0.3], [0.2, 0.2], [0.3]))
    assert bounds == {"linear": 0.65, "surrogate": 0.5, "l1": 0.5, "l2": 0.5}


def test_a_relaxation_that_proves_infeasibility_is_minus_infinity():
    bounds = upper_bounds(bpmkp.Instance([1], [3], [2, 2], required=[True]))
    assert bounds == {"linear": 1, "surrogate": 1, "l1": -math.inf, "l2": -math.inf}


def test_what_the_time_limit_cuts_short_is_left_out():
    assert "l2" not in upper_bounds(random_instance(1), time_limit=0)
    with pytest.raises(bpmkp.InputError, match="time limit"):
        upper_bounds(random_instance(1), time_limit=-1)
