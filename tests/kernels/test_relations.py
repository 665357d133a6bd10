import itertools

import numpy as np
import pytest

from bpmkp.kernels.common.relations import conflict_bits, leaders


def random_lists(seed, items, longest):
    rng = np.random.default_rng(seed)
    lengths = rng.integers(0, longest + 1, 40) * (items > 0)
    entries = rng.integers(0, max(items, 1), lengths.sum())
    return entries, lengths, [each.tolist() for each in np.split(entries, lengths.cumsum()[:-1])]


@pytest.mark.parametrize(("items", "longest"), [(0, 0), (1, 2), (64, 3), (65, 30), (2000, 20)])
def test_the_bits_are_those_of_the_pairs_in_a_list(items, longest):
    entries, lengths, lists = random_lists(items, items, longest)
    bits, twice = conflict_bits(entries, lengths, items)
    pairs = {pair for each in lists for pair in itertools.permutations(each, 2)}
    found = np.argwhere(np.unpackbits(bits.view(np.uint8), axis=1, bitorder="little")).tolist()
    assert set(map(tuple, found)) == {(one, other) for one, other in pairs if one != other}
    assert set(np.flatnonzero(twice)) == {one for one, other in pairs if one == other}


@pytest.mark.parametrize("items", [0, 1, 30, 60, 200])
def test_an_items_leader_is_the_lowest_that_a_chain_of_lists_reaches(items):
    entries, lengths, lists = random_lists(items, items, 3)
    lowest = np.arange(items)
    for each in filter(None, lists * len(lists)):
        lowest[each] = lowest[each].min()
    assert leaders(entries, lengths, items).tolist() == lowest.tolist()
