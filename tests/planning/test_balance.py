"""Balancing keeps the items and the value, and claims the least share only with a proof."""

import math
from fractions import Fraction

import numpy as np
import pytest

import bpmkp
from bpmkp.planning.asking import Answer
from bpmkp.planning.shares import Shares

JOBS = bpmkp.Instance(1, [190, 145, 240, 85, 60, 130, 175, 45, 210, 110], [480], counts=[4])


@pytest.mark.parametrize("jobs", [30, 200])
def test_four_machines_are_proven_even_with_at_most_one_further_solve(jobs):
    weights = np.random.default_rng(jobs).integers(100, 25 * jobs**2, jobs)
    instance = bpmkp.Instance(weights, weights, [weights.sum()], counts=[4])
    result = bpmkp.solve(instance, balance=True)
    assert result.share_proven and max(result.loads) == math.ceil(weights.sum() / 4)
    assert result.stats.get("balance_solves", 0) <= 1
    assert result.stats["nodes"] == 0


def test_the_share_is_of_each_capacity_and_counts_the_spacing():
    instance = bpmkp.Instance(1, [1], [10, 20], quantities=[8], spacing=0.5)
    result = bpmkp.solve(instance, balance=True)
    assert (result.loads, result.share, result.share_proven) == ([3, 5], 0.4, True)


def test_further_knapsacks_are_used_only_if_they_cost_nothing():
    instance = bpmkp.Instance(5, [3, 3, 3], [9, 9, 9], costs=[0, 0, 1])
    result = bpmkp.solve(instance, balance=True)
    assert (result.objective, sorted(result.loads), result.loads[2]) == (15, [0, 3, 6], 0)


def test_the_loads_beside_one_huge_item_are_spread_too():
    result = bpmkp.solve(bpmkp.Instance(1, [400, 50, 50, 50], [480] * 4), balance=True)
    assert sorted(result.loads) == [50, 50, 50, 400]


def test_a_plan_with_no_weight_has_the_share_0():
    for instance in bpmkp.Instance([], [], [5]), bpmkp.Instance([1], [0], [0]):
        result = bpmkp.solve(instance, balance=True)
        assert (result.share, result.share_proven) == (0, True)


def test_a_users_rule_goes_on_seeing_the_users_capacities():
    class ThreeQuarters(bpmkp.Pricer):
        def allows(self, knapsack, items):
            return 4 * self.instance.weights[items].sum() <= 3 * self.instance.capacities[knapsack]

    result = bpmkp.solve(JOBS, pricer=ThreeQuarters(), balance=True)
    assert (max(result.loads), result.share_proven) == (355, True)
    assert result.stats["balance_solves"]


def test_a_method_that_knows_no_required_items_is_balanced_too():
    result = bpmkp.solve(JOBS, method="mtm", balance=True)
    assert (result.method, max(result.loads), result.share_proven) == ("mtm", 355, True)


def test_a_share_that_no_solve_decides_is_not_proven(monkeypatch):
    monkeypatch.setattr("bpmkp.planning.planner.ask", lambda *_, **__: Answer())
    result = bpmkp.solve(JOBS, balance=True)
    assert (result.status, result.share_proven) == ("optimal", False)


def test_the_gap_ends_the_balancing_too():
    result = bpmkp.solve(JOBS, balance=True, gap=0.1)
    assert (result.share_proven, result.stopped_by) == (False, "gap")
    assert 0.9 * max(result.loads) <= sum(result.loads) / 4 + 5


def test_weights_that_were_rounded_are_balanced_and_proven_by_listing_the_loads():
    instance = bpmkp.Instance(1, [2 / 3, 2 / 3, 2 / 3, 1 / 7], [3, 3])
    with pytest.warns(bpmkp.RoundingWarning):
        result = bpmkp.solve(instance, balance=True)
    assert (result.share, result.share_proven) == (pytest.approx(4 / 9), True)


def test_the_shares_are_the_multiples_of_the_weights_divisor_over_each_capacity():
    shares = Shares(bpmkp.Instance(1, [0.4, 0.6, 0.5], [1, 1.5]), np.array([1, 2, 0]))
    assert shares.above(Fraction(2, 5)) == Fraction(8, 15)
    assert shares.below(Fraction(2, 5)) == Fraction(4, 15)
    assert [float(each) for each in shares.capacities(Fraction(1, 2)).tolist()] == [0.4, 0.6]
    assert shares.least(Fraction(0)) == Fraction(2, 3)
