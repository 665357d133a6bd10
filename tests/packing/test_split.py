import numpy as np
import pytest

from bpmkp.kernels.knapsack.subset_sum import split
from bpmkp.packing.answer import Verdict
from bpmkp.packing.stages.split import Split
from bpmkp.search.deadline import Deadline, Stopped
from tests.problems import problem_of


def without_slack(weights, knapsacks, rng):
    homes = rng.integers(knapsacks, size=len(weights))
    return problem_of(weights, weights, np.bincount(homes, weights))


def test_answers_are_packings_and_say_whether_they_are_whole():
    rng = np.random.default_rng(0)
    verdicts = set()
    for seed in range(500):
        weights = rng.integers(rng.choice([2, 30, 10**9, 2**48]), size=rng.integers(1, 20))
        m = rng.integers(1, 7)
        problem = problem_of(weights, weights, rng.integers(2 * weights.sum() // m + 2, size=m))
        answer = Split().pack(problem, 1, seed, Deadline())
        assert problem.holds(answer.assignment)
        assert (answer.verdict is Verdict.FITS) == (answer.assignment >= 0).all()
        verdicts.add(answer.verdict)
    assert verdicts == {Verdict.FITS, Verdict.UNDECIDED}


@pytest.mark.parametrize(
    ("kinds", "copies", "knapsacks", "heaviest"),
    [(200, 1, 10, 1000), (50_000, 1, 100, 1000), (50, 200, 40, 1000), (300, 1, 6, 10**9)],
)
def test_many_items_to_a_knapsack_pack_without_slack(kinds, copies, knapsacks, heaviest):
    rng = np.random.default_rng(1)
    weights = np.repeat(rng.integers(10, heaviest, kinds), copies)
    problem = without_slack(weights, knapsacks, rng)
    answer = Split().pack(problem, 10, 0, Deadline())
    assert answer.verdict is Verdict.FITS
    assert (problem.loads(answer.assignment) == problem.capacities).all()


def test_a_few_huge_items_are_placed_before_the_small_ones_run_out():
    weights = np.append(np.random.default_rng(2).integers(1, 20, 20_000), np.full(20, 90_000))
    problem = problem_of(weights, weights, np.full(20, weights.sum() // 20 + 1))
    assert Split().pack(problem, 1, 0, Deadline()).verdict is Verdict.FITS


def test_the_seed_fixes_the_packing_and_the_deadline_stops_it():
    rng = np.random.default_rng(3)
    problem = without_slack(rng.integers(1000, size=500), 10, rng)
    first, second = (Split().pack(problem, 1, 7, Deadline()).assignment for _ in range(2))
    assert (first == second).all()
    with pytest.raises(Stopped):
        Split().pack(problem, 1, 7, Deadline(0))


def test_repairs_pack_sets_that_one_pass_does_not():
    rng = np.random.default_rng(4)
    packed = np.zeros(2, dtype=int)
    for seed in range(40):
        weights = np.sort(rng.integers(10, 1000, 100))
        capacities = np.sort(rng.permutation(weights).reshape(25, 4).sum(axis=1))
        for k, repairs in enumerate((0, 200)):
            homes = split(weights, capacities, repairs, 10**7, seed, Deadline().check)
            assert problem_of(weights, weights, capacities).holds(homes)
            packed[k] += homes.min() >= 0
    assert packed[1] > packed[0]
