"""A key that no step knows: every knapsack that is used holds at least so many items.

It breaks most shortcuts, since an item that loses may be needed, and a part of a load is no load.
"""

import itertools
import math
from enum import StrEnum

import numpy as np
import pytest

import bpmkp
from bpmkp.instance.core import holder_label
from bpmkp.instance.features import Feature
from bpmkp.instance.keys import KEYS
from bpmkp.instance.keys.key import Key
from bpmkp.instance.plan import Plan
from bpmkp.methods import NAMES, auto, schedule
from bpmkp.methods.components import components
from bpmkp.search.subsolver import Subsolver
from bpmkp.search.turns import Share
from tests.brute_force import BruteForce
from tests.random_cases import mixed


class MadeUp(StrEnum):
    FEWEST_ITEMS = "a least number of items"


class FewestItems(Key):
    name, feature = "fewest_items", MadeUp.FEWEST_ITEMS

    def read(self, value, instance):
        return int(value)

    def faults(self, data, instance, contents):
        for each in contents:
            if len(each.items) < data:
                yield f"{holder_label(instance, each)} holds fewer than {data} items"

    def scaled(self, data, instance, groups, units):
        return data, groups.members.lengths

    def select(self, rule, items, types):
        return rule if items is None else (rule[0], rule[1][items])

    def admits(self, rule, plan):
        fewest, sizes = rule
        return (np.bincount(plan.loads, plan.copies * sizes[plan.items]) >= fewest).all()


def with_fewest_items(keys, fewest):
    """As if `Instance` had the keyword."""
    instance = bpmkp.Instance(**keys)
    instance._read_keys(keys | {"fewest_items": fewest})
    return instance


def cases():
    """Instances with any of the other keys, each with its optimum."""
    for seed in range(60):
        case = mixed(
            seed, without=("allows", "best_pattern", "penalty", "cuts", "decimals"), copies=5
        )
        fewest = 2 + seed % 2

        def penalty(knapsack, items, fewest=fewest):
            return 0 if len(items) >= fewest else math.inf

        yield with_fewest_items(case.keys, fewest), BruteForce(case.keys, penalty=penalty).optimum()


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(KEYS, FewestItems.name, FewestItems())


@pytest.fixture
def accepted_by_auto(monkeypatch):
    method = auto.METHOD._replace(features=auto.METHOD.features | {MadeUp.FEWEST_ITEMS})
    monkeypatch.setattr("bpmkp.methods.request.method_named", lambda name: method)


PAIR = {"profits": [9, -1, 1], "weights": [5, 1, 5], "capacities": [6]}


def test_verify_checks_it():
    instance = with_fewest_items(PAIR, 2)
    assert bpmkp.verify(instance, [[0, 1]]) == 8
    with pytest.raises(bpmkp.InvalidSolution, match="knapsack 0 holds fewer than 2 items"):
        bpmkp.verify(instance, [[0]])


@pytest.mark.parametrize("method", NAMES)
def test_every_method_refuses_it_by_name(method):
    with pytest.raises(bpmkp.InputError, match="cannot handle a least number of items"):
        bpmkp.solve(with_fewest_items(PAIR, 2), method=method)


@pytest.mark.parametrize("shortcuts", [True, False])
def test_every_step_and_search_is_skipped_and_no_proof_is_false(accepted_by_auto, shortcuts):
    left_open = 0
    for instance, best in cases():
        result = bpmkp.solve(instance, shortcuts=shortcuts, heuristics=["greedy", "local-search"])
        assert result.components.keys().isdisjoint(components())
        if result.status in ("optimal", "infeasible"):
            assert result.objective == best
        assert best is None or result.bound >= best
        left_open += result.objective != best
    assert left_open > 10


def test_one_search_that_lists_it_makes_auto_exact(accepted_by_auto, monkeypatch):
    monkeypatch.setattr("bpmkp.search.subsolver.SUBSOLVERS", {})
    subsolver = Subsolver("every-plan", " ".join(Feature.__members__))
    subsolver.features |= {MadeUp.FEWEST_ITEMS}

    @subsolver
    def try_every_plan(search):
        problem = search.problem
        items = np.repeat(np.arange(problem.num_items), problem.quantities)
        types = np.repeat(np.arange(problem.num_types), problem.counts)
        if (len(types) + 1) ** len(items) <= 1100:
            for homes in itertools.product(range(-1, len(types)), repeat=len(items)):
                search.offer(Plan.from_homes(types, items, np.array(homes, dtype=np.int64)))
            search.close()

    def with_it(search, *rest):
        shares, first = others(search, *rest)
        return [*shares, Share(lambda _: try_every_plan(search), once=True)], first

    others, proven = schedule._around_patterns, 0
    monkeypatch.setattr(schedule, "_around_patterns", with_it)
    for instance, best in cases():
        result = bpmkp.solve(instance, disable=["clash"])  # `Instance` lacks the keyword
        if result.status in ("optimal", "infeasible"):
            assert result.objective == best
            proven += "every-plan" in result.components
    assert proven > 25
    assert bpmkp.solve(with_fewest_items(PAIR, 2)).knapsacks == [[0, 1]]
