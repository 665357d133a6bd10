"""The searches for an exact cover: thinning out, the beam, and probing."""

from collections import Counter
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from bpmkp.kernels.cover.beam import Beam
from bpmkp.kernels.cover.probing import Probing
from bpmkp.kernels.cover.thinning import Cover
from bpmkp.search.deadline import Deadline

OWNERS, ROWS = 3, 11


class Draw:
    """Columns that leave out one row's unit, and then some columns for each owner."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        omitted = rng.choice(range(OWNERS, ROWS), rng.integers(3), replace=False).tolist()
        self.columns = [[row] for row in omitted] + [
            [owner, *sorted(rng.integers(OWNERS, ROWS, rng.integers(1, 4)).tolist())]
            for owner in range(OWNERS)
            for _ in range(8)
        ]
        self.matrix = np.array([np.bincount(each, minlength=ROWS) for each in self.columns])
        self.losses = rng.integers(4, size=(len(self.columns), 1 + seed % 2)).astype(float)
        self.budgets = rng.integers(2, 12, 1 + seed % 2) + 0.5
        numbers, first = (1 + seed % 3 // 2, 1, 1), len(omitted)
        picks = [
            combinations_with_replacement(range(first + 8 * owner, first + 8 * owner + 8), number)
            for owner, number in enumerate(numbers)
        ]
        chosen = np.array([sum(each, ()) for each in product(*picks)])
        self.demands = self.matrix[rng.choice(chosen)].sum(axis=0)
        self.demands[rng.integers(OWNERS, ROWS)] += rng.integers(2)
        lacking = self.demands - self.matrix[chosen].sum(axis=1)
        spent = self.losses[chosen].sum(axis=1) + lacking[:, omitted] @ self.losses[:first]
        exact = (lacking >= 0).all(axis=1) & ~np.delete(lacking, omitted, axis=1).any(axis=1)
        self.coverable = bool((exact & (spent <= self.budgets).all(axis=1)).any())

    def cover(self):
        starts = np.cumsum([0, *map(len, self.columns)], dtype=np.intc)
        entries = np.concatenate(self.columns, dtype=np.intc)
        demands, budgets = self.demands.tolist(), self.budgets.tolist()
        return Cover(starts, entries, demands, OWNERS, self.losses, budgets, 1, Deadline().check)

    def lacking(self, columns):
        assert (self.losses[columns].sum(axis=0) <= self.budgets).all()
        return self.demands - self.matrix[columns].sum(axis=0)


@pytest.fixture(scope="module")
def draws():
    return [Draw(seed) for seed in range(300)]


@pytest.mark.parametrize("thinned", [False, True])
def test_probing_finds_a_cover_or_refutes_as_brute_force_does(draws, thinned):
    for draw in draws:
        cover = draw.cover()
        if thinned and cover.thin_out(10**9):
            assert not draw.coverable
            continue
        refuted, columns = Probing(cover).search(10**9)
        assert (not refuted, columns is not None) == (draw.coverable, draw.coverable)
        assert refuted or not draw.lacking(columns).any()
    assert min(Counter(draw.coverable for draw in draws).values()) > 50


def test_running_out_of_steps_refutes_nothing(draws):
    answers = [Probing(draw.cover()).search(1) for draw in draws if draw.coverable]
    assert not any(refuted for refuted, _ in answers)
    assert any(columns is None for _, columns in answers)


def test_the_beam_finds_nearly_every_cover_and_only_true_ones(draws):
    found = 0
    for draw in draws:
        columns = Beam(draw.cover(), np.zeros((2, ROWS))).search(10**7)
        assert columns is None or not draw.lacking(columns).any()
        found += columns is not None
    assert found > 0.95 * sum(draw.coverable for draw in draws)


def test_a_start_keeps_within_the_demands_and_the_budgets(draws):
    starts = [(draw, Beam(draw.cover(), np.zeros((2, ROWS))).search(10**6, 2)) for draw in draws]
    starts = [(draw.lacking(columns)) for draw, columns in starts if columns is not None]
    assert len(starts) > 50
    assert all(lacking.min() >= 0 and lacking[:OWNERS].sum() <= 2 for lacking in starts)


def test_the_entropy_is_the_bethe_estimate_of_the_number_of_matchings():
    n = 8
    entries = np.array([(i, n + j) for i in range(n) for j in range(n)], dtype=np.intc).ravel()
    starts, losses = np.arange(0, len(entries) + 1, 2, dtype=np.intc), np.zeros((n * n, 1))
    cover = Cover(starts, entries, [1] * 2 * n, n, losses, [1.0], 0, Deadline().check)
    expected = n * np.log(n) + n * (n - 1) * np.log(1 - 1 / n)
    assert Beam(cover, np.zeros((2, 2 * n))).entropy == pytest.approx(expected, abs=0.01)
