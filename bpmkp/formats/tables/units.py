"""The units and currencies of units.toml, and the exact ratios between them."""

import re
import unicodedata
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache

from bpmkp.formats.tables.vocabulary import data_file, folded, listed

MONEY = "money"

_MULTIPLE = "multiple"
_BINARY = {"kB": "KiB", "MB": "MiB", "GB": "GiB", "TB": "TiB"}
_POUNDS = {"lb", "oz"}


@dataclass(frozen=True)
class Unit:
    """A unit of measure or of money. Those of one family convert by their sizes."""

    name: str
    kind: str
    family: str
    """The family is empty for a multiple of whatever the currency is."""
    size: Fraction = Fraction(1)

    def __str__(self) -> str:
        return self.name

    def ratio(self, other: "Unit") -> Fraction | None:
        """How many of the other make one of this, or None if that is not known."""
        names = {self.name, other.name}
        if self.kind != other.kind or ("ton" in names and names & _POUNDS):  # 2000 lb, or 2240
            return None
        if self.family and other.family and self.family != other.family:
            if self.kind != MONEY:
                return Fraction(1) if _may_be_one(self.name, other.name) else None
            if not _may_be_one(self.family, other.family):
                return None
        return self.size / other.size

    def times(self, multiple: "Unit") -> "Unit":
        """Like k€ for € and k."""
        name = f"{multiple}{'' if self.kind == MONEY and len(self.name) == 1 else ' '}{self}"
        size = self.size * multiple.size
        return self.resized(size) or replace(self, name=name, size=size)

    def resized(self, size: Fraction) -> "Unit | None":
        """The unit of the same family that has this size."""
        units = _spellings().values()
        return next((u for u in units if (u.family, u.size) == (self.family, size)), None)

    def binary(self) -> "Unit":
        """As memory is counted, where a GB has 1024 MB."""
        twin = _BINARY.get(self.name)
        return replace(self, size=known_unit(twin).size) if twin else self


@lru_cache(maxsize=4096)
def unit_named(text: str, kind: str = "") -> Unit | None:
    """The unit or currency, or None if the text is neither. The column's kind decides "m"."""
    word = " ".join(folded(spelled_out(text)).replace(".", " ").split())
    unit = _simple(word, kind)
    if unit is None or unit.kind == _MULTIPLE:
        return _multiple_of_currency(word.replace(" ", ""))
    return unit


def spelled_out(text: str) -> str:
    """The text with a word for each symbol whose letter case matters, as that of mW does."""
    return _cased().sub(lambda match: data_file("units.toml")["cased"][match[0]], text)


def unit_kinds() -> list[str]:
    return [kind for kind in data_file("units.toml") if kind not in ("cased", "vague")]


def multiple_named(word: str, *, of_money: bool) -> Unit | None:
    """Like "k" or "thousands", as a multiple of an unnamed currency."""
    found = _spellings().get((word, _MULTIPLE)) if of_money else None
    found = found or _spellings().get((word, ""))
    if found and found.kind == _MULTIPLE:
        return Unit(found.name, MONEY, "", found.size)
    is_power_of_ten = word.rstrip("0") == "1" and 1 < len(word) < 11
    return Unit(word, MONEY, "", Fraction(word)) if is_power_of_ten else None


def known_unit(name: str) -> Unit:
    return _spellings()[folded(name), ""]


def _may_be_one(first: str, second: str) -> bool:
    """Whether one is a vague name for the other, as $ is for USD."""
    vague = data_file("units.toml")["vague"]
    return first in vague.get(second, ()) or second in vague.get(first, ())


@cache
def _cased() -> re.Pattern[str]:
    symbols = "|".join(map(re.escape, data_file("units.toml")["cased"]))
    return re.compile(rf"(?<![A-Za-z])(?:{symbols})(?![A-Za-z])")


def _simple(word: str, kind: str) -> Unit | None:
    unit = _spellings().get((word, kind)) or _spellings().get((word, ""))
    if unit is None and len(word) == 1 and unicodedata.category(word) == "Sc":
        return Unit(word, MONEY, word)
    return unit


def _multiple_of_currency(word: str) -> Unit | None:
    for cut in range(1, min(len(word), 12)):
        for sign, rest in ((word[:cut], word[cut:]), (word[cut:], word[:cut])):
            currency, multiple = _simple(sign, ""), multiple_named(rest, of_money=True)
            is_code = len(sign) == 3 or not sign.isalpha()  # else "mrs" would be rupees
            if currency and currency.kind == MONEY and multiple and is_code:
                return currency.times(multiple)
    return None


@cache
def _spellings() -> dict[tuple[str, str], Unit]:
    """By the spelling, and the kind of column that it needs, if any."""
    found: dict[tuple[str, str], Unit] = {}
    content = data_file("units.toml")
    for kind in unit_kinds():
        for name, (size, others) in content[kind].items():
            unit = Unit(name, kind, kind if size else name, Fraction(size or 1))
            for word in (content["cased"].get(name) or folded(name), *listed(others)):
                found.setdefault((word.removesuffix("?"), kind if "?" in word else ""), unit)
    return found
