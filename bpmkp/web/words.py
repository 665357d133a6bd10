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
    rf"|\b(?P<what>item|knapsack type|knapsack|(?<=of )type) (?P<number>\d++)(?![:.,]\d)"
    rf"(?: \((?P<name>{_QUOTED})\))?"
    rf"|(?P<quoted>{_QUOTED})|(?P<worded>“[^”]*”)"
    r"|(?<![\w-])--(?P<flag>[a-z][a-z-]+)(?: [A-Z][A-Z_=,.]+(?![a-z]))?"
    r"|\b(?P<article>a|of|its|total) weight\b"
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
        re.compile(r"holds an? (.{1,60}?) of (.{1,80}?), over its capacity of ([0-9.]+)"),
        r"is over its \1 limit of \3, at \2",
    ),
    (re.compile("there is no column 'weight' or 'profit'"), "no size and no value were recognised"),
    (re.compile("there is no column 'weight'"), "no size was recognised"),
    (re.compile("there is no column 'capacity'"), "no capacity was recognised"),
    (re.compile(r"with --column \S+=HEADER(?: --column \S+=HEADER)*"), "in the menu above it"),
    (re.compile("run `bpmkp pack`"), "choose “Pack everything”"),
    (re.compile(", for --resource"), ""),
    (
        re.compile(rf"condition \d+ \(({_QUOTED})\) comes to \S+ over its max of 0$"),
        r"the rule on \1 is broken",
    ),
    (re.compile(rf"condition \d+ \(({_QUOTED})\)"), r"\1"),
    (re.compile(r"its (max|min) of"), r"its \1imum of"),
    (re.compile("^'knapsacks used'"), "the number of knapsacks used"),
    (re.compile("labels of"), "different values of"),
    (re.compile("(with|and) the spacing"), r"\1 the gaps"),
)
_CONTROLS = {
    "column": "the menu above the column",
    "knapsacks": "a table of <many>",
    "capacities": "the list of sizes",
}
_BLANK = re.compile(r"\{[\w-]+\}")


@cache
def words() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


class Wording:
    """Rewords the messages of one job. What a message quotes from the user stays as it is."""

    def __init__(
        self,
        noun: str,
        items: Sequence[str] = (),
        types: Sequence[str] = (),
        measure: str = "weight",
    ) -> None:
        """`measure` is what the library calls the weight, such as "length"."""
        self.one, self.many = noun, words()["nouns"][noun]
        self.items, self.types, self.measure = items, types, measure
        self._own = {*items, *types}
        """A name like "item 3" is the user's, and is no position."""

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
        if match["worded"] or match[0] in self._own:
            return match[0]
        if match["quoted"]:
            return f"“{_unquoted(match['quoted'])}”"
        if match["article"]:
            return f"{match['article']} {self.measure}"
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
        if flag in _CONTROLS:
            return self.nouns(_CONTROLS[flag])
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
