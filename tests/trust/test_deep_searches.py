"""A compiled search that would outgrow the stack gives up, and claims nothing."""

import numpy as np
import pytest

from bpmkp.kernels.cover.probing import Probing
from bpmkp.kernels.cover.thinning import Cover
from bpmkp.kernels.knapsack.patterns import PatternTable

MANY = 100_000


def test_a_pattern_of_very_many_kinds_still_gets_a_valid_bound():
    weights = np.arange(1, MANY + 1)
    capacity = int(weights.sum())
    table = PatternTable(np.ones(MANY), weights, np.ones_like(weights), capacity, lambda: None)
    assert table.best(capacity, MANY)[1] >= MANY
    with pytest.raises(RecursionError):
        table.best(capacity, MANY, 0, 0, lambda pattern: True)


def test_a_cover_of_very_many_knapsacks_is_not_refuted():
    starts, entries = (
        np.array([0, 2, 4, 6, 8], np.intc),
        np.array([0, 2, 0, 3, 1, 2, 1, 3], np.intc),
    )
    cover = Cover(starts, entries, [MANY] * 4, 2, np.zeros((4, 1)), [1.0], 0, lambda: None)
    assert Probing(cover).search(10**9) == (False, None)
