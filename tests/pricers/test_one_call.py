"""Every master asks the same `price`, whoever wrote it."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

import bpmkp
from bpmkp.plugins import Plan, Priced, TableSearch, TypedProblem
from bpmkp.search.deadline import Deadline
from tests.brute_force import optimum, random_instance


def patterns_of(problem, kind):
    """Every pattern of a type, by trying all numbers of copies."""
    for copies in product(*(range(quantity + 1) for quantity in problem.quantities)):
        items = np.repeat(np.arange(problem.num_items), copies)
        if problem.holds(Plan.of([(kind, items, 1)])):
            yield items.tolist()


class Enumerating(bpmkp.Pricer):
    """It knows nothing but the public subproblem."""

    def __init__(self):
        self.calls, self.known = 0, {}

    def price(self, subproblem, values, floors, effort):
        self.calls += 1
        types = range(subproblem.num_types)
        if subproblem not in self.known:
            self.known[subproblem] = [list(patterns_of(subproblem, kind)) for kind in types]
        answers = []
        for kind, patterns in enumerate(self.known[subproblem]):
            row = values[kind % len(values)].tolist()
            worth, best = max((sum(row[item] for item in each), each) for each in patterns)
            answers.append(Priced([best], worth))
        return answers


class EnumeratingWithRule(Enumerating):
    def allows(self, knapsack, items):
        assert (np.bincount(items) <= self.instance.quantities[: max(items) + 1]).all()
        return len(items) <= 2

    def supports(self, shortcut):
        return True


@pytest.mark.parametrize(
    ("method", "features"),
    [
        ("auto", ("costs", "cardinalities", "required")),
        ("auto", ("quantities",)),
        ("bp-mkp", ("quantities",)),
    ],
)
def test_a_users_price_serves_the_choice_master(method, features):
    calls = 0
    for seed in range(12):
        instance, pricer = random_instance(seed, features, items=6), Enumerating()
        result = bpmkp.solve(instance, method=method, pricer=pricer, shortcuts=False)
        assert result.objective == result.bound == optimum(instance), seed
        calls += pricer.calls
    assert calls > 12


def test_a_users_price_sees_the_rule_though_a_kind_stands_for_several_items():
    profits, weights, capacities = [9, 8, 7, 6, 5, 4], [2, 2, 2, 3, 3, 3], [6, 7]
    pricer = EnumeratingWithRule()
    result = bpmkp.solve(bpmkp.Instance(profits, weights, capacities), pricer=pricer)
    assert (result.status, result.objective) == ("optimal", 30) and pricer.calls


def test_a_pricer_without_a_rule_leaves_the_search_as_it_is():
    class Passing(bpmkp.Pricer):
        def price(self, *question):
            asked.append(question)
            return super().price(*question)

    asked, instance = [], bpmkp.generate("fk", items=30, knapsacks=10, seed=1, correlation="weak")
    ours, theirs = bpmkp.solve(instance), bpmkp.solve(instance, pricer=Passing())
    assert asked and (ours.objective, ours.stats) == (theirs.objective, theirs.stats)


def test_bp_mkp_refuses_a_rule_by_name():
    with pytest.raises(bpmkp.InputError, match="rule"):
        bpmkp.solve(random_instance(1), method="bp-mkp", pricer=EnumeratingWithRule())


def test_the_shared_table_finds_the_best_pattern_of_each_type():
    seen = Counter()
    for seed in range(40):
        rng, resources = np.random.default_rng(seed), 1 + seed % 2
        uses = np.column_stack([rng.integers(9, size=4), np.ones(4, dtype=np.int64)])
        limits = np.column_stack([rng.integers(20, size=3), rng.integers(9, size=3)])
        ones = np.ones(3, dtype=np.int64)
        problem = TypedProblem(
            np.ones((1, 4), dtype=np.int64), uses[None, :, :resources], rng.integers(3, size=4),
            np.zeros(4, dtype=bool), np.arange(4), limits[:, :resources], 0 * ones, ones, ones,
        )  # fmt: skip
        values = rng.uniform(-2, 5, 4)
        assert TableSearch.suits(problem)
        found = TableSearch(problem, Deadline().check).best(values, np.zeros(3), 1)
        for kind, (pattern, bound, _) in enumerate(found):
            patterns = list(patterns_of(problem, kind))
            best = max(values[each].sum() for each in patterns)
            assert sorted(pattern) in patterns and best <= bound == pytest.approx(best)
            assert values[pattern].sum() == pytest.approx(best)
            seen[len(pattern)] += 1
    assert seen[0] and seen[3]


@pytest.mark.parametrize("method", ["auto", "bp-mkp"])
def test_a_best_pattern_without_a_rule_is_only_a_way_to_price(method):
    class Own(bpmkp.Pricer):
        calls = 0

        def best_pattern(self, knapsack, values):
            self.calls += 1
            return self.best_within(knapsack, values)

    pricer = Own()
    for seed in range(30):
        instance = random_instance(seed, ("quantities",) * (seed % 2))
        for shortcuts in (True, False):
            result = bpmkp.solve(instance, method=method, pricer=pricer, shortcuts=shortcuts)
            assert (result.status, result.objective) == ("optimal", optimum(instance))
    assert pricer.calls and not pricer.adds_rule
