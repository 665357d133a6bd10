import pickle
from dataclasses import replace

import pytest

import bpmkp
from bpmkp import Instance, Result, Status
from bpmkp.search.result import relative_gap

INSTANCE = Instance([1, 2, 3], [0.1, 0.2, 1], [0.3, 0], quantities=[2, 1, 0])
RESULT = Result(Status.FEASIBLE, 3, 4, [[0, 1], []], 0.5, "auto", "time_limit", {}, INSTANCE)


def test_loads_and_unpacked_items_are_in_the_users_terms():
    assert (RESULT.loads, RESULT.unpacked) == ([0.3, 0], [0])


def test_the_repr_tells_the_outcome():
    assert repr(RESULT) == (
        "<Result: feasible, objective 3, 2 items in 1 of 2 knapsacks, bound 4, "
        "stopped by time_limit, 0.500 s>"
    )


def test_a_result_pickles():
    copy = pickle.loads(pickle.dumps(RESULT))
    assert copy.to_dict() == RESULT.to_dict() and copy.loads == RESULT.loads


@pytest.mark.parametrize(
    ("objective", "bound", "gap"), [(3, 4, 0.25), (0, 0, 0), (-4, -3, 0.25), (None, 4, None)]
)
def test_the_gap_is_relative_to_the_larger_magnitude(objective, bound, gap):
    assert relative_gap(objective, bound) == gap


def test_the_dict_has_the_penalty_that_a_plug_in_charged():
    instance = bpmkp.Instance([7], [4], [5])
    charged = replace(bpmkp.solve(instance), objective=5, bound=5, _has_own_rules=True)
    assert charged.to_dict()["penalty"] == 2 and "penalty" not in bpmkp.solve(instance).to_dict()
