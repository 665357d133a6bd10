"""The parts that a proof leans on may give up, or be wrong, without making it false."""

from collections import Counter

import numpy as np
import pytest

import bpmkp
from bpmkp.packing.answer import UNDECIDED
from bpmkp.packing.packer import Packer
from bpmkp.scip.guarded import GuardedModel
from bpmkp.scip.lp import LinearProgram
from bpmkp.tree.scip_master import ScipMaster
from tests.trust.cases import assert_proven, assert_true, cases

PACKING = ["auto", "bp-mkp"]
TREES = [*PACKING, "yamada-takeoka", "aslan", "compact"]

pytestmark = pytest.mark.parametrize("shortcuts", [True, False])


def assert_all_proven(method, shortcuts, number=4):
    for instance, best in cases(method, number):
        assert_proven(bpmkp.solve(instance, method=method, shortcuts=shortcuts), instance, best)


@pytest.mark.parametrize("method", PACKING)
def test_a_packer_that_is_undecided_at_first_is_asked_again(monkeypatch, method, shortcuts):
    asked, decide = Counter(), Packer.decide

    def hesitant(packer, problem, *rest):
        key = problem.item_ids.tobytes(), problem.knapsack_ids.tobytes(), rest[-1]
        asked[key] += 1
        return UNDECIDED if asked[key] <= 2 else decide(packer, problem, *rest)

    monkeypatch.setattr(Packer, "decide", hesitant)
    assert_all_proven(method, shortcuts)
    assert shortcuts or max(asked.values()) > 2


@pytest.mark.parametrize("method", PACKING)
def test_a_packer_that_never_decides_proves_nothing(monkeypatch, method, shortcuts):
    def undecided(packer, problem, effort, seed, deadline):
        if effort > 10**6:
            deadline.stop("time_limit")
        deadline.check()
        return UNDECIDED

    monkeypatch.setattr(Packer, "decide", undecided)
    statuses = set()
    for instance, best in cases(method, 4):
        result = bpmkp.solve(instance, method=method, shortcuts=shortcuts)
        assert_true(result, instance, best)
        statuses.add(result.status)
    assert shortcuts or statuses & {"feasible", "unknown"}


@pytest.mark.parametrize("odds", [0.3, 1])
@pytest.mark.parametrize("method", TREES)
def test_the_light_lp_may_fail(monkeypatch, method, shortcuts, odds):
    rng, solve = np.random.default_rng(0), LinearProgram.solve
    monkeypatch.setattr(
        LinearProgram, "solve", lambda lp, **how: rng.random() >= odds and solve(lp, **how)
    )
    assert_all_proven(method, shortcuts)


@pytest.mark.parametrize("method", TREES)
def test_the_duals_of_both_lps_may_be_wrong(monkeypatch, method, shortcuts):
    rng = np.random.default_rng(0)

    def noisy(read):
        return lambda lp: (duals := read(lp)) * rng.uniform(0.7, 1.3, len(duals))

    for owner, name in ((LinearProgram, "duals"), (ScipMaster, "multipliers"), (ScipMaster, "ray")):
        monkeypatch.setattr(owner, name, noisy(getattr(owner, name)))
    assert_all_proven(method, shortcuts)


@pytest.mark.parametrize("method", TREES)
def test_the_lp_in_scip_may_run_out_of_pivots(monkeypatch, method, shortcuts):
    solve = GuardedModel._solve

    def hurried(model):
        model.setParam("lp/iterlim", 1)
        solve(model)

    monkeypatch.setattr(GuardedModel, "_solve", hurried)
    assert_all_proven(method, shortcuts)


@pytest.mark.parametrize("method", TREES)
def test_scip_may_end_with_an_error_of_its_lp(monkeypatch, method, shortcuts):
    solve = GuardedModel._solve

    def failing(model):
        if model.getParam("lp/solvefreq") >= 0 and model.getParam("lp/disablecutoff") == 1:
            raise Exception("SCIP: error in LP solver!")
        solve(model)

    monkeypatch.setattr(GuardedModel, "_solve", failing)
    assert_all_proven(method, shortcuts)
