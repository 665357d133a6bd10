"""The door for variants: every kind of pricer, with every feature, against brute force."""

import runpy
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import bpmkp
from examples.restrictions import Restricted
from examples.volume import WithVolume
from tests.brute_force import FEATURES, optimum, random_instance
from tests.methods.test_auto import COMBINATIONS, assert_exact

EXAMPLES = Path(__file__).parents[2] / "examples"


class Conflicts(bpmkp.Pricer):
    """Only `allows`. It tells items, knapsacks and numbers of copies apart."""

    def __init__(self, instance, seed):
        size = (instance.num_knapsacks, instance.num_items, instance.num_items)
        self.conflicts = np.random.default_rng(seed).random(size) < 0.2

    def allows(self, knapsack, items):
        among = self.conflicts[knapsack][np.ix_(items, items)]
        return not among[~np.eye(len(items), dtype=bool)].any()


class OwnPricing(Conflicts):
    def best_pattern(self, knapsack, values):
        instance = self.instance
        assert values.shape == (instance.num_items,)
        assert values.min() >= 0
        counts = np.array(list(product(*map(range, instance.quantities + 1))))
        counts = counts[counts @ instance.weights <= instance.capacities[knapsack]]
        if instance.cardinalities is not None:
            counts = counts[counts.sum(axis=1) <= instance.cardinalities[knapsack]]
        best_first = counts[np.argsort(-(counts @ values))]
        patterns = (np.repeat(range(len(values)), each) for each in best_first)
        return next(each for each in patterns if self.allows(knapsack, each))


class FewHeavy(bpmkp.Pricer):
    """Lighter items can stand in. Knapsacks are alike if it claims so."""

    def __init__(self, instance, *claims):
        self.heavy, self.claims = instance.weights >= np.median(instance.weights), claims

    def allows(self, knapsack, items):
        alike = bpmkp.Shortcut.ALIKE_KNAPSACKS in self.claims
        return self.heavy[items].sum() <= (1 if alike else knapsack % 2) and len(items) <= 2

    def supports(self, shortcut):
        return shortcut in self.claims


class SameConflicts(Conflicts):
    def allows(self, knapsack, items):
        return super().allows(0, items)

    def supports(self, shortcut):
        return shortcut is bpmkp.Shortcut.ALIKE_KNAPSACKS


def with_volume(instance, seed):
    rng = np.random.default_rng([seed, 1])
    scale = rng.choice([1, 0.125, 10**8])
    volumes = rng.integers(10, size=instance.num_items) * scale
    return WithVolume(volumes, rng.integers(14, size=instance.num_knapsacks) * scale)


def restricted(instance, seed):
    size = (instance.num_items, instance.num_knapsacks)
    return Restricted(np.random.default_rng([seed, 1]).random(size) < 0.5)


@cache
def drawn(seed, features):
    instance = random_instance(seed, features, items=7)
    return instance, optimum(instance)


def hold_to_brute_force(create, cases):
    """And see that the rule matters, and that the solver prices under it."""
    work = Counter()
    for seed, features in cases:
        instance, plain = drawn(seed, features)
        pricer = create(instance, seed)
        best = optimum(instance, pricer.allows)
        for shortcuts in (True, False):
            result = bpmkp.solve(instance, pricer=pricer, shortcuts=shortcuts)
            assert_exact(result, best)
            for knapsack, items in enumerate(result.knapsacks or ()):
                assert not items or pricer.allows(knapsack, np.array(items))
            work.update(result.stats)
        work["changed"] += best != plain
    assert work["changed"] >= 5
    assert work["columns"]


@pytest.mark.parametrize("create", [Conflicts, OwnPricing, with_volume, restricted])
def test_a_variant_is_exact_with_every_combination_of_features(create):
    hold_to_brute_force(create, enumerate(COMBINATIONS * 4))


