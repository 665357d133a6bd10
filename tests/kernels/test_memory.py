import numpy as np
import pytest

from bpmkp.kernels.knapsack.memory import Memory

ITEMS_OF_KIND = [[4, 4, 4], [0], [7, 1, 1], [3] * 20, [2], [6, 5]]
SIZES = np.array([5, 2, 7, 0, 3, 4, 1, 6])


@pytest.mark.parametrize("most_nodes", [1, 30, 10**6])
def test_it_answers_as_the_rule_does_however_much_it_forgets(most_nodes):
    rng, memory = np.random.default_rng(0), Memory(lambda at: SIZES[at].sum() <= 14, most_nodes)
    for _ in range(1000):
        kinds = rng.permutation(6)[: rng.integers(1, 6)].tolist()
        counts = [rng.integers(len(ITEMS_OF_KIND[kind])) + 1 for kind in kinds]
        items = [ITEMS_OF_KIND[kind][:count] for kind, count in zip(kinds, counts, strict=True)]
        pattern = tuple(np.repeat(kinds, counts).tolist())
        assert memory.allows(ITEMS_OF_KIND, pattern) == (SIZES[np.concatenate(items)].sum() <= 14)


def test_it_asks_nothing_twice_and_nothing_that_holds_a_refused_set():
    asked, each_alone = [], [[item] for item in range(5)]

    def not_both_ends(items):
        asked.append(items.tolist())
        return not {0, 4} <= set(asked[-1])

    memory = Memory(not_both_ends, 100)
    patterns = [(0, 1), (1, 0), (0, 1, 4), (3, 4, 0), (0, 2, 3, 4)]
    assert [memory.allows(each_alone, each) for each in patterns] == [1, 1, 0, 0, 0]
    assert asked == [[0, 1], [0, 1, 4], [0, 4], [4]]
