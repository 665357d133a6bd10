"""Each part of the search is really reached, and the answers are right when it is."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

import bpmkp
from bpmkp.masters.choice.pooling import pools_for
from bpmkp.masters.choice.searches import ChoiceSearches
from bpmkp.problem.scaling import Scaling
from bpmkp.recipe import Options
from bpmkp.search.turns import Share, take_turns
from tests.brute_force import FEATURES, optimum, random_instance
from tests.methods.test_auto import assert_exact
from tests.packing.problems import half_integral
from tests.problems import search_of


@cache
def plain_optimum(instance):
    """By dynamic programming over the sets of items, for instances too large for `optimum`."""
    sets = np.arange(2**instance.num_items)
    holds = sets[:, None] >> np.arange(instance.num_items) & 1
    packable = sets == 0
    for capacity in instance.capacities:
        before, packable = sets[packable], packable.copy()
        for pattern in sets[holds @ instance.weights <= capacity]:
            packable[before | pattern] = True
    return int((holds @ instance.profits)[packable].max())


@cache
def drawn(correlation, seed, knapsacks=4, items=12):
    return bpmkp.generate(
        "fk", items=items, knapsacks=knapsacks, seed=seed, correlation=correlation
    )


def work_without_presolve(instance, best, pools_of=pools_for):
    scaling = Scaling.of(instance)
    search = search_of(scaling.problem)
    searches = ChoiceSearches(search, Options(scaling), pools_of(search.problem))
    take_turns(search, [Share(searches.run)], 300)
    assert search.closed
    assert (None if search.solution is None else search.value) == best
    return search.stats


@pytest.mark.parametrize("brancher", ["pseudo-cost", "ratio", "lagrangian", "patterns"])
def test_each_brancher_branches_on_priced_columns(brancher):
    work = Counter()
    for instance in (drawn("weak", seed, knapsacks=3, items=14) for seed in range(8)):
        result = bpmkp.solve(instance, brancher=brancher, shortcuts=False)
        assert_exact(result, plain_optimum(instance))
        work.update(result.stats)
    assert work["branchings"] and work["columns"]


def test_a_set_that_only_the_lp_packs_gets_a_no_good():
    no_goods = 0
    for seed in range(8):
        _, weights, capacities = half_integral(seed)
        instance = bpmkp.Instance(weights, weights, capacities)
        result = bpmkp.solve(instance, shortcuts=False)
        assert_exact(result, plain_optimum(instance))
        assert_exact(bpmkp.solve(instance), result.objective)
        no_goods += result.stats["no_goods"]
    assert no_goods >= 4


def test_required_items_are_priced_by_farkas_into_a_solution_or_a_refutation():
    seen = Counter()
    for seed in range(60):
        instance = random_instance(seed, ["required"])
        result = bpmkp.solve(instance, shortcuts=False)
        assert_exact(result, optimum(instance))
        seen[result.status] += "farkas_rounds" in result.stats
    assert seen["optimal"] and seen["infeasible"]


@pytest.mark.parametrize(
    ("correlation", "count"),
    [("weak", "sieve_cuts"), ("strong", "covers"), ("subset-sum", "covers")],
)
def test_the_sieve_and_the_cover_lower_the_bound_soundly(monkeypatch, correlation, count):
    monkeypatch.setattr("bpmkp.masters.choice.searches.is_wide", lambda _: False)
    instances = [drawn(correlation, seed) for seed in range(15)]
    assert sum(work_without_presolve(each, plain_optimum(each))[count] for each in instances)


def test_any_knapsacks_may_be_pooled():
    pooled = []

    def all_but_the_smallest(problem):
        pooled.append(np.unique(problem.knapsack_kinds)[1:].tolist())
        return pooled[-1:] if pooled[-1] else []

    for seed in range(80):
        instance = random_instance(seed, FEATURES[: seed % 5], items=7)
        work_without_presolve(instance, optimum(instance), all_but_the_smallest)
    assert sum(map(bool, pooled)) > 20


def test_knapsacks_of_many_items_are_pooled_and_need_no_column():
    instance = bpmkp.generate("fk", items=80, knapsacks=3, seed=1)
    work = work_without_presolve(instance, bpmkp.solve(instance, method="mulknap").objective)
    assert work["packings"] and not work["columns"]
