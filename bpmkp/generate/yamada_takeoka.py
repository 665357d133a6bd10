"""Yamada and Takeoka's fixed-charge instances.

Weights are uniform in [1, 1000]. Profits are uniform in [1, 1000] or in [w, w + 200], or are
w + 20. Capacities are c_i = ⌊500 n δ ξ_i⌋ with ξ uniform on the simplex, and costs are ρ_i c_i
with ρ_i uniform in [0.5, 1.5], here rounded down to whole numbers.

Source: Yamada and Takeoka, An exact algorithm for the fixed-charge multiple knapsack problem, §5.1.
"""

import numpy as np
from numpy.random import Generator

from bpmkp.generate.profits import correlated
from bpmkp.instance.instance import Instance


def yamada_takeoka(
    rng: Generator, items: int, knapsacks: int, correlation: str, delta: float
) -> Instance:
    weights = rng.integers(1, 1000, items, endpoint=True)
    capacities = np.floor(500 * items * float(delta) * rng.dirichlet(np.ones(knapsacks)))
    costs = np.floor(rng.uniform(0.5, 1.5, knapsacks) * capacities)
    profits = correlated(
        rng, weights, correlation, uncorrelated=(1, 1000), weak=(weights, weights + 200), strong=20
    )
    return Instance(profits, weights, capacities, costs=costs)
