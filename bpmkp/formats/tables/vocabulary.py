"""The words of words.toml, in the form in which headers and cells are compared with them."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

_ACCENTS = re.compile("[\u0300-\u036f]")
_HEAD_FIRST = ("fr", "es", "it", "pt", "pl", "ru")  # "peso del bulto", against "parcel weight"
_COMPOUNDING = ("de", "nl")
_SHORTEST_HEAD = 4  # of a compound; a shorter word ends many others by chance


@dataclass(frozen=True)
class Words:
    """One section of the file."""

    plain: list[list[str]]
    places: dict[str, int]
    """Each phrase has this place in its language's list."""
    leading: frozenset[str]
    """These words come first in a longer header."""
    kind: str
    """A measure's units are of this kind, which is empty if it may have any."""

    def __contains__(self, phrase: str) -> bool:
        return phrase in self.places


def folded(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()


def listed(text: str) -> list[str]:
    """The entries of a list in one of the data files."""
    return [" ".join(folded(entry).split()) for entry in text.split(",") if entry.strip()]


@cache
def data_file(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(name).read_text("utf-8"))


@cache
def sections(group: str) -> dict[str, Words]:
    """The sections of a group, like "role" or "measure", by name and in the file's order."""
    content = data_file("words.toml")[group]
    fillers = sections("header")["filler"].places if group in ("role", "measure") else {}
    return {name: _words(name, section, fillers) for name, section in content.items()}


@cache
def compound_heads() -> tuple[str, ...]:
    """The words that may end a German or Dutch compound, the longest first."""
    content = data_file("words.toml")
    lists = [
        section.get(language, "")
        for group in ("role", "measure", "limit")
        for section in content[group].values()
        for language in _COMPOUNDING
    ]
    lists += [content["tag"][tag][each] for tag in ("limit", "id") for each in _COMPOUNDING]
    heads = {word for text in lists for word in listed(text) if len(word) >= _SHORTEST_HEAD}
    return tuple(sorted(heads | {"nr"}, key=lambda word: (-len(word), word)))


def _words(name: str, section: dict[str, Any], fillers: dict[str, int]) -> Words:
    places: dict[str, int] = {}
    for language, text in section.items():
        for place, phrase in enumerate(() if language in ("plain", "kind") else listed(text)):
            places.setdefault(" ".join(w for w in phrase.split() if w not in fillers), place)
    leading = frozenset(word for each in _HEAD_FIRST for word in listed(section.get(each, "")))
    plain = [listed(group) for group in section.get("plain", ())]
    return Words(plain, places, leading, section.get("kind", name))
