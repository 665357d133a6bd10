"""The table's own words for its items and knapsacks, such as order and truck."""

import re
from typing import NamedTuple

from bpmkp.formats.plans.labels import labels, looks_like_a_position
from bpmkp.instance.instance import Instance
from bpmkp.instance.origin import origin_of
from bpmkp.instance.packed import Packed

_FILLERS = {"name", "id", "no", "nr", "number", "code", "type", "label", "ref", "reference"}
_FILLERS |= {"description", "item", "knapsack", "stock", "material", "of", "the"}
_LENGTHS = frozenset(("mm", "cm", "dm", "m", "in", "inch", "ft", "yd"))
_STOCK_BY_MEASURE = {"length": "bar", "länge": "bar", "longueur": "bar", "width": "roll"}


class Words(NamedTuple):
    """What the items and the knapsacks are called, each in the singular and in lower case."""

    item: str = "item"
    knapsack: str = "knapsack"
    are_cut: bool = False
    """This is true if the items are pieces that are cut from stock."""


PLAIN_WORDS = Words()


def words_of(instance: Instance) -> Words:
    """The nouns that head the columns of names. Stock that is cut to length is a bar."""
    origin = origin_of(instance)
    measured = [_STOCK_BY_MEASURE.get(word) for word in _words_in(origin.measure)]
    is_length = any(measured) or origin.units.get("weight") in _LENGTHS
    are_cut = isinstance(instance, Packed) and is_length and not instance.resources
    item = _noun(origin.headers.get("item name", "")) or ("piece" if are_cut else "item")
    stock = next(filter(None, measured), "bar") if are_cut else "knapsack"
    return Words(item, _noun(origin.headers.get("knapsack name", "")) or stock, are_cut)


def _words_in(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*", "", header[:100]))
    return [
        word if word.isupper() and len(word) <= 3 and word.lower() not in _FILLERS else word.lower()
        for word in re.findall(r"[^\W\d_]+", spaced)
    ]


def _noun(header: str) -> str | None:
    words = [word for word in _words_in(header) if word not in _FILLERS]
    if len(words) != 1 or not 1 < len(words[0]) <= 20:
        return None
    is_plural = words[0].endswith("s") and not words[0].endswith(("ss", "us", "xes", "ies", "hes"))
    return words[0][:-1] if is_plural else words[0]


class Places:
    """A name for each knapsack of a plan, by which people tell it from the others.

    Where the table has a word for them they are numbered from 1, and otherwise by their positions.
    """

    def __init__(self, instance: Instance, noun: str | None = None) -> None:
        self._instance, self.noun = instance, noun or words_of(instance).knapsack
        self._labels = labels(instance.knapsack_names, instance.num_knapsacks)
        self.first = 0 if self.noun == "knapsack" else 1
        """The first knapsack of a plan has this number."""

    def name(self, place: int, kind: int) -> str:
        """The name of the knapsack of this type at this place."""
        label, number = self._labels[kind], place + self.first
        if self._instance.knapsack_names is None:
            return f"{self.noun} {number}"
        if self._instance.counts is not None:
            return f"{self.noun} {number} ({label})"
        return f"{self.noun} {label}" if looks_like_a_position(label) else label
