"""The tree on a small integer program, against trying every point."""

import itertools
import math

import numpy as np
import pytest

from bpmkp.kernels.lp.integer_tree import IntegerTree


def drawn(seed, scale):
    """Numbers that are nearly equal at a large scale are beyond the LP's tolerances."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(0, 5), rng.integers(1, 7)

    def numbers(*shape):
        return rng.integers(-2, 6, shape) * scale + rng.integers(-2, 3, shape)

    matrix, most = numbers(rows, columns), rng.integers(0, 4, columns)
    sums = matrix @ rng.integers(0, most + 1)
    lower = sums - rng.choice([-1, 0, 1, 50 * scale], rows)
    upper = np.maximum(lower, sums + rng.choice([0, 1, 3 * scale], rows))
    return matrix, numbers(columns), np.append(0 * most, lower), np.append(most, upper)


@pytest.mark.parametrize("scale", [1, 10**6, 10**13])
def test_it_finds_the_optimum_and_its_bound_holds_at_every_pause(scale):
    optima = []
    for seed in range(400):
        matrix, profits, lower, upper = drawn(seed, scale)
        points = np.array([*itertools.product(*(range(top + 1) for top in upper[: len(profits)]))])
        whole = np.hstack([points, points @ matrix.T])
        holding = points[((lower <= whole) & (whole <= upper)).all(axis=1)]
        best, found = max((holding @ profits).tolist(), default=-math.inf), -math.inf
        tree = IntegerTree(matrix, profits, lower, upper, 0 * lower, bool)
        while tree.bound > found:
            tree.advance(-(2**52), 1)
            if tree.solution is not None:
                assert tree.solution in holding.tolist()
                found = int(profits @ tree.solution)
            assert max(tree.bound, found) >= best
        assert found == best
        optima.append(best)
    assert 10 < optima.count(-math.inf) < 200


def test_arrays_of_the_wrong_length_are_refused():
    matrix, profits, lower, upper = drawn(0, 1)
    with pytest.raises(ValueError, match="an entry for each column and each row"):
        IntegerTree(matrix, profits, lower[1:], upper, 0 * lower, bool)
