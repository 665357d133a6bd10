import numpy as np
import pytest

import bpmkp
from bpmkp.heuristics.dive import Dive
from bpmkp.problem.scaling import Scaling
from tests.masters.test_choice import master_of
from tests.problems import best_value, random_problem


def dived(problem, pools=()):
    master = master_of(problem, pools)
    with master.diving(master.domain) as lp:
        Dive().dive(lp, master.search.seed())
    return master


def test_a_dive_mostly_finds_the_optimum_whatever_the_features():
    problems = [each for each in map(random_problem, range(200)) if each.num_knapsacks]
    solvable = [(each, best) for each in problems if (best := best_value(each))]
    assert np.mean([dived(problem).search.value == best for problem, best in solvable]) > 0.8


@pytest.mark.parametrize("pools", [[], [[2, 3, 4, 5]]], ids=["patterns", "pool"])
def test_a_dive_comes_near_the_optimum_and_leaves_the_lp_as_it_was(pools):
    shares = []
    for seed in range(10):
        instance = bpmkp.generate("fk", items=36, knapsacks=6, seed=seed)
        problem = Scaling.of(instance).problem
        master, fresh = dived(problem, pools), master_of(problem, pools)
        shares.append(master.search.value / bpmkp.solve(instance).objective)
        for each in (master, fresh):
            each.relaxation.solve(each.domain)
        assert master.relaxation.objective == pytest.approx(fresh.relaxation.objective)
    assert np.mean(shares) > 0.9


def test_outside_the_tree_it_finds_nothing():
    instance = bpmkp.Instance([1], [1], [1], required=[True])
    assert Dive().find(instance) is None
