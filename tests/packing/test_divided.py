from dataclasses import replace

import numpy as np
import pytest

import bpmkp
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED
from bpmkp.packing.divided import is_taken, packing_key, try_openly
from bpmkp.problem.scaling import Scaling
from bpmkp.search.team import Event, Team, Try

PROBLEM = Scaling.of(bpmkp.Instance([1, 2, 3, 4], [5, 5, 4, 3], [9, 8])).problem
KEY = packing_key(PROBLEM)


def team_that_heard(*tries):
    team = Team(lambda: None)
    for event, effort in tries:
        team.record(Try(KEY, event, effort))
    return team


def test_a_key_ignores_order_and_profit_and_nothing_that_decides_the_fit():
    turned = PROBLEM.select(np.array([3, 1, 0, 2]), np.array([1, 0]))
    assert packing_key(replace(turned, profits=0 * turned.profits)) == KEY
    changes = {"weights": [5, 4, 4, 4], "capacities": [10, 7], "cardinalities": [1, 4]}
    for name, values in changes.items():
        assert packing_key(replace(PROBLEM, **{name: np.array(values)})) != KEY


def test_under_a_rule_a_key_tells_equal_weights_apart():
    ruled, knapsacks = replace(PROBLEM, rule=bpmkp.Pricer()), np.arange(2)
    first, second = (ruled.select(np.array([item, 2]), knapsacks) for item in (0, 1))
    assert packing_key(first) != packing_key(second)


@pytest.mark.parametrize(
    ("tries", "first_free"),
    [
        ([], 10),
        ([(Event.STARTED, 10)], 20),
        ([(Event.STARTED, 80)], 20),
        ([(Event.UNDECIDED, 20)], 40),
        ([(Event.UNDECIDED, 20), (Event.STARTED, 160)], 80),
        ([(Event.UNDECIDED, 20), (Event.REFUTED, 40)], 10),
    ],
)
def test_workers_pass_over_failed_tries_and_only_the_next_that_is_under_way(tries, first_free):
    team = team_that_heard(*tries)
    free = (effort for effort in (10, 20, 40, 80, 160) if not is_taken(team, KEY, effort, 10))
    assert next(free) == first_free


@pytest.mark.parametrize("refuted", [True, False])
def test_a_try_is_broken_off_by_a_refutation_or_a_better_solution(refuted):
    team, beaten = team_that_heard(), []

    def pack():
        team.on_news()
        team.record(Try(KEY, Event.REFUTED, 1)) if refuted else beaten.append(True)
        team.on_news()
        pytest.fail("it went on")

    answer = try_openly(team, KEY, 10, pack, lambda: not beaten)
    assert answer is (DOES_NOT_FIT if refuted else UNDECIDED)
    assert team.has_refuted(KEY) == refuted
    assert team.on_news is None


@pytest.mark.parametrize("answer", [DOES_NOT_FIT, UNDECIDED])
def test_only_a_proof_is_passed_on_as_one(answer):
    team = team_that_heard()
    assert try_openly(team, KEY, 10, lambda: answer, lambda: True) is answer
    assert team.has_refuted(KEY) == (answer is DOES_NOT_FIT)
