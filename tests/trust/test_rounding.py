"""Numbers with more digits than the solver can keep."""

import math
from dataclasses import replace
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

import bpmkp
from benchmarks.stress.instances import FEATURES, draw_data
from benchmarks.stress.oracle import optimum
from benchmarks.variant import Variant
from tests.trust.cases import THOROUGHNESS

pytestmark = pytest.mark.filterwarnings("ignore::bpmkp.RoundingWarning")


def solved_with_one_warning(instance):
    with pytest.warns(bpmkp.RoundingWarning) as caught:
        result = bpmkp.solve(instance)
    assert [each.filename for each in caught] == [__file__]
    return result


def test_random_floats_get_a_packing_and_a_bound_for_the_data_as_given():
    rng = np.random.default_rng(0)
    for _ in range(10):
        floats = rng.random(6), rng.random(6), rng.random(2) + 0.3
        profits, weights, capacities = (
            np.array([Fraction(str(value)) for value in each.tolist()]) for each in floats
        )
        best = max(
            profits[homes < 2].sum()
            for homes in map(np.array, product(range(3), repeat=6))
            if all(weights[homes == at].sum() <= capacities[at] for at in range(2))
        )
        result = solved_with_one_warning(bpmkp.Instance(*floats))
        for items, capacity in zip(result.knapsacks, capacities, strict=True):
            assert weights[items].sum() <= capacity
        assert result.status == "optimal"
        assert result.objective == float(best) <= result.bound < result.objective + 6e-9


@pytest.mark.parametrize(
    ("capacity", "required", "answer"),
    [
        (0.9, False, ("optimal", 2, 2)),
        (1.0, False, ("feasible", 2, 3)),
        (1.0, True, ("unknown", None, 3)),
        (0.9, True, ("infeasible", None, None)),
    ],
)
def test_nothing_is_claimed_that_hangs_on_lost_digits(capacity, required, answer):
    weights = [math.nextafter(0.5, 1), math.nextafter(0.5, 1)]
    instance = bpmkp.Instance([2, 1], weights, [capacity], required=[required] * 2)
    result = solved_with_one_warning(instance)
    assert (result.status, result.objective, result.bound) == answer


@pytest.mark.parametrize(("profit", "weight"), [(-1e12, 1.0), (1e12, 99.0), (1.0, 1e12)])
def test_one_huge_number_does_not_flatten_the_others(profit, weight):
    rng = np.random.default_rng(1)
    for _ in range(5):
        profits, weights, capacities = rng.random(9), rng.random(9), rng.random(2) + 0.5
        best = bpmkp.solve(bpmkp.Instance(profits, weights, capacities)).objective
        result = bpmkp.solve(bpmkp.Instance([*profits, profit], [*weights, weight], capacities))
        assert result.objective == best <= result.bound < best + 0.01


def test_optimal_is_withheld_where_rounding_hides_a_better_packing():
    instance = bpmkp.Instance([1 / 3, 2 / 3, 0.6, -4e15, -4e15], [1] * 5, [1])
    result = bpmkp.solve(instance)
    assert (result.status, result.stopped_by, result.bound) == ("feasible", None, 1)


def with_lost_digits(rng, data):
    """The data in units of 10^-17, with noise in the last digit."""

    def blurred(*columns):
        factor = 2**58 // (12 * max(1, *(abs(value) for column in columns for value in column)))
        return [[max(0, v * factor + rng.randint(-1, 1)) for v in column] for column in columns]

    weights, capacities = blurred(data.weights, data.capacities)
    profits, costs = blurred(data.profits, data.costs)
    return replace(data, profits=profits, weights=weights, capacities=capacities, costs=costs)


@pytest.mark.parametrize("shortcuts", [True, False])
def test_every_claim_holds_for_the_digits_as_given(shortcuts):
    statuses = set()
    for seed in range(100 * THOROUGHNESS):
        rng = Random(seed)
        features = rng.sample(FEATURES, rng.randint(0, 3))
        data = with_lost_digits(rng, draw_data(rng, rng.randint(3, 9), rng.randint(1, 3), features))
        fields = data.arguments()
        for name in ("profits", "weights", "capacities", "costs"):
            fields[name] = [Decimal(value).scaleb(-17) for value in fields[name]]
        pricer = Variant(data.rule) if data.rule else None
        result = bpmkp.solve(bpmkp.Instance(**fields), pricer=pricer, shortcuts=shortcuts)
        statuses.add(result.status)
        if (best := optimum(data)) is None:
            assert result.status in ("infeasible", "unknown"), seed
            continue
        assert Fraction(result.bound) * 10**17 >= best - 32, seed  # the last bit of a float
        if result.status == "optimal":
            assert result.objective == pytest.approx(best / 10**17, rel=0, abs=1e-6), seed
    assert {"optimal", "feasible"} <= statuses


class OneHeavyItem(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return (self.instance.weights[items] > 4).sum() <= 1

    def supports(self, shortcut):
        return True


@pytest.mark.parametrize("shortcuts", [True, False])
def test_a_rule_may_tell_apart_weights_that_round_alike(shortcuts):
    above = math.nextafter(4, 5)
    instance = bpmkp.Instance([9, 9, 9, 9, 1, 2], [above] * 4 + [4.0] * 2, [9, 9])
    result = bpmkp.solve(instance, pricer=OneHeavyItem(), shortcuts=shortcuts)
    assert (result.status, result.objective) == ("optimal", 21)


class ExactPricing(bpmkp.Pricer):
    def best_pattern(self, knapsack, values):
        weights = [Decimal(str(weight)) for weight in self.instance.weights]
        sets = (each for size in range(4) for each in combinations(range(len(values)), size))
        fitting = (list(each) for each in sets if sum(weights[item] for item in each) <= 1)
        return max(fitting, key=lambda items: values[items].sum())


def test_a_pattern_that_fits_the_data_as_given_is_no_error():
    weights = [math.nextafter(0.5, 1)] * 2 + [1 / 3] * 3
    instance = bpmkp.Instance([5, 5, 3, 4, 3], weights, [1, 1])
    result = bpmkp.solve(instance, pricer=ExactPricing(), shortcuts=False)
    assert result.objective == 17 <= result.bound


def test_the_callers_decimal_context_does_not_change_a_fraction():
    with localcontext(prec=2):
        assert bpmkp.Instance([1], [Fraction(1001, 8)], [125]).weights[0] == 125.125
