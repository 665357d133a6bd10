"""Small integer problems, with all their solutions."""

from itertools import product

import numpy as np

from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import Search


class Parity:
    """A rule that tells both items and knapsacks apart."""

    has_penalty = False

    def allows(self, knapsack, items):
        return ((items + knapsack) % 2).sum() <= 1

    checked_allows = allows

    def supports(self, shortcut):
        return False


def problem_of(profits, weights, capacities, **fields):
    n, m = len(weights), len(capacities)
    defaults = {
        "required": np.zeros(n, dtype=bool),
        "item_ids": np.arange(n),
        "costs": np.zeros(m, dtype=np.int64),
        "cardinalities": np.full(m, n),
        "knapsack_ids": np.arange(m),
    }
    profits, weights, capacities = (np.array(a, np.int64) for a in (profits, weights, capacities))
    return Problem(profits, weights, capacities=capacities, **defaults | fields)


def random_problem(seed, rule=False):
    """Any mix of features, with copies, ties and zeros, and totals up to 2^53."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(7), rng.choice(4, p=[0.03, 0.2, 0.37, 0.4])
    scale = rng.choice([3, 8, 30, 10**9, 2**49])
    ids = np.sort(rng.integers(n, size=n)) if n and rng.random() < 0.3 else np.arange(n)
    weights = rng.integers(scale + 1, size=n) * rng.choice([1, 1, 2])
    profits = rng.integers(-scale // 4, scale + 1, n) if rng.random() < 0.6 else weights + 1
    capacities = rng.integers(2 * scale + 1, size=m)
    extras = {
        "costs": rng.integers(scale + 1, size=m) * (rng.random(m) < 0.7),
        "cardinalities": rng.choice(4, m, p=[0.1, 0.5, 0.3, 0.1]),
        "required": (rng.random(n) < 0.25)[ids],
    }
    fields = {key: value for key, value in extras.items() if rng.random() < 0.45}
    return problem_of(
        profits[ids], weights[ids], capacities, item_ids=ids, rule=Parity() if rule else None,
        **fields,
    )  # fmt: skip


def solutions(problem):
    """Every solution, a row each, and their values."""
    n, m = problem.num_items, problem.num_knapsacks
    rows = np.array(list(product(range(-1, m), repeat=n)), dtype=np.int64)
    inside = rows[:, None, :] == np.arange(m)[:, None]
    good = (inside @ problem.weights <= problem.capacities).all(axis=1)
    good &= (inside.sum(axis=2) <= problem.cardinalities).all(axis=1)
    good &= (rows[:, problem.required] >= 0).all(axis=1)
    if problem.rule is not None:
        good[good] = [problem.holds(row) for row in rows[good]]
    values = (rows >= 0) @ problem.profits - inside.any(axis=2) @ problem.costs
    return rows[good], values[good]


def best_value(problem):
    """The optimum, or None if there is no solution."""
    return max(solutions(problem)[1].tolist(), default=None)


def search_of(problem):
    return Search(problem, Deadline())
