"""The units against pint, which has a second source for every factor and prefix."""

import itertools
from fractions import Fraction

import pint
import pytest

import bpmkp
from bpmkp.formats.tables.units import unit_kinds, unit_named
from bpmkp.formats.tables.vocabulary import data_file
from tests.formats.files import save

BASES = {
    "weight": "kg", "length": "mm", "area": "m**2", "volume": "l", "time": "s", "data": "byte",
    "bandwidth": "kbit/s", "power": "W", "energy": "Wh",
}  # fmt: skip
IN_PINT = {
    "q": "decitonne", "ton": "tonne", "US gal": "gallon", "imp gal": "imperial_gallon",
    "acre": "43560 ft**2", "kBps": "kB/s", "MBps": "MB/s", "GBps": "GB/s",
}  # fmt: skip
# Planners mean something else by these than pint does.
OWN_MEANINGS = {"ton", "tons", "mt", "gr", "quintal", "quintals", "acre", "acres"}
PREFIXES = ("n", "µ", "m", "c", "d", "da", "h", "k", "M", "G", "T", "P", "Ki", "Mi", "Gi", "Ti")
SYMBOLS = ("g", "m", "l", "L", "s", "W", "Wh", "B", "bps", "Bps", "m2", "m3")


@pytest.fixture(scope="module")
def size_in_pint():
    registry = pint.UnitRegistry(non_int_type=Fraction)
    registry.define("Bps = byte / second")

    def size(text, kind):
        """None if pint does not know the text as a unit of this kind."""
        text = text[:-1] + "**" + text[-1] if text[-1] in "23" and "*" not in text else text
        try:
            return registry.Quantity(text).to(BASES[kind]).magnitude
        except (pint.PintError, AttributeError):
            return None

    return size


def test_every_unit_has_the_size_that_pint_gives_it(size_in_pint):
    for kind in BASES:
        for name, (size, _) in data_file("units.toml")[kind].items():
            if size:
                theirs = size_in_pint(IN_PINT.get(name, name.replace(" ", "_")), kind)
                assert unit_named(name, kind).size == Fraction(size) == theirs, name
    assert set(unit_kinds()) - set(BASES) == {
        "cores", "pallets", "ldm", "rack units", "count", "share", "money", "multiple",
    }  # fmt: skip


def test_every_spelling_that_pint_knows_means_the_same(size_in_pint):
    compared = 0
    for kind in BASES:
        for size, others in data_file("units.toml")[kind].values():
            for word in {each.strip() for each in others.split(",")} - OWN_MEANINGS:
                is_plain = size and word.replace(" ", "").isalpha()
                if is_plain and (theirs := size_in_pint(word, kind)) is not None:
                    assert unit_named(word, kind).size == theirs, word
                    compared += 1
    assert compared > 50


def test_a_symbol_with_any_prefix_has_its_si_size_or_is_named_in_a_warning(size_in_pint, tmp_path):
    for symbol in map("".join, itertools.product(PREFIXES, SYMBOLS)):
        unit = unit_named(symbol) if symbol != "mbps" else None  # nobody counts millibits
        if unit and unit.kind in BASES and unit.size != size_in_pint(symbol, unit.kind):
            for table in (f"Size ({symbol})\n1\n", f"Size\n1 {symbol}\n"):
                with pytest.warns(UserWarning, match=f"'{symbol}' is read as"):
                    bpmkp.read(save(tmp_path, table), capacities=[1], pack=True)


@pytest.mark.parametrize(
    ("first", "second", "ratio"),
    [
        ("$", "MXN", 1),
        ("USD", "MXN", None),
        ("SEK", "NOK", None),
        ("gal", "imp gal", 1),
        ("k$", "USD", 1000),
    ],
)
def test_a_vague_name_matches_each_of_its_meanings_but_those_differ(first, second, ratio):
    assert unit_named(first).ratio(unit_named(second)) == ratio
