import pytest

import bpmkp
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import SearchOf
from bpmkp.search.team import Team
from bpmkp.search.turns import Share, take_turns

FACTORS = (1, 1, 0.5, 2)


def first_round(place, size):
    """The efforts that one worker gives to shares of `FACTORS`, and last to one for all."""
    search = SearchOf(Scaling.of(bpmkp.Instance([1], [1], [1])).problem, Deadline())
    search.team, efforts = Team(lambda: None), []
    search.team.place, search.team.size = place, size
    shares = [Share(efforts.append, factor) for factor in FACTORS]
    last = Share(lambda effort: (efforts.append(effort), search.close()), for_all=True)
    take_turns(search, [*shares, last], 64)
    return efforts


@pytest.mark.parametrize("size", [1, 2, 3, 4, 9])
def test_each_share_runs_in_full_somewhere_and_a_little_everywhere(size):
    *divided, common = zip(*(first_round(place, size) for place in range(size)), strict=True)
    assert set(common) == {64}
    for factor, efforts in zip(FACTORS, divided, strict=True):
        assert min(efforts) > 0
        assert 1 <= efforts.count(64 * factor) <= -(-size // len(FACTORS))


def efforts_of(**settings):
    search = SearchOf(Scaling.of(bpmkp.Instance([1], [1], [1])).problem, Deadline())
    efforts = []
    take_turns(search, [Share(efforts.append, **settings)], 100)
    assert not search.closed
    return efforts


def test_the_rounds_double_and_end_when_nothing_can_close_the_search():
    efforts = efforts_of(factor=0.5, start=200)
    assert efforts[:3] == [100, 200, 400] and len(efforts) < 40


def test_a_search_may_have_one_turn_only():
    assert efforts_of(start=400, once=True) == [400]


def test_a_search_that_finds_nothing_fades_to_a_fifth():
    assert efforts_of(fades=True)[:5] == [100, 100, 100, 160, 320]
