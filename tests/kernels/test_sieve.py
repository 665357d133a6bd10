from itertools import product

import numpy as np
import pytest

from bpmkp.kernels.cover.sieve import Sieve
from bpmkp.search.deadline import Deadline


def add_cut(sieve, rng, vectors):
    """Add a random cut, and say which of the vectors satisfy it."""
    coefficients = rng.integers(-9, 10, vectors.shape[1], dtype=np.intc)
    slack = int(np.abs(coefficients).sum() * rng.uniform(0.6, 1))
    sieve.add(coefficients, slack)
    return vectors @ coefficients >= np.maximum(coefficients, 0).sum() - slack


@pytest.mark.parametrize("cuts", [0, 1, 5, 40])
def test_each_batch_is_the_next_vectors_that_satisfy_all_cuts_so_far(cuts):
    for seed in range(30):
        rng, size = np.random.default_rng(seed), seed % 10
        left = np.array(list(product((0, 1), repeat=size)), dtype=np.int64)
        sieve = Sieve(size, cuts + 5)
        for _ in range(cuts):
            left = left[add_cut(sieve, rng, left)]
        later = 5
        while not sieve.finished:
            batch = sieve.advance(rng.integers(1, 40), rng.integers(1, 9), Deadline().check)
            assert batch.tolist() == left[: len(batch)].tolist()
            left = left[len(batch) :]
            if later and not sieve.finished and rng.random() < 0.3:
                left, later = left[add_cut(sieve, rng, left)], later - 1
        assert len(left) == 0


def test_a_cut_that_nothing_satisfies_ends_the_search():
    sieve = Sieve(3, 1)
    sieve.add(np.ones(3, dtype=np.intc), -1)
    assert len(sieve.advance(100, 100, Deadline().check)) == 0
    assert sieve.finished


def test_a_cut_too_many_is_refused():
    with pytest.raises(ValueError, match="no room"):
        Sieve(3, 0).add(np.ones(3, dtype=np.intc), 1)
