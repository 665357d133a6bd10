"""No step may count down a wide gap unit by unit, or stumble on a master without choices."""

import pytest

import bpmkp
from bpmkp.masters.choice.covering import cover_top
from bpmkp.masters.choice.pooling import pools_for
from bpmkp.masters.choice.searches import ChoiceSearches
from bpmkp.masters.choice.subtree import Subtree
from bpmkp.methods.request import Request
from bpmkp.problem.scaling import Scaling
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import Search
from bpmkp.search.turns import Share, take_turns


def searched(instance):
    scaling = Scaling.of(instance)
    search = Search(scaling.problem, Deadline())
    turns = ChoiceSearches(search, Request().options(scaling), pools_for(search.problem))
    take_turns(search, [Share(turns.run)], 300)
    return search


def test_the_cover_crosses_a_wide_gap_in_few_steps(monkeypatch, clock):
    class Done(Exception):
        pass

    def cover_with_empty_domains(subtree):
        monkeypatch.setattr(Subtree, "domain", lambda subtree, aim: None)
        cover_top(subtree, 100)
        assert not subtree.is_open and subtree.master.search.stats["covers"] < 1100
        raise Done

    clock.last = 10_000
    monkeypatch.setattr("bpmkp.masters.choice.searches.Sieving", cover_with_empty_domains)
    with pytest.raises(Done):
        searched(bpmkp.Instance([10**12, 10**12 + 1, 10**12 + 3], [3, 4, 5], [5, 6]))


def test_a_master_in_which_every_item_is_required_is_solved():
    weights = [3, 4, 5, 6, 7, 9]
    search = searched(
        bpmkp.Instance([5, 1, 9, 2, 7, 1], weights, [11, 11, 12], required=[True] * 6)
    )
    assert search.closed and search.value == 25
