"""`best_pattern` and `price` work at every node, in the user's own numbering."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import bpmkp
from benchmarks.stress.oracle import optimum
from benchmarks.variant import Variant, plugins_for
from bpmkp.masters.patterns.decisions import Apart, Subproblem, Together
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from tests.pricers.test_one_call import patterns_of
from tests.research.drawn import drawn


class Trying(bpmkp.Pricer):
    """Its `best_pattern` knows the capacity, the cardinality and `allows`, and no other key."""

    calls = 0

    def best_pattern(self, knapsack, values):
        self.calls += 1
        instance = self.instance
        most = np.where(values > 0, instance.quantities, 0)
        counts = np.array(list(product(*map(range, most + 1))))
        weights = instance.weights[knapsack] if instance.weights.ndim > 1 else instance.weights
        counts = counts[counts @ weights <= instance.capacities[knapsack]]
        if instance.cardinalities is not None:
            counts = counts[counts.sum(axis=1) <= instance.cardinalities[knapsack]]
        loads = (np.repeat(range(len(most)), it) for it in counts[np.argsort(-(counts @ values))])
        return next(load for load in loads if not len(load) or self.allows(knapsack, load))


def trying(pricer):
    """The same rule and penalty, with a `best_pattern`."""
    if pricer is None:
        return Trying()
    pricer.__class__ = type("Both", (Trying, type(pricer)), {})
    return pricer


@pytest.mark.parametrize("topics", [("rule", "cuts"), ("rule", "penalty"), ("cuts",), ("counts",)])
def test_best_pattern_is_asked_under_any_keys_and_the_proof_holds(topics):
    asked = 0
    for seed in range(25):
        data = drawn(seed, *topics)
        plugins = plugins_for(data)
        plugins["pricer"] = trying(plugins["pricer"])
        result = bpmkp.solve(bpmkp.Instance(**data.arguments()), shortcuts=False, **plugins)
        assert result.objective == result.bound == optimum(data), seed
        asked += plugins["pricer"].calls > 0
    assert asked >= 15


def test_best_pattern_need_not_know_of_the_spacing_on_the_choice_master_either():
    class NotLast(Trying):
        def allows(self, knapsack, items):
            return 3 not in items

    instance = bpmkp.Instance([7, 11, 5, 20], [3, 8, 5, 1], [11], spacing=2)
    assert bpmkp.solve(instance, pricer=NotLast(), shortcuts=False).objective == 12


def test_best_pattern_is_asked_under_pack():
    data = drawn(3, "rule")
    instance = bpmkp.Instance(0, [5, 4, 4, 3, 3, 3, 2, 2][: len(data.items)], [9])
    for pricer in Trying(), trying(Variant(replace(data.rule, barred=None, rooms=None))):
        result = bpmkp.pack(instance, unlimited=True, pricer=pricer, shortcuts=False)
        assert result.status == "optimal" and pricer.calls


def test_best_pattern_alone_settles_a_node_with_merged_and_separated_items(monkeypatch):
    seen = Counter()
    for seed in range(30):
        rng, pricer = np.random.default_rng(seed), Trying()
        instance = bpmkp.Instance(1, rng.integers(2, 6, 7), [13])
        scaling = Scaling.of(instance)
        pricer._attach(scaling, Deadline())
        decisions = Together(0, 1), Together(2, 3), Apart(0, 4), Apart(5, 6)
        problem = Subproblem.of(scaling.typed, decisions).problem
        values = rng.uniform(-1, 5, (1, 7))
        best = max(values[0, each].sum() for each in patterns_of(problem, 0))
        for _ in range(2):  # the first two rounds get a second opinion
            pricer.price(problem, values, np.zeros(1), 100)
        monkeypatch.setattr(pricer._own_pricing, "_built_in", None)
        before = pricer.calls
        (answer,) = pricer.price(problem, values, np.full(1, best - 1e-9), 100)
        assert answer.bound >= best == pytest.approx(values[0, answer.patterns[0]].sum())
        seen[pricer.calls - before > 1] += 1
    assert seen[True] >= 5


def test_price_sees_the_users_items_in_every_merged_item():
    class Weighing(bpmkp.Pricer):
        def price(self, subproblem, values, floors, effort):
            for item in np.flatnonzero(subproblem.quantities).tolist():
                members = subproblem.user_items([item])
                assert self.instance.weights[members].sum() == subproblem.uses[0, item, 0]
                seen[self.instance.together is None, min(len(members), 3)] += 1
            return super().price(subproblem, values, floors, effort)

    seen = Counter()
    for seed in range(6):
        weights = np.random.default_rng(seed).integers(15, 40, 14)
        keys = {"quantities": 1 + seed % 2, "together": [[0, 1]] if seed == 4 else None}
        instance = bpmkp.Instance(0, weights, [100], **keys)
        bpmkp.pack(instance, unlimited=True, pricer=Weighing(), shortcuts=False)
    assert seen[True, 2] and seen[True, 3] and seen[False, 2]


def test_a_price_that_does_not_know_a_feature_is_not_passed_over_in_silence():
    class Own(bpmkp.Pricer):
        def price(self, *question):
            raise AssertionError

    instance = bpmkp.Instance([3, 2, 2], [4, 3, 3], [7], min_loads=[6])
    with pytest.warns(UserWarning, match="Own.price is not called.*minimum loads"):
        assert bpmkp.solve(instance, pricer=Own(), shortcuts=False).objective == 5
