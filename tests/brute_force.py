"""Random small instances, and their optima by exhaustive search."""

from functools import cache
from itertools import product

import numpy as np

import bpmkp

FEATURES = ("costs", "cardinalities", "quantities", "required")


def random_instance(seed, features=(), items=8, knapsacks=3):
    """Up to this size, with ties, zeros and little slack."""
    rng = np.random.default_rng(seed)
    if "quantities" in features:
        items = items * 2 // 3
    n, m = rng.integers(items // 2, items + 1), rng.integers(1, knapsacks + 1)
    scale = rng.choice([6, 20, 100, 10**9])
    weights = rng.integers(rng.choice([0, 1, scale // 3]), scale + 1, n)
    profits = [
        rng.integers(-scale // 8, scale + 1, n),
        weights + rng.integers(-1, 3, n),
        weights + scale // 5,
        weights,
    ][rng.integers(4)]
    quantities = rng.integers(0, 4, n) if "quantities" in features else np.ones(n, dtype=int)
    share = max(2, int(weights @ quantities) // m)
    capacities = rng.integers(share // 4, share, m)
    if rng.random() < 0.3:
        capacities[:] = capacities[0]
    extras = {
        "costs": rng.integers(0, capacities + 2),
        "cardinalities": rng.integers(0, 4, m),
        "quantities": quantities,
        "required": rng.random(n) < 0.25,
    }
    return bpmkp.Instance(profits, weights, capacities, **{key: extras[key] for key in features})


def optimum(instance, allows=None):
    """The best value of an integer instance, or None if it is infeasible."""
    profits, weights = instance.profits.tolist(), instance.weights.tolist()

    @cache
    def best(knapsack, left):
        if knapsack == instance.num_knapsacks:
            return None if any(instance.required & (np.array(left) > 0)) else 0
        values = []
        for taken in product(*(range(copies + 1) for copies in left)):
            if sum(map(int.__mul__, taken, weights)) > instance.capacities[knapsack]:
                continue
            if instance.cardinalities is not None and sum(taken) > instance.cardinalities[knapsack]:
                continue
            if allows and any(taken) and not allows(knapsack, np.repeat(range(len(left)), taken)):
                continue
            rest = best(knapsack + 1, tuple(map(int.__sub__, left, taken)))
            if rest is not None:
                cost = int(instance.costs[knapsack]) if any(taken) else 0
                values.append(rest + sum(map(int.__mul__, taken, profits)) - cost)
        return max(values, default=None)

    return best(0, tuple(instance.quantities.tolist()))
