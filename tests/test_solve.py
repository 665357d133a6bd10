"""The arguments of `solve` that no method sees."""

import pickle
from itertools import pairwise

import numpy as np
import pytest

import bpmkp
from examples.restrictions import Restricted

INSTANCE = bpmkp.generate("fk", items=24, knapsacks=8, seed=2, correlation="weak")
BEST = bpmkp.solve(INSTANCE)


def test_a_start_is_the_answer_when_there_is_no_time():
    result = bpmkp.solve(INSTANCE, start=BEST.knapsacks, time_limit=0)
    assert (result.status, result.stopped_by) == ("feasible", "time_limit")
    assert result.objective == BEST.objective < result.bound


def test_a_poor_start_is_improved():
    start = [BEST.knapsacks[0]] + [[]] * 7
    assert bpmkp.solve(INSTANCE, start=start).objective == BEST.objective


def test_an_invalid_start_is_refused_with_its_cause():
    with pytest.raises(bpmkp.InputError, match=r"starting solution is invalid.*capacity"):
        bpmkp.solve(INSTANCE, start=[range(24)] + [[]] * 7)
    with pytest.raises(bpmkp.InputError, match="the pricer does not allow it"):
        bpmkp.solve(INSTANCE, start=BEST.knapsacks, pricer=Restricted(np.ones((24, 8))))


@pytest.mark.parametrize("shortcuts", [True, False])
def test_progress_closes_in_on_the_optimum_from_both_sides(shortcuts):
    states = []
    bpmkp.solve(INSTANCE, progress=states.append, shortcuts=shortcuts)
    for before, after in pairwise(states):
        assert before.objective <= after.objective <= BEST.objective <= after.bound <= before.bound
        assert before.seconds <= after.seconds and before.nodes <= after.nodes
    assert len({state.gap for state in states}) > 2
    assert states[-1].gap == 0


def test_a_gap_stops_the_solve_with_a_valid_bound():
    result = bpmkp.solve(INSTANCE, gap=0.2)
    assert (result.status, result.stopped_by) == ("feasible", "gap")
    assert 0 < result.gap <= 0.2
    assert result.objective <= BEST.objective <= result.bound


def test_a_result_under_a_rule_pickles_with_its_instance():
    result = bpmkp.solve(INSTANCE, pricer=Restricted(np.eye(24, 8)))
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), copy.loads) == (result.to_dict(), result.loads)
    assert bpmkp.verify(copy.instance, copy.knapsacks) == result.objective
