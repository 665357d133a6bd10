"""Minimum loads and quantities, classes, conditions and a spacing for each knapsack."""

import pickle
from decimal import Decimal
from random import Random

import pytest

import bpmkp
from tests.brute_force import optimum_of

RULES = ("min_loads", "min_quantities", "classes", "conditions", "spacing")
BASE = {"profits": [5, 4, 3], "weights": [4, 3, 2], "capacities": [6, 5]}


def drawn(seed):
    """A small instance with one of the rules, and perhaps any of the others."""
    rng = Random(seed)
    items, types = range(rng.randint(3, 5)), range(rng.randint(1, 2))
    quantities = [rng.choice([1, 1, 2]) for _ in items]
    keys = {
        "profits": [rng.randint(-3, 12) for _ in items],
        "weights": [rng.randint(0, 18) / 2 for _ in items],
        "quantities": quantities,
        "required": [rng.random() < 0.15 for _ in items],
        "capacities": [rng.randint(8, 16) for _ in types],
        "costs": [rng.choice([0, 2]) for _ in types],
        "counts": [rng.randint(1, 2) for _ in types],
    }
    family = {
        "labels": [rng.choice(["a", "b", "c", None]) for _ in items],
        "limits": [rng.choice([1, 2, None]) for _ in types],
        "setup_weights": {label: rng.randint(0, 12) / 4 for label in "abc"},
        "setup_costs": {label: rng.randint(0, 30) / 10 for label in "ab"},
    }
    terms = [[item, rng.choice([1, 1, -1, 0.5])] for item in rng.sample(items, 3)]
    crew = {"knapsacks": [[kind, rng.choice([1, 1.5])] for kind in types], "max": 2}
    rules = {
        "min_loads": [rng.choice([None, 6, 7.75]) for _ in types],
        "min_quantities": [rng.choice([None, None, 1, most]) for most in quantities],
        "classes": {"family": family},
        "conditions": [{"items": terms, rng.choice(["min", "max"]): 1}, crew][: rng.randint(1, 2)],
        "spacing": [rng.choice([0, 0.5, 1]) for _ in types],
        "together": [rng.sample(items, 2)],
        "conflicts": [rng.choices(items, k=2)],
    }
    own = RULES[seed % len(RULES)]
    return keys | {key: it for key, it in rules.items() if key == own or rng.random() < 0.3}


@pytest.mark.parametrize("shortcuts", [True, False])
def test_any_mix_of_the_rules_has_the_optimum_of_brute_force(shortcuts):
    for seed in range(60):
        keys = drawn(seed)
        result, best = bpmkp.solve(bpmkp.Instance(**keys), shortcuts=shortcuts), optimum_of(keys)
        expected = ("infeasible", None) if best is None else ("optimal", float(best))
        assert (result.status, result.objective) == expected, seed
        assert best is not None or result.reason


def test_the_compact_model_has_the_same_optima():
    others = ["pattern-root", "pattern-dive", "pattern-tree", "pooled-tree", "pooled-lp", "greedy"]
    for seed in range(25):
        keys = drawn(seed)
        result = bpmkp.solve(bpmkp.Instance(**keys), disable=[*others, "local-search", "lifted-lp"])
        best = optimum_of(keys)
        assert result.objective == (None if best is None else float(best)), seed


def test_an_item_that_loses_is_packed_to_reach_a_minimum_load_which_no_spacing_helps():
    instance = bpmkp.Instance([9, -1], [5, 1], [9], min_loads=[6], spacing=2, quantities=[1, 50])
    assert bpmkp.solve(instance).knapsacks == [[0, 1]]


def test_a_resource_may_have_a_minimum_and_no_capacity():
    seats = {"weights": [1, 1, 3], "min_loads": [4, 4]}
    instance = bpmkp.Instance(**BASE, resources={"seats": seats})
    assert bpmkp.solve(instance).objective == 8
    assert bpmkp.solve(pickle.loads(pickle.dumps(instance))).objective == 8


def test_pack_leaves_out_only_the_copies_beyond_a_minimum():
    instance = bpmkp.Instance(
        0, [5, 5], [10], quantities=[10**9, 3], min_quantities=[3, None], counts=[None]
    )
    assert bpmkp.pack(instance).cost == 3


def test_the_cost_includes_the_set_ups():
    family = {"labels": ["a", "a", "b"], "setup_costs": {"a": 0.1, "b": 0.2}}
    result = bpmkp.pack(bpmkp.Instance(0, 1, [9], classes={"family": family}, quantities=[1] * 3))
    assert (result.cost, result.objective) == (1.3, -1.3)


def test_a_plan_that_reaches_its_minimum_only_by_rounding_is_not_returned():
    weights = [Decimal("1." + "0" * 20 + "1"), Decimal("0." + "9" * 19), 2]
    with pytest.warns(bpmkp.RoundingWarning):
        result = bpmkp.solve(bpmkp.Instance([5, 5, 1], weights, [2], min_loads=[2]))
    assert result.knapsacks == [[2]]
    assert result.status != "optimal" or result.bound == 1


