import pytest

from bpmkp.heuristics.mthm import Mthm
from tests.brute_force import random_instance
from tests.textbook import EXAMPLE_6_3, search_of


def test_each_step_gives_the_solution_of_example_6_3():
    search = search_of(EXAMPLE_6_3)
    steps = list(Mthm().assignments(search))
    assert [search.problem.value(step) for step in steps] == [320, 320, 345, 350]
    labels = [(step + 1).tolist() for step in steps]
    assert labels[0] == [1, 1, 1, 2, 2, 2, 0, 0, 0]
    assert labels[1] == [2, 1, 2, 1, 2, 1, 0, 0, 0]
    assert labels[2] == [1, 1, 2, 2, 2, 1, 0, 2, 0]
    assert labels[3] == [1, 1, 2, 2, 0, 1, 2, 2, 0]


@pytest.mark.parametrize(
    ("mthm", "value"), [(Mthm(0), 320), (Mthm(1), 345), (Mthm(), 350), (Mthm(steps=-1), 320)]
)
def test_improvements_can_be_limited(mthm, value):
    search = search_of(EXAMPLE_6_3)
    mthm.run(search)
    assert search.value == value


def test_every_step_is_a_solution_and_improvements_never_lose():
    for seed in range(200):
        search = search_of(random_instance(seed, ["quantities"], items=40, knapsacks=9))
        steps = list(Mthm().assignments(search))
        assert all(search.problem.is_solution(step) for step in steps)
        values = [search.problem.value(step) for step in steps[1:]]
        assert values == sorted(values)
