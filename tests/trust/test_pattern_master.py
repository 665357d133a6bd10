"""Stopping, faulty LPs, weak pricers and exceptions, on the pattern master and in the balancing."""

import math
from dataclasses import replace

import pytest

import bpmkp
from bpmkp.plugins import PAIRS
from bpmkp.tree.tree import Tree
from tests.brute_force import exactly
from tests.properties.checks import assert_exact, assert_solved
from tests.trust.cases import PATTERN_CASES, THOROUGHNESS, stops
from tests.trust.faults import FAULTS, scip_ends_with_an_error_of_its_lp
from tests.trust.fuses import assert_reaches_the_caller


def some(first, number):
    """Of the cases, in turn, so that the tests between them reach all."""
    return [
        PATTERN_CASES[(first + each) % len(PATTERN_CASES)] for each in range(number * THOROUGHNESS)
    ]


def assert_true(result, search):
    best = search.optimum()
    if result.status in ("optimal", "infeasible"):
        assert_exact(result, search)
    else:
        assert exactly(result.bound) >= best and result.stopped_by == "time_limit"
    if result.knapsacks is not None:
        assert search.judge(result.knapsacks, result.types)[1] == exactly(result.objective)


@pytest.mark.parametrize("shortcuts", [True, False])
def test_stopping_at_any_check_leaves_a_true_result(clock, shortcuts):
    statuses = set()
    for case in some(4 * shortcuts, 4):
        for result in stops(clock, case.instance, 6, shortcuts=shortcuts, **case.plugins()):
            assert_true(result, case.brute_force)
            statuses.add(result.status)
    assert {"optimal", "feasible"} <= statuses


def test_stopping_in_the_balancing_keeps_the_value_and_claims_no_more_than_is_proven(clock):
    proofs = set()
    for case in some(6, 2):
        search = case.brute_force
        for result in stops(clock, case.instance, 8, balance=True, **case.plugins()):
            assert_true(result, search)
            if result.knapsacks is None:
                continue
            taken, value, share = search.judge(result.knapsacks, result.types)
            assert result.share == float(share)
            assert result.stopped_by == "time_limit" or result.share_proven
            assert share == search.least_share(taken, value) or not result.share_proven
            proofs.add((result.status, result.share_proven))
    assert {("optimal", True), ("optimal", False)} <= proofs


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_of_an_lp_leaves_the_proof_true(monkeypatch, fault):
    """Without any LP the tree lists all plans, so it gets smaller cases."""
    fault(monkeypatch)
    for number, case in enumerate(some(3 * FAULTS.index(fault), 2)):
        small = fault is scip_ends_with_an_error_of_its_lp
        assert_solved(replace(case, copies=4) if small else case, shortcuts=number % 2 == 1)


def test_a_pricer_that_needs_more_effort_is_asked_again():
    class Slow(bpmkp.Pricer):
        def price(self, subproblem, values, floors, effort):
            answers = super().price(subproblem, values, floors, math.inf)
            self.least = min(effort, getattr(self, "least", math.inf))
            if effort > self.least:
                return answers
            return [
                each._replace(patterns=[], bound=each.bound + 99, effort=effort) for each in answers
            ]

    for case in some(0, 3):
        if not case.plugins():
            result = bpmkp.solve(case.instance, pricer=Slow(), shortcuts=False)
            assert_exact(result, case.brute_force)
            assert result.stats["columns"]


@pytest.mark.parametrize("shortcuts", [True, False])
@pytest.mark.parametrize(("feature", "argument"), [("penalty", "pricer"), ("cuts", "constraints")])
def test_a_penalty_or_a_cut_raises_to_the_caller(feature, argument, shortcuts, capfd):
    case = next(each for each in PATTERN_CASES if feature in each.features)
    base = bpmkp.Pricer if feature == "penalty" else bpmkp.Conshdlr

    def solve(fuse):
        plugin = type(
            "Fused", (base,), {feature: staticmethod(fuse.around(getattr(case, feature)))}
        )
        bpmkp.solve(case.instance, shortcuts=shortcuts, balance=shortcuts, **{argument: plugin()})

    assert_reaches_the_caller(solve)
    assert capfd.readouterr() == ("", "")


class First(bpmkp.Brancher):
    branches_on = bpmkp.Brancher.branches_on | {PAIRS}

    def choose(self, candidates):
        return candidates[0]


@pytest.mark.parametrize(
    ("owner", "callback"),
    [(bpmkp.Pricer, "price"), (First, "choose"), (Tree, "price"), (Tree, "enforce")],
)
def test_no_callback_swallows_an_exception(owner, callback, capfd):
    def solve(fuse):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(owner, callback, fuse.around(getattr(owner, callback)))
            bpmkp.solve(PATTERN_CASES[2].instance, pricer=bpmkp.Pricer(), brancher=First())

    assert_reaches_the_caller(solve)
    assert capfd.readouterr() == ("", "")
