"""The library's messages in a planner's words: no flags, no positions from 0, and no knapsacks."""

import ast
import re
import tomllib
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from bpmkp.formats.numerals import numeral

_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_PARTS = re.compile(
    rf"knapsack (?P<place>\d+), of type \d+(?: \((?:{_QUOTED})\))?,?"
    rf"|(?P<what>item|knapsack type|knapsack|type) (?P<number>\d+)(?: \((?P<name>{_QUOTED})\))?"
    rf"|(?P<quoted>{_QUOTED})"
    r"|(?<![\w-])--(?P<flag>[a-z][a-z-]+)(?: [A-Z][A-Z_=,.]+(?![a-z]))?"
    r"|\b(?P<word>knapsacks?|cardinality|profits?|spacing|instance|infeasible)\b(?!\.\w)"
)
_PLAIN = {
    "knapsack": "<one>",
    "knapsacks": "<many>",
    "cardinality": "limit",
    "profit": "value",
    "profits": "values",
    "spacing": "gap",
    "instance": "job",
    "infeasible": "impossible",
}
_PHRASES = (
    (
        re.compile(r"holds an? (.{1,60}?) of (.{1,80}?), over its capacity of"),
        r"is over its \1 limit: \2 against",
    ),
    (re.compile("there is no column 'weight' or 'profit'"), "no size and no value were recognised"),
    (re.compile("there is no column 'weight'"), "no size was recognised"),
    (re.compile("there is no column 'capacity'"), "no capacity was recognised"),
)
_BLANK = re.compile(r"\{[\w-]+\}")


@cache
def words() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


class Wording:
    """Rewords the messages of one job. What a message quotes from the user stays as it is."""

    def __init__(self, noun: str, items: Sequence[str] = (), types: Sequence[str] = ()) -> None:
        self.one, self.many = noun, words()["nouns"][noun]
        self.items, self.types = items, types

    def __call__(self, message: str, places: Sequence[str] = ()) -> str:
        """`places` are the titles of a plan's knapsacks, if the message is about that plan."""
        for pattern, phrase in _PHRASES:
            message = pattern.sub(phrase, message)
        return _PARTS.sub(lambda match: self._part(match, places), message)

    def sentence(self, message: str, places: Sequence[str] = ()) -> str:
        text = self(message, places)
        return text[:1].upper() + text[1:] + "." * (text[-1:] not in ".?")

    def nouns(self, text: str) -> str:
        return text.replace("<one>", self.one).replace("<many>", self.many)

    def counted(self, count: int) -> str:
        return f"{count:,} {self.one if count == 1 else self.many}"

    def _part(self, match: re.Match[str], places: Sequence[str]) -> str:
        if match["quoted"]:
            return f"“{_unquoted(match['quoted'])}”"
        if match["word"]:
            return self.nouns(_PLAIN[match["word"]])
        if match["flag"]:
            return self._option(match["flag"])
        names = places if match["place"] else self.items if match["what"] == "item" else self.types
        number = int(match["place"] or match["number"])
        if number < len(names):
            return f"“{names[number]}”"
        return f"“{_unquoted(match['name'])}”" if match["name"] else f"{self.one} {number + 1}"

    def _option(self, flag: str) -> str:
        if flag in ("column", "knapsacks"):
            return "the menu above it" if flag == "column" else f"a table of {self.many}"
        listed = (each for group in words()["wishes"].values() for each in group)
        sentence = next((each["sentence"] for each in listed if each["option"] == flag), flag)
        return f"“{self.nouns(_BLANK.sub('…', sentence))}”"


def figure(value: Fraction | float) -> str:
    """A number with all its digits, and a narrow space between thousands."""
    whole, point, decimals = numeral(value).partition(".")
    if len(whole.lstrip("-")) > 4:
        whole = f"{int(whole):,}".replace(",", "\u202f")
    return whole + point + decimals


def _unquoted(text: str) -> str:
    try:
        return str(ast.literal_eval(text))
    except (SyntaxError, ValueError):
        return text[1:-1]
