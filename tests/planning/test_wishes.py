"""Goals, planning again and questions, on cases that a list of all plans does not cover."""

import pickle
import signal

import numpy as np
import pytest

import bpmkp
from bpmkp import InputError, Instance
from bpmkp.instance.keys import KEYS
from bpmkp.instance.keys.key import Key
from bpmkp.planning.wishes import GOALS
from bpmkp.search.scheduler import Scheduler

NAMED = Instance([5, 4, 3], [6, 6, 3], [10, 10], item_names=list("abc"), knapsack_names=["T", "U"])
ROLLS = Instance(0, [1300, 940, 1720, 810, 1105], [4400], quantities=[25, 31, 14, 19, 22])


def hard(items=120):
    weights = np.random.default_rng(1).integers(100, 1000, items)
    return Instance(weights + 50, weights, [2003] * (items // 6), costs=range(items // 6))


def test_every_key_can_be_carried_into_a_derived_instance():
    assert all(type(key).renumbered is not Key.renumbered for key in KEYS.values())


def test_a_key_that_cannot_be_carried_is_refused_by_name(monkeypatch):
    monkeypatch.setattr(type(KEYS["categories"]), "renumbered", Key.renumbered)
    instance = Instance([5, 4, 3], [6, 3, 3], [10, 9], categories=["x", "y", "x"])
    with pytest.raises(InputError, match="cannot handle the key 'categories'"):
        bpmkp.solve(instance, then=["waste"])


@pytest.mark.parametrize("instance", [Instance([], [], [5]), Instance([1], [1], []), NAMED])
def test_all_wishes_at_once_work_on_the_smallest_instances(instance):
    wishes = {"then": list(GOALS), "min_offcut": 2, "trade": 0.1, "best_effort": True}
    ranks = [1] * instance.num_items
    result = bpmkp.solve(instance, previous=[], max_moves=0, priorities=ranks, **wishes)
    assert all(goal["proven"] for goal in result.goals.values()) and result.moves == 0
    assert pickle.loads(pickle.dumps(result)).goals == result.goals


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"then": ["wast"]}, "did you mean 'waste'"),
        ({"then": ["scrap"]}, "--min-offcut"),
        ({"trade": 0.1}, "needs a goal"),
        ({"then": "waste", "trade": 2}, "a fraction"),
        ({"priorities": [1]}, "priorities has 1 entries"),
        ({"max_moves": 0}, "needs an earlier plan"),
        ({"previous": [[0]], "move_cost": -1}, "must not be negative"),
        ({"previous": [[0]], "frozen": [1]}, "there are 1 knapsacks in previous"),
        ({"previous": [[0]], "pinned": ["a"]}, "numbered from 0"),
        ({"previous": [["a"]]}, "a list of positions"),
        ({"previous": [[0]], "max_moves": 0, "method": "mtm"}, "use 'auto'"),
    ],
)
def test_a_bad_wish_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        bpmkp.solve(NAMED, **options)


def test_a_result_of_another_instance_is_matched_by_name():
    before = bpmkp.solve(NAMED, previous=[[0, 2], [1]])
    names = {"item_names": ["new", "b", "a"], "knapsack_names": ["U", "T"]}
    result = bpmkp.solve(Instance(1, [6, 6, 6], [10, 10], **names), previous=before)
    assert (result.knapsacks, result.moves, result.changes) == ([[1], [2]], 0, [])
    assert result.notes == ["the earlier plan has an item that no longer exists: c"]


def test_copies_and_knapsacks_too_many_are_dropped_but_not_from_a_frozen_knapsack():
    instance = Instance(1, [2], [10], quantities=[3], counts=[2])
    result = bpmkp.solve(instance, previous=[[0], [0], [0, 0, 0]], frozen=[2])
    assert (result.knapsacks, result.moves, len(result.notes)) == ([[], [], [0, 0, 0]], 0, 2)


def test_pack_never_cuts_a_long_bar_where_an_equally_cheap_short_one_is_at_hand():
    stock = {"capacities": [6000, 1450], "counts": [None, 1], "costs": [1, 1]}
    assert bpmkp.pack(Instance(0, [5900, 1400], **stock), effort_limit=50).types == [0, 1]


def test_many_ranks_are_kept_although_their_weights_would_be_too_large():
    profits = [10**6 + item for item in range(16)]
    ranks = [item // 2 for item in range(16)]
    instance = Instance(
        profits, [2, 3] * 8, [100], conflicts=[[it, it + 1] for it in range(0, 16, 2)]
    )
    result = bpmkp.solve(instance, priorities=ranks)
    assert (result.status, result.knapsacks) == ("optimal", [list(range(1, 16, 2))])


def test_profits_of_many_digits_are_planned_again_too():
    instance = Instance([100 / 3, 2 / 7, 1 / 9], [6, 6, 3], [10, 10])
    with pytest.warns(bpmkp.RoundingWarning):
        result = bpmkp.solve(instance, previous=[[2], [1]], move_cost=0.01, then=["waste"])
    assert (result.status, result.knapsacks) == ("optimal", [[0, 2], [1]])


def test_an_effort_limit_covers_all_phases_and_fixes_the_result():
    first = [[item] for item in range(20)]
    options = {"previous": first, "max_moves": 5, "then": ["waste"], "effort_limit": 200}
    one, other = (bpmkp.solve(hard(), **options) for _ in range(2))
    assert one.knapsacks == other.knapsacks and one.stopped_by == "effort_limit"
    assert one.moves <= 5 and sum(each["effort"] for each in one.components.values()) < 240


def test_ctrl_c_in_a_goal_keeps_the_plan(monkeypatch):
    sent, run = [], Scheduler.run

    def interrupted(self, name, *rest, **keywords):
        if name == "refill" and not sent:
            sent.append(signal.raise_signal(signal.SIGINT))
        return run(self, name, *rest, **keywords)

    monkeypatch.setattr(Scheduler, "run", interrupted)
    # Tests that run in the background start with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = bpmkp.pack(ROLLS, unlimited=True, then=["patterns", "splits"])
    finally:
        signal.signal(signal.SIGINT, before)
    assert (result.cost, result.stopped_by) == (29, "interrupt")


def test_a_step_of_planning_has_an_account_and_can_be_switched_off():
    options = {"unlimited": True, "then": ["patterns"], "effort_limit": 100}
    assert "refill" in bpmkp.pack(ROLLS, **options).components
    assert "refill" not in bpmkp.pack(ROLLS, disable=["refill"], **options).components


def test_a_question_refuses_to_forget_the_plug_ins():
    class Alone(bpmkp.Pricer):
        def allows(self, knapsack, items):
            return len(items) <= 1

    result = bpmkp.solve(NAMED, pricer=Alone())
    with pytest.raises(InputError, match="give its pricer"):
        bpmkp.why_not(result, 2)
    assert bpmkp.why_not(result, 2, pricer=Alone()).gain == -1
