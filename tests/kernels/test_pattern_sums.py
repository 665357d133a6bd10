from itertools import compress, product

import numpy as np
import pytest

from bpmkp.kernels.cover.pattern_sums import PatternSums


class Draw:
    """A few kinds, and every pattern of their copies with its odds."""

    def __init__(self, seed, unit=1):
        rng = np.random.default_rng(seed)
        self.weights = np.sort(rng.integers(0, 12 * unit, 5))
        copies, self.numbers = rng.integers(0, 3, 5), rng.integers(1, 3, 3)
        self.capacities, limits = rng.integers(1, 25 * unit, 3), rng.integers(-1, 4, 3)
        copies = np.minimum(copies, self.capacities.max() // np.maximum(self.weights, 1))
        self.theta = rng.normal(size=5) + 0.2 * self.weights / unit
        self.sums = PatternSums(self.weights, copies, self.capacities, self.numbers, limits)
        kinds = np.repeat(range(5), copies).tolist()
        sets = [list(compress(kinds, mask)) for mask in product([0, 1], repeat=len(kinds))]
        self.patterns = [
            [it for it in sets if self.weights[it].sum() <= room and not 0 <= limit < len(it)]
            for room, limit in zip(self.capacities, limits, strict=True)
        ]

    def sample(self, draws):
        owners, items, lengths, share = self.sums.sample(self.theta, draws, 2**62, 1, lambda: None)
        loads = np.split(items, np.cumsum(lengths))[:-1]
        return [(k, *sorted(it.tolist())) for k, it in zip(owners, loads, strict=True)], share

    def every_pattern(self):
        return {(owner, *it) for owner, each in enumerate(self.patterns) for it in each}


@pytest.mark.parametrize("seed", range(30))
def test_the_sums_and_the_uses_are_those_of_brute_force(seed):
    draw, value, uses = Draw(seed), 0, np.zeros(5)
    for number, patterns in zip(draw.numbers, draw.patterns, strict=True):
        odds = np.exp([draw.theta[it].sum() for it in patterns])
        value += number * np.log(odds.sum())
        uses += number * odds @ [np.bincount(it, minlength=5) for it in patterns] / odds.sum()
    found, used = draw.sums.evaluate(draw.theta)
    assert found == pytest.approx(value)
    assert used == pytest.approx(uses)


@pytest.mark.parametrize("seed", range(30))
def test_enough_draws_give_every_pattern_once(seed):
    draw = Draw(seed)
    sample, share = draw.sample(1e8)
    assert sorted(sample) == sorted(draw.every_pattern())
    assert share == pytest.approx(draw.numbers.sum())


def test_under_rounded_weights_a_sample_has_only_patterns_that_fit():
    for seed in range(30):
        draw = Draw(seed, unit=10**6)
        assert draw.sums.unit > 1
        assert set(draw.sample(1e8)[0]) == draw.every_pattern()
