"""The project's own tree on the compact model, by itself."""

import pytest

import bpmkp
from bpmkp.assignment.exact_compact import ExactCompact
from tests.typed_problems import random_keys, typed_optimum, typed_search


@pytest.mark.parametrize("scale", [1, 10**12])
def test_it_proves_the_optimum_under_every_key(scale):
    closed = 0
    for seed in range(100):
        search = typed_search(random_keys(seed, scale))
        ExactCompact(search).run(10**4)
        best = typed_optimum(search.problem)
        closed += search.closed
        if search.closed:
            assert (None if search.incumbent is None else search.value) == best, seed
        assert best is None or search.bound >= best
    assert closed >= 90


def test_nearly_equal_large_profits_do_not_stall():
    profits = [10**12 + each for each in (0, 5, 3, 3, 2, 4, 3, 3, 5, 4, 4, 4, 0, 2, 5, 1, 4, 2, 4)]
    weights = [17, 18, 2, 26, 24, 21, 20, 20, 0, 0, 30, 21, 27, 17, 26, 15, 12, 28, 0]
    instance = bpmkp.Instance(profits, weights, [78, 100, 71], cardinalities=[5, 5, 6])
    search = typed_search(instance)
    ExactCompact(search).run(1000)
    assert search.closed
    assert search.value == bpmkp.solve(instance).objective
