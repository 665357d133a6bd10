"""Instances that reach the tree, and what any result must satisfy."""

import math
import os
from functools import cache
from itertools import count, islice

import numpy as np

import bpmkp
from bpmkp.instance.features import Feature
from bpmkp.methods import method_named
from tests.brute_force import optimum, random_instance
from tests.random_cases import Case

THOROUGHNESS = int(os.environ.get("BPMKP_THOROUGHNESS", 1))
KEYS = {
    Feature.COSTS: "costs",
    Feature.CARDINALITIES: "cardinalities",
    Feature.REQUIRED: "required",
}


@cache
def cases(method, number):
    """Instances with their optima, in turn with and without all that the method handles."""
    features = tuple(
        key for feature, key in KEYS.items() if feature in method_named(method).features
    )
    drawn = (random_instance(seed, features * (seed % 2), items=9) for seed in count())
    large = (each for each in drawn if each.num_items >= 7 and each.num_knapsacks > 1)
    return [(instance, optimum(instance)) for instance in islice(large, number)]


def _tight(features, *seeds):
    return [Case(seed, ("tight", *features.split())) for seed in seeds]


PATTERN_CASES = [
    *_tight("counts quantities conflicts", 12, 13),
    *_tight("counts quantities costs resources", 13),
    *_tight("profit_matrix weight_matrix costs", 13),
    *_tight("counts quantities penalty", 12),
    *_tight("counts quantities costs cuts", 2),
    *_tight("counts costs required conflicts allowed", 5),
    *_tight("counts costs together categories", 10),
]
"""Without shortcuts, the pattern master branches on each of these."""


def branching_instance():
    """Without shortcuts, its search has several nodes."""
    return bpmkp.generate("fk", items=14, knapsacks=4, correlation="weak", seed=3)


def assert_true(result, instance, best):
    """The solution holds, the bound holds and the status is true. `best` is None if infeasible."""
    if result.knapsacks is None:
        assert result.status == "unknown" or (result.status == "infeasible" and best is None)
    else:
        assert bpmkp.verify(instance, result.knapsacks) == result.objective <= best
        assert result.status == "feasible" or (result.status, result.objective) == ("optimal", best)
    assert best is None or result.bound >= best


def assert_proven(result, instance, best):
    assert_true(result, instance, best)
    assert result.status in ("optimal", "infeasible")


def stops(clock, instance, number, **options):
    """The result of a whole solve, then those of solves that stop at checks all along it."""
    clock.checks, clock.last = 0, math.inf
    yield bpmkp.solve(instance, **options)
    for last in np.unique(np.linspace(1, clock.checks, number).astype(int)):
        clock.checks, clock.last = 0, last
        yield bpmkp.solve(instance, **options)
