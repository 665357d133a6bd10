"""The parts that a proof leans on may give up, or be wrong, without making it false."""

from collections import Counter

import pytest

import bpmkp
from bpmkp.packing.answer import UNDECIDED
from bpmkp.packing.packer import Packer
from tests.trust.cases import assert_proven, assert_true, cases
from tests.trust.faults import FAULTS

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
        key = problem.item_ids.tobytes(), problem.knapsack_ids.tobytes(), rest[2]
        asked[key] += 1
        return UNDECIDED if asked[key] <= 2 else decide(packer, problem, *rest)

    monkeypatch.setattr(Packer, "decide", hesitant)
    assert_all_proven(method, shortcuts)
    assert shortcuts or max(asked.values()) > 2


@pytest.mark.parametrize("method", PACKING)
def test_a_packer_that_never_decides_proves_nothing(monkeypatch, method, shortcuts):
    def undecided(packer, problem, effort, seed, deadline, scheduler=None):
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


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("method", TREES)
def test_a_fault_of_an_lp_leaves_the_proof_true(monkeypatch, method, shortcuts, fault):
    fault(monkeypatch)
    assert_all_proven(method, shortcuts)
