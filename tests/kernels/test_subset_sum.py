import numpy as np

from bpmkp.kernels.knapsack.subset_sum import largest_sums
from bpmkp.search.deadline import Deadline

check = Deadline().check


def all_sums(weights):
    sums = np.zeros(1, dtype=np.int64)
    for weight in weights:
        sums = np.union1d(sums, sums + weight)
    return sums


def cases(scales):
    rng = np.random.default_rng(0)
    for _ in range(400):
        weights = rng.integers(rng.choice(scales), size=rng.integers(12)) * rng.choice([1, 1, 64])
        capacities = rng.integers(weights.sum() + 3, size=rng.integers(1, 6))
        sums = all_sums(weights)
        yield weights, capacities, sums[np.searchsorted(sums, capacities, side="right") - 1]


def test_small_capacities_fall_to_the_largest_sum():
    for weights, capacities, best in cases([3, 70, 5000]):
        assert largest_sums(weights, capacities, check).tolist() == best.tolist()


def test_large_capacities_are_exact_or_unchanged():
    for weights, capacities, best in cases([10**6, 10**9, 2**43]):
        lowered = largest_sums(weights, capacities, check)
        assert ((lowered == best) | (lowered == capacities)).all()


def test_running_out_of_effort_lowers_nothing():
    weights = np.append(np.arange(2, 4000, 2), 1)
    assert largest_sums(weights, np.array([2_000_001]), check).tolist() == [2_000_001]
