"""`relax` against the LP over all patterns, and `verify` under plug-ins."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import linprog

import bpmkp
from benchmarks.stress.oracle import optimum
from benchmarks.variant import plugins_for
from tests.random_cases import mixed
from tests.research.drawn import drawn


def whole_lp(case):
    """The optimum of the LP that has a column for every load."""
    brute, instance = case.brute_force, case.instance
    loads = [
        (kind, load, worth) for kind in brute.types for load, worth in brute.loads[kind].items()
    ]
    loads.append((-1, (0,) * instance.num_items, 0))
    held = np.array([load for _, load, _ in loads]).T
    types = [[kind == own for own, _, _ in loads] for kind in brute.types]
    counts = [min(brute.count(kind), sum(brute.quantities)) for kind in brute.types]
    needed = instance.quantities * instance.required
    answer = linprog(
        [-float(worth) for _, _, worth in loads],
        np.vstack([held, -held, types]),
        [*instance.quantities, *-needed, *counts],
    )
    return -math.inf if answer.status == 2 else -answer.fun


def test_bound_columns_and_duals_are_those_of_the_lp_over_all_patterns():
    seen = Counter()
    for seed in range(60):
        case = mixed(seed, *["tight"] * (seed % 2), without=["cuts"])
        instance, brute = case.instance, case.brute_force
        found, expected = bpmkp.relax(instance, **case.plugins()), whole_lp(case)
        near = pytest.approx(expected, rel=1e-5, abs=1e-5)
        assert found.converged and found.bound == near, seed
        seen["infeasible"] += expected == -math.inf
        seen["fractional"] += any(0.01 < each.value % 1 < 0.99 for each in found.columns)
        if expected > -math.inf:
            copies = [np.bincount(it.items, minlength=instance.num_items) for it in found.columns]
            pairs = list(zip(found.columns, copies, strict=True))
            assert sum(brute.loads[it.knapsack][tuple(n)] * it.value for it, n in pairs) == near
            assert (sum(it.value * n for it, n in pairs) <= instance.quantities + 1e-5).all()
            best = [
                max([0, *(worth - found.duals @ load for load, worth in loads.items())])
                for loads in brute.loads
            ]
            counts = [min(brute.count(kind), sum(brute.quantities)) for kind in brute.types]
            assert found.duals @ instance.quantities + np.dot(best, counts) == near, seed
    assert seen["infeasible"] and seen["fractional"] > 5


def test_the_bound_holds_under_every_key_and_under_cuts():
    for seed in range(40):
        data = drawn(seed, *["cuts"] * (seed % 2))
        found = bpmkp.relax(bpmkp.Instance(**data.arguments()), **plugins_for(data))
        best = optimum(data)
        assert found.converged and (best is None or found.bound >= best), seed


def test_a_constraint_lowers_the_bound():
    class NotBoth(bpmkp.Conshdlr):
        def cuts(self, taken):
            return [bpmkp.Cut({0: 1, 1: 1}, 1)] * int(taken[0] + taken[1] > 1)

    instance = bpmkp.Instance([5, 4], [1, 1], [2])
    assert (bpmkp.relax(instance).bound, bpmkp.relax(instance, None, [NotBoth()]).bound) == (9, 5)


def test_without_time_the_bound_holds_and_has_not_converged():
    instance = bpmkp.generate("fk", items=30, knapsacks=10, seed=1)
    found = bpmkp.relax(instance, time_limit=0)
    assert not found.converged and found.bound >= bpmkp.relax(instance).bound
    assert bpmkp.relax(instance).bound == pytest.approx(bpmkp.upper_bounds(instance)["l1"])


def test_verify_under_plugins_agrees_with_brute_force():
    refusals = Counter()
    for seed in range(24):
        case = mixed(seed, ("allows", "penalty", "cuts")[seed % 3])
        plain = bpmkp.solve(case.instance)
        for result in plain, bpmkp.solve(case.instance, **case.plugins()):
            if result.knapsacks is not None:
                plan = case.instance, result.knapsacks, result.types
                try:
                    value = case.brute_force.judge(*plan[1:])[1]
                except AssertionError:
                    with pytest.raises(bpmkp.InvalidSolution, match=r"Own\.\w+ refuses") as refusal:
                        bpmkp.verify(*plan, **case.plugins())
                    refusals[str(refusal.value).split()[0]] += 1
                else:
                    assert bpmkp.verify(*plan, **case.plugins()) == float(value)
    assert set(refusals) == {"Own.allows", "Own.penalty", "Own.cuts"}