@pytest.mark.parametrize(
    "create",
    [
        lambda instance, _: FewHeavy(instance, bpmkp.Shortcut.LIGHTER_ITEMS),
        lambda instance, _: FewHeavy(instance, *bpmkp.Shortcut),
        SameConflicts,
    ],
    ids=["lighter items", "both", "alike knapsacks"],
)
def test_a_variant_stays_exact_with_the_shortcuts_that_it_supports(create):
    hold_to_brute_force(create, enumerate(COMBINATIONS * 4))


def test_the_sieve_and_the_tree_agree_on_larger_variants():
    cuts = 0
    for seed in range(3):
        instance = bpmkp.generate("fk", items=18, knapsacks=4, seed=seed)
        other = bpmkp.generate("fk", items=18, knapsacks=4, seed=seed + 10)
        pricer = WithVolume(other.weights, other.capacities)
        result = bpmkp.solve(instance, pricer=pricer)
        assert_exact(result, bpmkp.solve(instance, pricer=pricer, shortcuts=False).objective)
        cuts += result.stats.get("sieve_cuts", 0)
    assert cuts


def test_a_pricer_forgets_its_answers_between_solves():
    instance, pricer = bpmkp.Instance([5, 4, 2], [1, 1, 1], [3]), WithVolume([2, 2, 1], [3])
    assert bpmkp.solve(instance, pricer=pricer, shortcuts=False).objective == 7
    pricer.rooms = np.array([4])
    assert bpmkp.solve(instance, pricer=pricer, shortcuts=False).objective == 9


def test_the_greedy_keeps_to_the_rule_and_comes_near_the_optimum():
    shares = []
    for seed in range(60):
        instance, _ = drawn(seed, FEATURES[: seed % 4])
        pricer, states = with_volume(instance, seed), []
        best = bpmkp.solve(instance, pricer=pricer, progress=states.append).objective
        first = next((state.objective for state in states if state.objective), 0)
        shares += [first / best] if best else []
    assert np.mean(shares) > 0.85


@pytest.mark.parametrize(
    ("pattern", "broken"),
    [([0, 1, 2], "its capacity"), ([0, 0], "quantities"), ([0, 1], "allows"), ([7], "no item")],
)
def test_a_pattern_that_breaks_a_rule_is_named(pattern, broken):
    class Careless(WithVolume):
        def best_pattern(self, knapsack, values):
            return pattern

    instance, pricer = bpmkp.Instance([5, 4, 3], [2, 2, 2], [5]), Careless([2, 2, 1], [3])
    with pytest.raises(bpmkp.InvalidSolution, match=broken):
        bpmkp.solve(instance, pricer=pricer, shortcuts=False)


@pytest.mark.parametrize("name", ["volume.py", "restrictions.py"])
def test_an_example_is_short_and_runs(name, capsys):
    assert len((EXAMPLES / name).read_text("utf-8").splitlines()) < 40
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    assert capsys.readouterr().out.count("<Result: optimal") == 2


@pytest.mark.parametrize(
    ("values", "sizes"),
    [([1], None), ([1, 2, np.nan], None), ([1, 2, 3], [1]), ([1, 2, 3], [1, -1, 1])],
)
def test_best_within_refuses_what_is_not_a_number_for_each_item(values, sizes):
    pricer = bpmkp.Pricer()
    bpmkp.solve(bpmkp.Instance([1, 2, 3], [1, 2, 3], [4]), pricer=pricer)
    with pytest.raises(bpmkp.InputError, match="of best_within must"):
        pricer.best_within(0, values, sizes, 5)


def test_best_within_sees_the_copies_that_only_a_constraint_can_need():
    class AllOrNone(bpmkp.Conshdlr):
        def cuts(self, taken):
            if 3 * taken[0] > taken[1]:
                yield bpmkp.Cut({0: 3, 1: -1}, 0)

    pricer, instance = bpmkp.Pricer(), bpmkp.Instance([5, 0], [1, 1], [4], quantities=[1, 3])
    assert bpmkp.solve(instance, pricer=pricer, constraints=[AllOrNone()]).objective == 5
    assert sorted(pricer.best_within(0, [1, 1])) == [0, 1, 1, 1]
