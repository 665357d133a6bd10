import numpy as np
import pytest

from bpmkp.common.arrays import LONG_SORT, row_classes, stable_order

RNG = np.random.default_rng(1)
SIZE = LONG_SORT + 5
KEYS = {
    "few": RNG.integers(-2, 3, SIZE),
    "equal": np.full(SIZE, -7),
    "wide": RNG.integers(0, 2**40, 50).repeat(100)[:SIZE],
    "widest": RNG.choice([-(2**63), -1, 0, 1, 2**52, 2**63 - 1], SIZE),
    "floats": RNG.choice([-np.inf, -1.5, -0.0, 0.0, 5e-324, 1, 1 + 2**-52, np.inf], SIZE),
    "truths": RNG.random(SIZE) < 0.5,
}


@pytest.mark.parametrize("first", KEYS)
@pytest.mark.parametrize("size", [0, 9, SIZE])
def test_the_stable_order_is_that_of_a_lexical_sort(first, size):
    for others in ([], *([key] for key in KEYS.values()), KEYS.values()):
        keys = [key[:size] for key in (KEYS[first], *others)]
        assert (stable_order(*keys) == np.lexsort(keys[::-1])).all()


def test_rows_of_truths_have_the_classes_of_their_numbers():
    rows = RNG.random((500, 11)) < 0.1
    assert (row_classes(rows) == row_classes(rows.astype(np.uint8))).all()
