import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from bpmkp import InputError
from bpmkp.instance.amounts import parse_amounts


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


@pytest.mark.parametrize("decimals", [-2, 0, 1, 9, 15, 20])
def test_scaling_rounds_exactly_also_next_to_a_whole_unit(decimals):
    near = [math.nextafter(n / 10, side) for n in range(-30, 30) for side in (-9, n / 10, 9)]
    hidden = [Decimal("0.3" + "0" * 30 + "1"), Decimal("1e-399"), Decimal("4000.00000000000000001")]
    amounts = parse_amounts("profits", [*near, *hidden, *np.random.default_rng(0).random(50)])
    exact = [amounts[i] * Fraction(10) ** decimals for i in range(len(amounts))]
    assert amounts.scaled(decimals).tolist() == [math.floor(each) for each in exact]
    assert amounts.scaled(decimals, up=True).tolist() == [math.ceil(each) for each in exact]


@pytest.mark.parametrize("smallest", ["1", "1e-17", "1e-30", "1e-300"])
def test_a_total_is_exact_however_long_the_numbers(smallest):
    values = [Decimal(smallest), *np.random.default_rng(0).normal(size=30).tolist()]
    indices = np.arange(100) % 31
    total = sum(Fraction(str(values[index])) for index in indices)
    assert parse_amounts("profits", values).total(indices) == total
    assert parse_amounts("profits", values).total(indices[:0]) == 0
