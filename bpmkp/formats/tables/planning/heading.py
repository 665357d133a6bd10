"""What a header says: its words, the words that qualify them, and its unit."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache, cached_property, lru_cache
from string import ascii_lowercase

from bpmkp.formats.tables.headers import BRACKETED, CAMEL_CASE, LONGEST_HEADER, split_header
from bpmkp.formats.tables.units import (
    MONEY,
    Unit,
    known_unit,
    multiple_named,
    spelled_out,
    unit_named,
)
from bpmkp.formats.tables.vocabulary import Words, compound_heads, folded, sections

_TOKEN = re.compile(r"""[^\W_]+|[/#%$¢-¥₠-₿]|(?<=[(\[ ])(?:"|''?)(?=[)\]]|$)""")
_CLOCKS = {
    re.compile(r"\bh+:mm?(?::ss?)?\b"): " h ",
    re.compile(r"\bm(?:m|in)?:s(?:s|ec)?\b"): " min ",
}
_POWER = re.compile(r"(?<![0-9])(?:10(?:\^|\*\*)([1-9])|10([²³⁴⁵⁶⁹])|1[eE]([1-9]))(?![0-9])")
_GROUPED = re.compile(r"(?<![0-9])1(?:[,.'’ ]000)+(?![0-9])")
_TIMES = re.compile(r"(?:(?<![^\W_])[xX]|[×*]) ?(?=10+(?![0-9]))")
_PLURALS = ("", "s", "es", "e", "en", "n")
_COUNTED = ("off", "stock", "hand", "needed", "required", "reqd", "req", "ordered")  # after "No."
_SLASH = "/"
_LONE_WORDS = {*ascii_lowercase, "min"} - {"t"}  # alone, these are no units: L, W and H are sides
_OWN_UNITS = ("cores",)  # a bare 2 beside 500m is two cores


class Fit(IntEnum):
    """How well a header names something, from the best to the worst."""

    CHOSEN = 0
    """The user chose the column."""
    PLAIN = 1
    KNOWN = 2
    """The header is known but for qualifiers and nouns, like "Gross parcel weight"."""
    PARTLY = 3
    """The header has some words that are not known, like "Chargeable weight"."""
    BY_UNIT = 4


Rank = tuple[Fit, int]
"""A rank is the fit, and the word's place in its list."""


@dataclass(frozen=True)
class Heading:
    """A header, taken apart. Words are folded, and compounds are split."""

    title: str
    words: tuple[str, ...]
    """These are the header's words outside brackets, without the unit."""
    remark: tuple[str, ...]
    """The remark is the words in brackets that are no unit and no qualifier."""
    tags: frozenset[str]
    """The tags are the kinds of the header's qualifiers, like "limit" or "total"."""
    unit: Unit | None
    per: Unit | None = None
    """This is the unit that a rate is per, like the kg of €/kg."""
    others: tuple[str, ...] = ()
    """These words in brackets say that the column is something else, like "tare"."""

    @cached_property
    def core(self) -> tuple[str, ...]:
        """The words that are no qualifiers."""
        return tuple(word for word in self.words if word not in _tags())

    @cached_property
    def subject(self) -> tuple[str, ...]:
        """The words that are neither qualifiers nor nouns."""
        return tuple(word for word in self.core if not noun_of(word))

    @cached_property
    def nouns(self) -> set[str]:
        """Whether it speaks of an "item", of a "knapsack", or of both."""
        return {noun for noun in map(noun_of, self.words + self.remark) if noun}

    def rank(self, words: Words) -> Rank | None:
        """How well it names one of these words, or None if not at all."""
        if (place := plain_place(self.title, words)) is not None:
            return Fit.PLAIN, place
        if " ".join(self.words) in words:
            return Fit.KNOWN, words.places[" ".join(self.words)]
        if "other" in self.tags:
            return None
        for phrase in map(" ".join, (self.core, self.subject)):
            if phrase in words:
                return Fit.KNOWN, words.places[phrase]
        if self.subject and all(word in words for word in self.subject):  # "Hire cost"
            return Fit.KNOWN, words.places[self.subject[-1]]
        if self.core and (self.core[-1] in words or self.core[0] in words.leading):
            return Fit.PARTLY, 0
        return None

    def role(self, name: str) -> Rank | None:
        """Its rank for a role, if all its words are accounted for."""
        rank = self.rank(sections("role")[name])
        return rank if rank and rank[0] <= Fit.KNOWN else None

    def hints_at(self, name: str) -> bool:
        """Whether it has one of the words of a hint, like "material"."""
        return any(word in sections("hint")[name] for word in (*self.words, *self.others))

    def is_plain(self, role: str) -> bool:
        return is_plain(self.title, role)


def is_plain(title: str, role: str) -> bool:
    """Whether a header is one of those that are taken at their word."""
    return plain_place(title, sections("role")[role]) is not None


def plain_place(title: str, words: Words) -> int | None:
    bare = split_header(title)[0] if words.plain else ""
    return next((place for place, group in enumerate(words.plain) if bare in group), None)


@lru_cache(maxsize=4096)
def heading_of(title: str) -> Heading:
    text = folded(CAMEL_CASE.sub(" ", _with_plain_factors(spelled_out(title[:LONGEST_HEADER]))))
    text = text.replace("°", "o").replace("^", "")
    for clock, word in _CLOCKS.items():
        text = clock.sub(word, text)
    remarks = [token for match in BRACKETED.finditer(text) for token in _TOKEN.findall(match[0])]
    outside, below, is_slash = _split_rate(_TOKEN.findall(BRACKETED.sub(" ", text)))
    inside, below_inside, _ = _split_rate(remarks)
    outside = _with_count([part for token in outside for part in _parts(token)])
    kind = _kind_of(outside)
    is_word = len(outside) == 1 and (is_singular(outside[0]) or outside[0] in _LONE_WORDS)
    unit, words = (None, outside) if is_word else _take_unit(outside, kind, anywhere=False)
    inner_unit, inside = _take_unit(inside, kind, anywhere=True)
    if unit and inner_unit and unit != inner_unit and bool(unit.family) == bool(inner_unit.family):
        inside.append(inner_unit.name)
    inside += below_inside if below else []
    unit = _scaled(unit, inner_unit) or (known_unit(kind) if kind in _OWN_UNITS else None)
    if unit and words and words[0] in sections("header")["number"]:  # "N. bancali"
        words[0] = "count"
    for period, adjectives in sections("period").items():
        if any(word in adjectives for word in words + inside):
            below = below or [period]
            words, inside = ([w for w in each if w not in adjectives] for each in (words, inside))
    words, inside = _without_fillers(words), _without_fillers(inside)
    tags = {_tags()[word] for word in words + inside if word in _tags()}
    remark = tuple(word for word in inside if word not in _tags())
    others = tuple(word for word in inside if _tags().get(word) == "other")
    heading = Heading(title, tuple(words), remark, frozenset(tags), unit, others=others)
    if below and is_slash and unit is None:
        own, rest = _take_unit(below, kind, anywhere=True)
        if own and _is_own_unit(own, kind, heading):
            return _with_remark(replace(heading, unit=own), rest)
    return _with_rate(heading, below or below_inside)


def noun_of(word: str) -> str | None:
    """Whether a word is one for an "item" or for a "knapsack"."""
    return _nouns().get(word)


def is_singular(word: str) -> bool:
    """Whether a word is one of the nouns as they are listed."""
    return any(word in nouns for nouns in sections("noun").values())


def is_plural(word: str) -> bool:
    return noun_of(word) is not None and not is_singular(word)


def tag_of(word: str) -> str | None:
    """The kind of qualifier that a word is, if it is any."""
    return _tags().get(word)


def _with_plain_factors(title: str) -> str:
    """With 1000 for 10³, 1e3, 1,000 and x1000."""
    title = _POWER.sub(lambda match: f" {10 ** int(folded(match[match.lastindex or 0]))} ", title)
    title = _GROUPED.sub(lambda match: re.sub("[^0-9]", "", match[0]), title)
    return re.sub("(?<= 10)(0*)(?=[^\\W\\d_])", r"\1 ", _TIMES.sub(" ", title))


def _with_count(words: list[str]) -> list[str]:
    """ "No. of trucks" and "# trucks" count them, where "Truck no." and "N° camion" name one."""
    if len(words) < 2 or words[0] not in sections("header")["number"]:
        return words
    counts = words[1] == "of" or words[-1].endswith("s") or is_plural(words[-1])
    counts = counts or words[-1] in _COUNTED
    counts = counts or _tags().get(words[-1]) == "available"
    return ["count", *words[1:]] if counts else words


def _is_own_unit(unit: Unit, kind: str, heading: Heading) -> bool:
    """Whether a slash gives the unit, as in "Length / mm", and no rate, as in "Weight/m"."""
    if not kind or unit.kind in (kind, MONEY) or heading.is_plain("capacity"):
        return True
    return kind == "weight" and unit.kind not in ("length", "area", "pallets", "count")


def _split_rate(tokens: list[str]) -> tuple[list[str], list[str], bool]:
    """The words before and after "per", and whether that is a slash, which may be a mere "or"."""
    for at, token in enumerate(tokens[:-1]):
        rest = tokens[at + 1 :]
        is_slash = token == _SLASH and (_denominator(rest)[0] or _tags().get(rest[0]) == "each")
        if is_slash or token in sections("header")["per"]:
            return tokens[:at], rest, token == _SLASH
    return [token for token in tokens if token != _SLASH], [], False


def _denominator(tokens: list[str]) -> tuple[Unit | None, list[str]]:
    """The unit after "per", and the other words."""
    found = (_take_unit(tokens, kind, anywhere=True) for kind in ("", "time", "pallets"))
    return next((each for each in found if each[0]), (None, tokens))


def _with_rate(heading: Heading, below: list[str]) -> Heading:
    if not below:
        return heading
    if len(below) > 1 and _is_currency(below[-1]):
        heading, below = replace(heading, unit=heading.unit or unit_named(below[-1])), below[:-1]
    per, rest = _denominator(below)
    if per and per != known_unit("pcs"):
        return _with_remark(replace(heading, per=per), rest)
    if per or noun_of(below[0]) or _tags().get(below[0]) == "each":
        return _with_remark(replace(heading, tags=heading.tags - {"total"} | {"each"}), rest)
    return replace(heading, tags=heading.tags | {"other"}, remark=(*heading.remark, "per", *below))


def _with_remark(heading: Heading, words: list[str]) -> Heading:
    """Keep the words that are left over from a rate, so that they can be named."""
    unknown = [w for w in _without_fillers(words) if w not in _tags() and not noun_of(w)]
    return replace(heading, remark=(*heading.remark, *unknown))


def _is_currency(token: str) -> bool:
    unit = unit_named(token)
    return unit is not None and unit.kind == MONEY


def _take_unit(tokens: list[str], kind: str, *, anywhere: bool) -> tuple[Unit | None, list[str]]:
    """The unit with its multiple, and the other words. Outside brackets it comes last."""
    unit, multiple, rest = None, None, list(tokens)
    of_money = (kind == MONEY and "t" not in tokens) or any(map(_is_currency, tokens))
    at = len(rest)
    while (at := at - 1) >= 0:
        token, is_last = rest[at], at == len(tokens) - 1
        pair = unit_named(f"{rest[at - 1]} {token}", kind) if at and not unit else None
        scale = None if multiple or pair else multiple_named(token, of_money=of_money)
        may_qualify = token in sections("header")["filler"] or token == "min"
        may_qualify = may_qualify and (token, kind) != ("w", "power")
        is_unit = not unit and (is_last or not may_qualify)
        single = unit_named(token, kind if at or anywhere else "") if is_unit else None
        if pair:
            unit, at = pair, at - 1
            del rest[at : at + 2]
        elif scale or single:
            unit, multiple = (unit, scale) if scale else (single, multiple)
            del rest[at]
        elif not anywhere and token not in _tags() and not may_qualify:
            break
    if multiple and not unit and multiple.name.isdigit() and rest and not of_money:
        return None, tokens  # "Weight (max 100)"
    return _scaled(unit, multiple), rest


def _scaled(first: Unit | None, second: Unit | None) -> Unit | None:
    """One unit from two, of which one may be a mere multiple."""
    if first and second and bool(first.family) != bool(second.family):
        return first.times(second) if first.family else second.times(first)
    return first or second


def _kind_of(words: list[str]) -> str:
    """The kind of unit that a header's words call for, if any."""
    for word in reversed(words):
        for group in ("measure", "limit"):
            for measure in sections(group).values():
                if word in measure:
                    return measure.kind
        if word in sections("role")["profit"] or word in sections("role")["cost"]:
            return MONEY
    return ""


def _without_fillers(words: list[str]) -> list[str]:
    return [word for word in words if word not in sections("header")["filler"]]


def _parts(word: str) -> list[str]:
    """Like "brutto" and "gewicht" for "bruttogewicht"."""
    if word not in _known() and word.endswith(compound_heads()):
        for head in compound_heads():
            first = word.removesuffix(head)
            if 3 <= len(first) < len(word):
                return [first if first in _known() else first.removesuffix("s"), head]
    return [word]


@cache
def _tags() -> dict[str, str]:
    return {word: tag for tag, words in sections("tag").items() for word in words.places}


@cache
def _nouns() -> dict[str, str]:
    return {
        word + ending: noun
        for ending in reversed(_PLURALS)
        for noun, words in sections("noun").items()
        for word in words.places
    }


@cache
def _known() -> set[str]:
    groups = ("role", "measure", "limit", "tag", "noun")
    return {word for group in groups for each in sections(group).values() for word in each.places}
