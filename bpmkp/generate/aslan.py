"""Aslan's cardinality-constrained instances.

Weights are uniform in [10, 100], and profits in [10, 100] (set 1) or [10, 250] (set 2).
Capacity c_i is uniform in [w_min, W/2 − Σ_{k<i} c_k], and is w_min once that range is empty.
Cardinality K_i is uniform in [1, ⌊n/m⌋ − 1], and is 1 if that range is empty.

Source: Aslan, The Cardinality Constrained Multiple Knapsack Problem, §4.1.
"""

from numpy.random import Generator

from bpmkp.instance.instance import Instance

LARGEST_PROFITS = {1: 100, 2: 250}


def aslan(rng: Generator, items: int, knapsacks: int, profit_set: int) -> Instance:
    weights = rng.integers(10, 100, items, endpoint=True)
    lightest, left = int(weights.min()), int(weights.sum()) // 2
    capacities = []
    for _ in range(knapsacks):
        capacities.append(int(rng.integers(lightest, max(lightest, left), endpoint=True)))
        left -= capacities[-1]
    cardinalities = rng.integers(1, max(1, items // knapsacks - 1), knapsacks, endpoint=True)
    profits = rng.integers(10, LARGEST_PROFITS[profit_set], items, endpoint=True)
    return Instance(profits, weights, capacities, cardinalities=cardinalities)
