from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from bpmkp import InputError
from bpmkp.model.amounts import parse_amounts


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.1, 2], ["0.1", "2"]),
        (np.array([0.1, 2], dtype=np.float32), ["0.1", "2"]),
        ([Decimal("1.250"), 3], ["1.25", "3"]),
        ([0.1 + 0.2], ["0.30000000000000004"]),
        ([2**53 - 1, 0.5], [2**53 - 1, "0.5"]),
        ((n for n in (1, 2)), [1, 2]),
        (np.array([200], dtype=np.uint8), [200]),
        ([], []),
    ],
)
def test_numbers_are_read_as_they_print(values, expected):
    amounts = parse_amounts("weights", values)
    assert [amounts[i] for i in range(len(amounts))] == [Fraction(text) for text in expected]


@pytest.mark.parametrize(
    "bad", ["2", None, True, [1], float("nan"), float("inf"), Decimal("1e999999999"), 1j]
)
def test_an_entry_that_is_no_usable_number_is_named(bad):
    with pytest.raises(InputError, match=r"weights\[1\]"):
        parse_amounts("weights", [1, bad])