def test_balancing_counts_the_set_ups_and_opens_no_knapsack_against_a_condition():
    keys = {
        "classes": {"family": {"labels": ["a"] * 4, "setup_weights": 1}},
        "conditions": [{"knapsacks": [[0, 1]], "max": 2}],
    }
    result = bpmkp.solve(bpmkp.Instance(1, [2] * 4, [10], counts=4, **keys), balance=True)
    assert (result.share, result.share_proven) == (0.5, True)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"min_loads": [7, None]}, "knapsack 0 holds a weight of 6, under its minimum load of 7"),
        ({"min_quantities": [0, 1, 0]}, "item 1 is packed 0 times, under its minimum quantity"),
        ({"spacing": [1, 0]}, "knapsack 0 holds a weight of 7 with the spacing"),
        ({"classes": {"c": {"labels": list("xyz"), "limits": 1}}}, "2 labels of 'c', over its"),
        ({"classes": {"c": {"labels": list("xyz"), "setup_weights": 1}}}, "8 with the set-ups"),
        ({"conditions": [{"name": "n", "items": [[1, 2]], "min": 1}]}, r"0 \('n'\) comes to 0"),
        ({"conditions": [{"knapsacks": [[0, 1.5]], "max": 1}]}, "comes to 1.5, over its max of 1"),
    ],
)
def test_verify_names_the_broken_rule(keys, message):
    with pytest.raises(bpmkp.InvalidSolution, match=message):
        bpmkp.verify(bpmkp.Instance(**BASE, **keys), [[0, 2], []])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"min_loads": [1]}, "min_loads has 1 entries"),
        ({"min_loads": [1, -2]}, r"min_loads\[1\] is -2"),
        ({"min_quantities": [0, 0.5, 0]}, r"min_quantities\[1\] is 0.5"),
        ({"min_quantities": [0, 2, 0]}, r"min_quantities\[1\] is 2, but the quantity is only 1"),
        ({"spacing": [1, "x"]}, r"spacing\[1\] is 'x'"),
        ({"classes": ["a"]}, "classes must map each name"),
        ({"classes": {"c": {"limits": 1}}}, r"classes\['c'\] has no labels"),
        ({"classes": {"c": {"labels": list("xyz"), "limit": 1}}}, "unknown key 'limit'"),
        ({"classes": {"c": {"labels": ["x", [], "z"]}}}, r"labels\[1\] is \[\]"),
        ({"classes": {"c": {"labels": list("xyz"), "limits": [1, 0.5]}}}, r"limits\[1\] is 0.5"),
        ({"classes": {"c": {"labels": list("xyz"), "setup_costs": {"y": -1}}}}, r"\['y'\] is -1"),
        ({"conditions": {"max": 1}}, "conditions must be a list"),
        ({"conditions": [{"items": [[3, 1]]}]}, r"conditions\[0\].items\[0\] names 3"),
        ({"conditions": [{"items": [0, 1]}]}, r"items\[0\] is 0; give a pair"),
        ({"conditions": [{"items": [[0, None]]}]}, "is None, which is not a number"),
        ({"conditions": [{"max": [1, 2]}]}, r"conditions\[0\].max is \[1, 2\]"),
        ({"conditions": [{"knapsacks": [[0, -1]]}]}, "must not be negative"),
        ({"conditions": [{"knapsacks": [[0, 1]], "min": 1}]}, "takes only a max"),
        ({"conditions": [{"min": 2, "max": 1}]}, "above its max"),
        ({"conditions": [{"items": [[0, 1e-30], [1, 1]], "max": 1}]}, "round them"),
        ({"resources": {str(n): {"weights": 1, "capacities": 9} for n in range(257)}}, "is 256"),
    ],
)
def test_a_bad_value_is_refused_with_its_key_and_entry(keys, message):
    with pytest.raises(bpmkp.InputError, match=message):
        bpmkp.Instance(**BASE, **keys)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"min_loads": [7, 7]}, "every knapsack has a minimum weight that is above its capacity"),
        ({"classes": {"c": {"labels": list("xyz"), "limits": 1}}}, "3 labels of 'c', but all"),
        ({"classes": {"c": {"labels": list("xyz"), "setup_weights": 3}}}, "with its set-up of 3"),
        ({"classes": {"c": {"labels": list("xyz"), "setup_weights": 1}}}, "12 with one set-up"),
        ({"conditions": [{"items": [[0, 1]], "min": 2}]}, "can come to 1 at most"),
        ({"conditions": [{"items": [[0, 1]], "max": 0}]}, "comes to 1 at least"),
        ({"conditions": [{"knapsacks": [[0, 1], [1, 1]], "max": 1}]}, "allows hold at most 6"),
        ({"min_loads": [5.5, 4.5]}, "keeps the minimum loads"),
        ({"required": False, "quantities": 9, "min_quantities": [3, 0, 0]}, "weigh 12, but all"),
    ],
)
def test_an_infeasible_instance_has_a_reason(keys, reason):
    assert reason in bpmkp.solve(bpmkp.Instance(**BASE | {"required": True} | keys)).reason


class Blind(bpmkp.Pricer):
    """It was written before there were minimums, and would prove that no load is worth anything."""

    def price(self, subproblem, values, floors, effort):
        return [bpmkp.plugins.Priced([], 0.0)] * subproblem.num_types


class Greedy(bpmkp.Pricer):
    def best_pattern(self, knapsack, values):
        return self.best_within(knapsack, values)


@pytest.mark.filterwarnings("ignore:Blind.price is not called")
@pytest.mark.parametrize("pricer", [Blind, Greedy])
def test_a_pricer_that_knows_nothing_of_the_rules_gives_no_false_proof(pricer):
    for seed in (*range(0, 60, 5), *range(2, 60, 5)):
        keys = drawn(seed)
        result = bpmkp.solve(bpmkp.Instance(**keys), pricer=pricer(), shortcuts=False)
        best = optimum_of(keys)
        assert result.objective == (None if best is None else float(best)), seed
