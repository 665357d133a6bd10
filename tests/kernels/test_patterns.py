from itertools import product

import numpy as np
import pytest

from bpmkp.kernels.knapsack.patterns import PatternTable
from bpmkp.search.deadline import Deadline, Stopped


def no_neighbours(pattern):
    return not any(kind + 1 in pattern for kind in pattern)


class Draw:
    """A table, a smaller knapsack than it was built for, and all of that knapsack's patterns."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        scale, size_scale = rng.choice([5, 100, 10**9]), rng.choice([0, 3, 10**9])
        self.values = rng.integers(-2, 9, 6) + rng.random(6) * rng.integers(2)
        self.weights, copies = rng.integers(scale, size=6), rng.choice([0, 1, 1, 2, 4], 6)
        sizes = rng.integers(size_scale + 1, size=6)
        self.capacity, self.room = rng.integers(3 * scale), rng.integers(3 * size_scale + 1)
        self.count, self.allows = rng.integers(1, 8), no_neighbours if seed % 2 else None
        self.table = PatternTable(
            self.values, self.weights, copies, 3 * scale, Deadline().check, sizes, 3 * size_scale
        )
        counts = np.array(list(product(*map(range, copies + 1))))
        fit = (counts @ self.weights <= self.capacity) & (counts @ sizes <= self.room)
        fitting = counts[fit & (counts.sum(axis=1) <= self.count)]
        patterns = (tuple(np.repeat(range(6), each).tolist()) for each in fitting)
        self.worth = {
            each: self.values[list(each)].sum() for each in filter(self.allows, patterns)
        } | {(): 0}
        self.knapsack = self.capacity, self.count, self.room

    def within(self, threshold, waste, most=10**6):
        found = self.table.within(*self.knapsack, threshold, waste, self.allows, most)
        return found and sorted(
            tuple(sorted(each.tolist())) for each in np.split(found[0], np.cumsum(found[1]))[:-1]
        )


@pytest.fixture(scope="module")
def draws():
    return [Draw(seed) for seed in range(200)]


def test_the_best_pattern_and_its_bound_equal_brute_force(draws):
    for draw in draws:
        pattern, bound = draw.table.best(*draw.knapsack, 0, draw.allows)
        best = max(draw.worth.values())
        assert draw.worth[tuple(sorted(pattern))] == pytest.approx(best)
        assert best <= bound <= best + 1e-9


def test_a_floor_that_nothing_beats_gives_no_pattern(draws):
    for draw in draws:
        best = max(draw.worth.values())
        pattern, bound = draw.table.best(*draw.knapsack, best + 0.01, draw.allows)
        assert pattern == []
        assert best <= bound <= best + 0.011


def test_the_bound_holds_when_the_steps_run_out(draws):
    excesses = [
        draw.table.best(*draw.knapsack, 0, draw.allows, 1)[1] - max(draw.worth.values())
        for draw in draws
    ]
    assert min(excesses) >= 0
    assert max(excesses) > 1


def test_within_lists_exactly_the_patterns_of_enough_value_and_little_waste(draws):
    for draw in draws:
        threshold, waste = max(draw.worth.values()) - 5, draw.capacity * 2 // 3
        wanted = sorted(
            pattern
            for pattern, worth in draw.worth.items()
            if worth >= threshold - 1e-12
            and draw.capacity - draw.weights[list(pattern)].sum() <= waste
        )
        assert draw.within(threshold, waste) == wanted
        if wanted:
            assert draw.within(threshold, waste, most=len(wanted) - 1) is None


def test_a_long_search_obeys_the_deadline():
    ones = np.ones(60, dtype=np.int64)
    table = PatternTable(ones * 1.0, ones, ones, 30, Deadline(0).check)
    with pytest.raises(Stopped):
        table.best(30, 30, 0, 0, lambda pattern: len(pattern) < 15)
