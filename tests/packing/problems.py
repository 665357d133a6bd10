"""Packing problems with little slack, and whether they fit by exhaustive search."""

from random import Random

import numpy as np

import bpmkp
from benchmarks.stress.instances import _half_integral
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from tests.problems import problem_of


class FewOdd(bpmkp.Pricer):
    """It tells both items and knapsacks apart, and is loose enough that many sets still fit."""

    def allows(self, knapsack, items):
        return ((items + knapsack) % 2).sum() <= 2


def planted(seed, items=8, knapsacks=3, *, counted=False, ruled=False, shifted=True):
    """A random packing, with copies and zeros. Unless it is `shifted`, it fits without a rule."""
    rng = np.random.default_rng(seed)
    scale, homes = rng.choice([6, 40, 1000, 10**9]), rng.integers(knapsacks, size=items)
    ids = np.sort(rng.integers(items, size=items)) if seed % 3 == 0 else np.arange(items)
    weights = rng.integers(rng.choice([0, scale // 3]), scale, items)[ids]
    shifts = rng.integers(-1, 2, knapsacks) * shifted * rng.choice([0, 1, scale // 6])
    loads = np.bincount(homes, weights, knapsacks).astype(np.int64)
    capacities = loads + shifts - np.roll(shifts, 1) + rng.integers(rng.choice([1, 2, scale // 3]))
    fields = {"item_ids": ids}
    if ruled:
        fields["rule"] = rule = FewOdd()
        rule._attach(Scaling.of(bpmkp.Instance([], [], [0] * knapsacks)), Deadline())
    if counted:
        counts = np.bincount(homes, minlength=knapsacks)
        fields["cardinalities"] = rng.permutation(counts) if shifted and seed % 2 else counts
    return problem_of(weights, weights, np.maximum(capacities, 0), **fields)


def half_integral(seed, items=12, knapsacks=3):
    """The profits, weights and capacities of items that the pattern LP packs, but seldom fit."""
    return _half_integral(Random(seed), [1] * items, knapsacks)


def fits(problem):
    order, weights = np.argsort(-problem.weights).tolist(), problem.weights.tolist()
    contents = [[] for _ in problem.capacities]

    def holds(knapsack):
        items, allows = contents[knapsack], problem.rule_for(knapsack)
        return (
            sum(weights[item] for item in items) <= problem.capacities[knapsack]
            and len(items) <= problem.cardinalities[knapsack]
            and (allows is None or allows(np.array(items)))
        )

    def place(depth):
        for knapsack, items in enumerate(contents):
            items.append(order[depth])
            if holds(knapsack) and (depth + 1 == len(order) or place(depth + 1)):
                return True
            items.pop()
        return False

    return place(0)
