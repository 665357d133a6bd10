"""The greedy, the local search and the pooled LP, under rules as data and as plug-ins."""

import math

import pytest

import bpmkp
from benchmarks.suites import ruled


@pytest.mark.parametrize(
    ("family", "size"),
    [
        (ruled.hired, (150, 15)),
        (ruled.stops, (60, 8)),
        (ruled.programmes, (200, 5)),
        (ruled.changeovers, (150, 5)),
        (ruled.slitting, (12, 30)),
        (ruled.drivers, (200, 0)),
    ],
)
def test_a_little_effort_gives_a_plan_near_the_bound(family, size):
    assert bpmkp.solve(ruled.drawn(family, *size, seed="test"), effort_limit=500).gap < 0.03


class Setups(bpmkp.Pricer):
    """Set-ups as a penalty, which refuses nearly every load that is full by weight alone."""

    def __init__(self, instance):
        self.family, self.data = instance.classes["family"], instance

    def penalty(self, knapsack, items):
        labels = {self.family["labels"][item] for item in items}
        lost = sum(self.family["setup_weights"][label] for label in labels)
        if self.data.weights[items].sum() + lost > self.data.capacities[knapsack]:
            return math.inf
        return sum(self.family["setup_costs"][label] for label in labels)


def test_a_penalty_that_refuses_most_loads_leaves_no_knapsack_empty():
    data = ruled.drawn(ruled.changeovers, 150, 5, seed="test")
    bare = bpmkp.Instance(data.profits, data.weights, data.capacities)
    result = bpmkp.solve(bare, pricer=Setups(data), effort_limit=1500)
    assert all(result.knapsacks)
    assert bpmkp.verify(data, result.knapsacks) == result.objective
    assert result.objective > 0.4 * bpmkp.solve(data, effort_limit=50).objective


class Rows(bpmkp.Conshdlr):
    def __init__(self, conditions):
        self.rows = [(dict(each["items"]), each["max"]) for each in conditions]

    def cuts(self, taken):
        for terms, limit in self.rows:
            if sum(factor * taken[item] for item, factor in terms.items()) > limit:
                yield bpmkp.Cut(terms, limit)


def test_the_cuts_of_a_constraint_reach_the_pooled_bound_and_the_local_search():
    data = ruled.drawn(ruled.programmes, 200, 5, seed="test")
    columns = data.profits, data.weights, data.capacities
    conditions = [each for each in data.conditions if "max" in each]
    best = bpmkp.solve(bpmkp.Instance(*columns, conditions=conditions), effort_limit=300)
    result = bpmkp.solve(bpmkp.Instance(*columns), constraints=Rows(conditions), effort_limit=300)
    assert result.components["pooled-tree"]["bounds"] > 0
    assert 0.99 * best.bound < result.objective <= result.bound < 1.005 * best.bound
