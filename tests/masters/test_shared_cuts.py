import numpy as np
import pytest

from bpmkp.masters.choice.shared_cuts import SharedCuts
from bpmkp.search.team import Event, Team, Try
from tests.masters.test_choice import master_of
from tests.problems import best_value, problem_of


def problem(seed):
    rng = np.random.default_rng(seed)
    return problem_of(rng.integers(20, 60, 7), rng.integers(20, 60, 7), rng.integers(50, 90, 3))


def member(problem, team):
    master = master_of(problem, ())
    master.search.team = team
    return SharedCuts(master)


@pytest.mark.parametrize("seed", range(5))
def test_a_cut_reaches_the_others_as_it_was_and_not_its_sender(seed):
    team = Team(lambda: None)
    sender, receiver = (member(problem(seed), team) for _ in range(2))
    cut = sender.master.relaxation.solve(sender.master.domain)
    sender.tell(cut)
    (heard,) = receiver.heard()
    assert heard.gains == pytest.approx(cut.gains)
    assert heard.constant == pytest.approx(cut.constant)
    assert sender.heard() == receiver.heard() == []


@pytest.mark.parametrize("seed", range(20))
def test_any_multipliers_from_any_master_make_a_valid_cut(seed):
    team, rng = Team(lambda: None), np.random.default_rng(seed)
    numbers = np.concatenate([rng.normal(size=2), [10, 35, 70], rng.normal(30, 20, 3)])
    team.record(Try(numbers.tobytes(), Event.CUT, 1))
    receiver = member(problem(seed), team)
    (cut,) = receiver.heard()
    assert cut.value(receiver.master.domain) >= best_value(problem(seed))
