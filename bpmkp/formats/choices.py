"""What the user may say about how to read a file."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.formats.notes import Cure, Option
from bpmkp.formats.numerals import quoted

TABLES = ("csv", "tsv", "xlsx", "ods", "xls")
FORMATS = ("text", "dellamico", "pisinger", "bpp", "vbp", "gap", "mknap", "json", *TABLES)
MARKS = ("point", "comma")
TOTALS = ("skip", "keep")
ITEM_ROLES = ("weight", "profit", "quantity", "required", "name")
KNAPSACK_ROLES = ("capacity", "cost", "cardinality", "count", "available", "trim", "knapsack-name")
COLUMNS = (*ITEM_ROLES, *KNAPSACK_ROLES)
VALUED_RULES = ("incompatible", "max-distinct", "setup-cost", "setup-weight", "at-most", "at-least")
"""These flags are written as COLUMN=VALUE."""
RULES = (
    "together",
    "conflicts",
    "spread",
    "categories",
    "by",
    "allowed",
    "needs",
    "requires",
    *VALUED_RULES,
)

_SINGLE = (
    "format",
    "capacities",
    "knapsacks",
    "decimal",
    "totals",
    "encoding",
    "spacing",
    "trim",
    "max-knapsacks",
)
_SWITCHES = ("least-material", "no-header", "strict")
_LISTS = {name: name.replace("-", "_") for name in (*RULES, "only", "ignore", "accept")} | {
    "sheet": "sheets"
}
OPTIONS = (*_SINGLE, *_SWITCHES, *_LISTS, "column", "resource")
"""These are the long options that `Choices.with_options` takes."""

_OUTER_COMMA = re.compile(r",(?![^(\[]*[)\]])")


@dataclass(frozen=True)
class Choices:
    """The options of reading, which `bpmkp.read` describes. One text stands for a list of one."""

    format: str | None = None
    capacities: Any = None
    knapsacks: Any = None
    columns: Mapping[str, str] | None = None
    sheets: Sequence[str] = ()
    decimal: str | None = None
    totals: str | None = None
    encoding: str | None = None
    resources: Mapping[str, Sequence[str]] | None = None
    spacing: Any = None
    trim: Any = None
    least_material: bool = False
    together: Sequence[str] = ()
    conflicts: Sequence[str] = ()
    spread: Sequence[str] = ()
    incompatible: Sequence[str] = ()
    categories: Sequence[str] = ()
    by: Sequence[str] = ()
    allowed: Sequence[str] = ()
    needs: Sequence[str] = ()
    max_distinct: Sequence[str] = ()
    setup_cost: Sequence[str] = ()
    setup_weight: Sequence[str] = ()
    requires: Sequence[str] = ()
    at_most: Sequence[str] = ()
    at_least: Sequence[str] = ()
    max_knapsacks: Any = None
    only: Sequence[str] = ()
    ignore: Sequence[str] = ()
    accept: Sequence[str] = ()
    no_header: bool = False
    strict: bool = False
    reserved: Mapping[str, str] | None = None
    """These columns of the items get no role, since the option named with each uses them."""
    pack: bool = False
    """If everything will be packed, no profits are needed, and a bare capacity is unlimited."""
    command: str = ""
    """The command line is kept for a message that says what to run instead."""

    def __post_init__(self) -> None:
        for key in _LISTS.values():
            object.__setattr__(self, key, _texts(key, getattr(self, key)))
        for what, name, known in (
            ("format", self.format, FORMATS),
            ("decimal mark", self.decimal, MARKS),
            ("choice for totals", self.totals, TOTALS),
            *(("column", column, COLUMNS) for column in self.columns or ()),
        ):
            if name is not None and name not in known:
                raise unknown_name(what, name, known)
        if (most := self.max_knapsacks) is not None:
            if isinstance(most, bool) or not re.fullmatch(r"[0-9]{1,15}", str(most).strip()):
                raise InputError(
                    f"--max-knapsacks: {quoted(str(most))} is no whole number of at least 0"
                )
            object.__setattr__(self, "max_knapsacks", int(most))
        if self.capacities is not None and self.knapsacks is not None:
            raise InputError("give capacities or a file of knapsacks, not both")
        for name, pair in (self.resources or {}).items():
            if name in (*COLUMNS, "spacing") or not isinstance(name, str) or not name:
                raise InputError(f"a resource cannot be called {name!r}; give it another name")
            if isinstance(pair, str) or not isinstance(pair, Sequence) or len(pair) != 2:
                raise InputError(f"the resource {name!r} needs two headers, one of each table")
            _texts("resources", pair)

    @property
    def has_knapsacks(self) -> bool:
        """Whether knapsacks are given in place of any in the file."""
        return self.capacities is not None or self.knapsacks is not None

    def texts_of(self, flag: str) -> Sequence[str]:
        """What the user gave a flag that may be repeated, like "at-most"."""
        return getattr(self, _LISTS[flag])

    def with_options(self, options: Iterable[Option]) -> "Choices":
        """These choices, with options added as they are written on the command line."""
        choices = self
        for name, value in options:
            choices = replace(choices, **choices._change(name, value or ""))
        return choices

    def cured(self, cure: Cure) -> "Choices":
        """These choices, after following a cure."""
        choices = self
        for name, value in cure.dropped:
            kept: Any = [each for each in getattr(choices, _LISTS[name]) if each != value]
            choices = replace(choices, **{_LISTS[name]: kept})
        return choices.with_options(cure.added)

    def _change(self, name: str, value: str) -> dict[str, Any]:
        if name in _SINGLE:
            return {name.replace("-", "_"): value}
        if name in _SWITCHES:
            return {name.replace("-", "_"): True}
        if name in _LISTS:
            return {_LISTS[name]: (*getattr(self, _LISTS[name]), value)}
        key, equals, rest = (part.strip() for part in value.partition("="))
        if name == "column":
            if not equals:
                raise InputError(f"--column: write it like weight=Paino, not {quoted(value)}")
            return {"columns": {**(self.columns or {}), key.lower(): rest}}
        if name != "resource":
            raise unknown_name("option", name, OPTIONS)
        headers = [header.strip() for header in _OUTER_COMMA.split(rest)]
        if len(headers) != 2 or not all([key, *headers]):
            raise InputError(f"--resource: write it like seats=Guests,Chairs, not {quoted(value)}")
        if key in (self.resources or {}):
            raise InputError("--resource: two resources have the same name; give each its own")
        return {"resources": {**(self.resources or {}), key: headers}}


def _texts(key: str, given: Any) -> tuple[str, ...]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    texts = tuple(given) if is_several else () if given is None else (given,)
    for text in texts:
        if not isinstance(text, str):
            what = "sheet is named by text" if key == "sheets" else "column is named by its header"
            raise InputError(f"a {what}, not by {text!r:.60}")
    return tuple(dict.fromkeys(texts))
