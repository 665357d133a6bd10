"""Both searches for an exact cover: the one led by entropy, and probing."""

from collections import Counter
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from bpmkp.kernels.cover import Cover
from bpmkp.kernels.probing import Probing
from bpmkp.model.deadline import Deadline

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


@pytest.mark.parametrize("searcher", [lambda cover: cover, Probing], ids=["cover", "probing"])
def test_a_search_finds_a_cover_or_refutes_as_brute_force_does(draws, searcher):
    for draw in draws:
        refuted, columns = searcher(draw.cover()).search(10**9)
        assert (not refuted, columns is not None) == (draw.coverable, draw.coverable)
        assert refuted or not draw.lacking(columns).any()
    assert min(Counter(draw.coverable for draw in draws).values()) > 50


def test_running_out_of_steps_refutes_nothing_and_probing_can_take_over(draws):
    undecided = 0
    for draw in (draw for draw in draws if draw.coverable):
        cover = draw.cover()
        refuted, columns = cover.search(0)
        assert not refuted
        if columns is None:
            undecided += 1
            assert not Probing(cover).search(1)[0]
            assert not draw.lacking(Probing(cover).search(10**9)[1]).any()
    assert undecided


def test_a_dive_keeps_within_the_demands_and_the_budgets(draws):
    dives = [(draw, draw.cover().dive(1)) for draw in draws]
    assert all(draw.lacking(columns).min() >= 0 for draw, columns in dives)
    assert sum(bool(columns) for _, columns in dives) > 50
