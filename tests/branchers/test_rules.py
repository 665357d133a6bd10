from types import SimpleNamespace

import numpy as np
import pytest

import bpmkp
from bpmkp.branchers.candidate_set import candidate_set
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import Search
from bpmkp.tree.node import Column
from bpmkp.tree.plugin import plugin_class
from tests.problems import problem_of, search_of


def chosen(name, values, problem=None, **fields):
    """The number of the variable that a rule picks, and the value that it tries first."""
    brancher = plugin_class("brancher", name)()
    brancher.instance = problem
    brancher.node = SimpleNamespace(search=problem and search_of(problem), **fields)
    offered = [bpmkp.Candidate(at, at, value, at) for at, value in enumerate(values)]
    choice = brancher.choose(offered)
    return choice.variable, brancher.first_value(choice)


def candidates(values):
    return [bpmkp.Candidate(at, None, value, at) for at, value in enumerate(values)]


@pytest.mark.parametrize(
    ("values", "near"),
    [
        ([0.29, 0.31, 0.4, 0.6, 0.69, 0.71], [0.31, 0.4, 0.6, 0.69]),
        ([0.9, 0.92, 0.95], [0.9, 0.92]),
        ([0.1, 0.07], [0.1]),
        ([0.0, 1.0], [0.0, 1.0]),
    ],
)
def test_the_candidate_set_lies_around_one_half_and_is_never_empty(values, near):
    assert [each.value for each in candidate_set(candidates(values))] == near


def test_rule_1_takes_the_best_ratio_in_the_candidate_set():
    problem = problem_of([9, 4, 6], [1, 2, 2], [3])
    assert chosen("ratio", [0.1, 0.5, 0.6], problem)[0] == 2


def test_rule_2_takes_the_reversal_that_loses_most():
    def loss(candidate, value):
        return [[9, 0], [2, 0], [0, 3]][candidate.item][value]

    assert chosen("lagrangian", [0.45, 0.55, 0.4], loss=loss)[0] == 2


def test_rule_3_takes_the_reversal_that_rules_out_most_patterns_in_use():
    aggregate = [(None, [0], 0.55), (None, [1], 0.2), (None, [1], 0.2), (None, [], 0.05)]
    others = [(0, [0], 0.1)] * 9
    columns = [Column(home, np.array(items), value) for home, items, value in aggregate + others]
    assert chosen("patterns", [0.55, 0.4], columns=columns)[0] == 1


def test_the_strategies_pick_and_order_as_printed():
    # The break item has ratio 1, so η = c − f = 8, 2, −3.
    problem = problem_of([50], [50], [10, 20, 10], costs=np.array([2, 18, 13]))
    assert chosen("strategy-1", [1, 1, 0], problem) == (0, 0)
    assert chosen("strategy-2", [1, 1, 0], problem) == (1, 0)
    problem = problem_of([50], [50], [10, 20, 10], costs=np.array([2, 18, 11]))
    assert chosen("strategy-2", [1, 1, 0], problem) == (2, 1)


def test_aslans_example_branches_on_x18_or_x25():
    values = [0.59, 0.41, 0.02, 0.43, 0.57, 0.98]
    assert chosen("highest", values) == (5, 1)
    assert chosen("lowest", values) == (2, 0)


def test_the_random_rule_follows_the_seed():
    def draws(seed):
        brancher = plugin_class("brancher", "random")()
        search = Search(problem_of([1], [1], [1]), Deadline(), seed)
        brancher.node = SimpleNamespace(search=search)
        return [brancher.choose(candidates([0.5] * 3)).variable for _ in range(30)]

    assert draws(1) == draws(1) != draws(2)
    assert set(draws(1)) == {0, 1, 2}
