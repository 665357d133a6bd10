"""Any multipliers give a valid bound, so the cover and the sieve must be sound under all."""

import numpy as np
import pytest

import bpmkp
from bpmkp.masters.choice.checks import Checks
from bpmkp.masters.choice.covering import cover_top
from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.masters.choice.sieving import Sieving
from bpmkp.masters.choice.subtree import Subtree
from bpmkp.packing.packers import COMPLETE
from bpmkp.pricers.table import Table
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import Search
from bpmkp.tree.node import Branch
from tests.brute_force import optimum, random_instance
from tests.trust.cases import THOROUGHNESS


def subtree_at(instance, best, rng, pooled):
    """Its bound is the optimum, and its dual is the LP's with some multipliers raised."""
    search = Search(Scaling.of(instance).problem, Deadline())
    pools = [[int(search.problem.knapsack_kinds.max())]] if pooled else []
    master = ChoiceMaster(search, Checks(search, COMPLETE, 100), Table(), pools)
    multipliers = master.relaxation.solve(master.domain).multipliers
    raised = (rng.random(len(multipliers)) < rng.choice([0, 0.2])) * rng.random(len(multipliers))
    dual = master.price(multipliers + raised * np.abs(master.profits).max())
    return Subtree(master, Branch(best), dual)


def assert_keeps_the_optimum(prove, instance, rng, pooled=False):
    if best := optimum(instance):
        subtree = subtree_at(instance, best, rng, pooled)
        prove(subtree)
        assert max(subtree.branch.bound, subtree.master.pending_bound) >= best


def cover(subtree):
    cover_top(subtree, 50)


def sieve(subtree):
    Sieving(subtree).run(50)


@pytest.mark.parametrize("pooled", [False, True])
@pytest.mark.parametrize("prove", [cover, sieve])
def test_the_optimum_is_never_ruled_out(prove, pooled):
    for seed in range(40 * THOROUGHNESS):
        features = [(), ("cardinalities",), ("costs", "required"), ("quantities",)][seed % 4]
        instance = random_instance(seed, features, items=7)
        assert_keeps_the_optimum(prove, instance, np.random.default_rng(seed), pooled)


@pytest.mark.parametrize("pooled", [False, True])
def test_the_sieve_keeps_the_optimum_among_items_of_equal_profit(pooled):
    for seed in range(30 * THOROUGHNESS):
        rng = np.random.default_rng(seed)
        profits, weights = rng.integers(5, 8, 7), rng.integers(1, 9, 7)
        capacities, limits = rng.integers(4, 13, 2), rng.integers(1, 4, 2)
        instance = bpmkp.Instance(profits, weights, capacities, cardinalities=limits)
        assert_keeps_the_optimum(sieve, instance, rng, pooled)


def test_knapsacks_that_hold_alike_only_in_a_domain_keep_their_own_multipliers():
    """The light items are ruled out, and with them what tells the two knapsacks apart."""
    instance = bpmkp.Instance([50, 50, 1, 1], [10, 10, 1, 1], [10, 10], cardinalities=[2, 1])
    search = Search(Scaling.of(instance).problem, Deadline())
    master = ChoiceMaster(search, Checks(search, COMPLETE, 100), Table())
    dual = master.price(np.array([50.0, 50.0]))
    branch = Branch(100)
    for light in master.t[2:].tolist():
        branch, _ = branch.split(light, 0.5)
    cover(Subtree(master, branch, dual))
    assert branch.bound == 100
