import numpy as np
import pytest

import bpmkp
from bpmkp.primal.exact_fills import try_exact_fills
from tests.typed_problems import listed_search


def test_files_of_ten_digits_fill_disks_to_the_last_byte():
    sizes = np.random.default_rng(0).lognormal(18.5, 0.8, 300).astype(np.int64)
    result = bpmkp.solve(bpmkp.Instance(sizes, sizes, [4_700_000_000] * 4))
    assert (result.status, result.objective) == ("optimal", 4 * 4_700_000_000)
    assert result.stats["nodes"] == 0


@pytest.mark.parametrize("items", [1, 2, 5, 12, 30])
def test_it_nearly_fills_the_knapsacks_or_packs_nearly_everything(items):
    sizes = np.random.default_rng(items).integers(10**6, 3 * 10**6, items)
    search = listed_search(bpmkp.Instance(sizes, sizes, [9 * 10**6, 11 * 10**6]))
    try_exact_fills(search)
    assert search.value >= 0.95 * min(sizes.sum(), 20 * 10**6)
