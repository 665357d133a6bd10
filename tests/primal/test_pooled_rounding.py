import numpy as np
import pytest

import bpmkp
from bpmkp.primal.pooled_rounding import try_pooled_rounding
from tests.typed_problems import typed_search


def test_it_comes_within_a_ten_thousandth_on_a_large_kmkp():
    search = typed_search(bpmkp.generate("aslan", items=100_000, knapsacks=20, seed=1))
    try_pooled_rounding(search)
    assert search.bound - search.value <= 1e-4 * search.value


@pytest.mark.parametrize("seed", range(4))
def test_it_comes_close_with_counts_costs_matrices_and_allowed_knapsacks(seed):
    rng = np.random.default_rng(seed)
    instance = bpmkp.Instance(
        rng.integers(-5, 60, (3, 200)),
        rng.integers(0, 40, (3, 200)),
        rng.integers(2000, 4000, 3),
        quantities=rng.integers(0, 20, 200),
        counts=[2, 1, 3],
        costs=[0, 10**6, 50],
        allowed=[[0, 1] if each < 0.3 else None for each in rng.random(200)],
        resources={"v": {"weights": rng.integers(1, 40, 200), "capacities": [3000] * 3}},
    )
    search = typed_search(instance)
    try_pooled_rounding(search)
    assert search.bound - search.value <= 0.01 * search.value
