"""Small random problems with every key, and their optima by trying everything."""

from functools import cache
from itertools import product

import numpy as np

import bpmkp
from bpmkp.instance.plan import Plan
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import SearchOf


def random_keys(seed, scale=1):
    """An instance of up to 8 copies. Its numbers are about `scale` times single digits."""
    rng = np.random.default_rng(seed)
    n, m = int(rng.integers(2, 7)), int(rng.integers(1, 4))

    def numbers(low, high, *shape):
        return rng.integers(low, high, shape) * scale + rng.integers(0, min(scale, 3), shape)

    def rows():
        return (m, n) if rng.random() < 0.25 else (n,)

    keys = {
        "quantities": np.append(rng.integers(1, 3, 2), np.ones(n - 2, dtype=int)),
        "counts": rng.integers(1, 4, m).tolist(),
        "costs": numbers(0, 12, m),
        "required": rng.random(n) < rng.choice([0.3, 1]),
        "cardinalities": rng.integers(1, 4, m),
        "resources": {"v": {"weights": numbers(0, 9, n), "capacities": numbers(6, 16, m)}},
        "allowed": [np.flatnonzero(rng.random(m) < 0.8).tolist() for _ in range(n)],
        "conflicts": rng.integers(0, n, (3, 2)).tolist(),
        "categories": [[None, "a", "b"][each] for each in rng.integers(0, 3, n)],
        "together": [rng.choice(n, 2, replace=False).tolist()],
    }
    keys = {key: value for key, value in keys.items() if rng.random() < 0.45}
    data = numbers(-3, 12, *rows()), numbers(0, 10, *rows()), numbers(6, 18, m)
    return bpmkp.Instance(*data, **keys)


def listed_search(instance):
    return SearchOf(Scaling.of(instance).problem, Deadline())


def typed_search(instance):
    return SearchOf(Scaling.of(instance).typed, Deadline())


def typed_optimum(problem):
    """None if there is no solution."""
    knapsacks = np.repeat(np.arange(problem.num_types), problem.counts).tolist()
    choices = np.array(list(product(*(range(q + 1) for q in problem.quantities))))
    loads = [_loads(problem, kind, choices) for kind in range(problem.num_types)]

    @cache
    def best(place, left):
        if place == len(knapsacks):
            return -np.inf if np.any(problem.required & (np.array(left) > 0)) else 0
        copies, values = loads[knapsacks[place]]
        rests = left - copies
        possible = (rests >= 0).all(axis=1)
        options = zip(values[possible].tolist(), rests[possible].tolist(), strict=True)
        return max(value + best(place + 1, tuple(rest)) for value, rest in options)

    value = best(0, tuple(problem.quantities.tolist()))
    return None if value == -np.inf else value


def _loads(problem, kind, choices):
    choices = choices[(choices @ problem.uses_in(kind) <= problem.capacities[kind]).all(axis=1)]
    items = np.arange(problem.num_items)
    plans = [Plan.of([(kind, np.repeat(items, copies), 1)]) for copies in choices]
    fitting = [place for place, plan in enumerate(plans) if problem.fits(plan)]
    return choices[fitting], np.array([problem.value(plans[place]) for place in fitting])
