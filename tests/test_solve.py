"""The arguments of `solve` that no method sees, and numbers that it must round."""

import math
import pickle
from fractions import Fraction
from itertools import pairwise, product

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


def solved_with_one_warning(instance):
    with pytest.warns(bpmkp.RoundingWarning) as caught:
        result = bpmkp.solve(instance)
    assert [each.filename for each in caught] == [__file__]
    return result


def test_random_floats_get_a_packing_and_a_bound_for_the_data_as_given():
    rng = np.random.default_rng(0)
    for _ in range(10):
        floats = rng.random(6), rng.random(6), rng.random(2) + 0.3
        profits, weights, capacities = (
            np.array([Fraction(str(value)) for value in each.tolist()]) for each in floats
        )
        best = max(
            profits[homes < 2].sum()
            for homes in map(np.array, product(range(3), repeat=6))
            if all(weights[homes == at].sum() <= capacities[at] for at in range(2))
        )
        result = solved_with_one_warning(bpmkp.Instance(*floats))
        for items, capacity in zip(result.knapsacks, capacities, strict=True):
            assert weights[items].sum() <= capacity
        assert result.status == "optimal"
        assert result.objective == float(best) <= result.bound < result.objective + 6e-9


@pytest.mark.parametrize(
    ("capacity", "required", "answer"),
    [
        (0.9, False, ("optimal", 2, 2)),
        (1.0, False, ("feasible", 2, 3)),
        (1.0, True, ("unknown", None, 3)),
        (0.9, True, ("infeasible", None, None)),
    ],
)
def test_nothing_is_claimed_that_hangs_on_lost_digits(capacity, required, answer):
    weights = [math.nextafter(0.5, 1), math.nextafter(0.5, 1)]
    instance = bpmkp.Instance([2, 1], weights, [capacity], required=[required] * 2)
    result = solved_with_one_warning(instance)
    assert (result.status, result.objective, result.bound) == answer
