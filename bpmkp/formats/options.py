"""Amounts that are given beside a file: capacities like 10x1000,2x8ft, the spacing and the trim."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bpmkp.common.errors import InputError
from bpmkp.formats.notes import Note, Place, adding
from bpmkp.formats.numerals import quoted
from bpmkp.formats.tables.columns import Cells, Column
from bpmkp.formats.tables.notation import read_numbers, units_in
from bpmkp.formats.tables.units import unit_kinds
from bpmkp.instance.amounts import entries

_COUNTED = re.compile(r"([0-9]{1,15}) ?[x×*] ?(.+)", re.IGNORECASE)
_NO_CAPACITY = re.compile(r"[-(]|0[0-9]+(?![0-9:])|.*[0-9][ _][0-9]{3}")
_THOUSANDS = re.compile(r"(?<![0-9.:/])[1-9][0-9]?,[1-9][0-9]{2}(?![0-9x×*])")
_USUAL_RATIO = 5  # of two knapsacks of one list; 26,500 is more likely one


@dataclass(frozen=True)
class Capacities:
    """Knapsacks that have only a capacity, and perhaps a count."""

    column: Column
    counts: list[int | None] | None
    """Without counts there is one of each knapsack. An entry of None stands for as many as
    needed."""


def read_capacities(
    given: Any, *, pack: bool, kind: str = "", is_memory: bool = False
) -> Capacities:
    """From a list of numbers, or from text like "10x1000,2x8ft". `kind` is that of the weights."""
    if not isinstance(given, str):
        given = entries("capacities", given)
        column = Column(Cells(Place("capacities"), (), "capacities[{}]".format), given)
        return Capacities(column, [None] * len(given) if pack else None)
    matches, amounts = _split(given, [kind])
    counts = [int(match[1]) if match else None if pack else 1 for match in matches]
    column = _column("--capacities", amounts, kind, is_memory)
    return Capacities(column, counts if pack or any(matches) else None)


def check_capacities(text: str) -> None:
    """Refuse text that is no list of capacities in any kind of unit."""
    _split(text, unit_kinds())


def warn_of_thousands(capacities: Any, lightest: float, warn: Callable[[Note], None]) -> None:
    """Warn that 2,800 is two knapsacks, unless both make sense, as 50,100 does for items of 20."""
    for match in _THOUSANDS.finditer(capacities) if isinstance(capacities, str) else ():
        first, second = map(int, match[0].split(","))
        if first < lightest or second > _USUAL_RATIO * first:
            start, end = capacities[: match.start()], capacities[match.end() :]
            cures = (
                adding("for one", "capacities", f"{start}{first}{second}{end}"),
                adding("for two", "capacities", f"{start}{first}.0,{second}{end}"),
            )
            cause = f"{match[0]} is read as two knapsacks, of {first} and of {second}"
            warn(Note(Place("--capacities"), cause, cures))
            return


def read_amount(name: str, given: Any, kind: str = "") -> Column:
    """The option of this name, from a number or from text like "3mm"."""
    if not isinstance(given, str):
        return Column(Cells(Place(name), (), lambda _: Place(name)), [given])
    if "," in given or units_in(given.strip(), kind) is None:
        raise InputError(f"--{name}: {quoted(given)} is no amount; write it like 3, 2.5mm or 1/8in")
    return _column(f"--{name}", [given.strip()], kind)


def _split(text: str, kinds: list[str]) -> tuple[list[re.Match[str] | None], list[str]]:
    """For each entry, its count if it has one, and its amount."""
    words = [word.strip() for word in text.rstrip(", ").split(",")]
    matches = [_COUNTED.fullmatch(word) for word in words]
    amounts = [match[2] if match else word for match, word in zip(matches, words, strict=True)]
    for word, amount in zip(words, amounts, strict=True):
        if _NO_CAPACITY.match(amount) or all(units_in(amount, kind) is None for kind in kinds):
            raise InputError(
                f"--capacities: {quoted(word)} is no capacity; write them like 1000,750.5 or "
                "3x7.5t, without thousands separators"
            )
    return matches, amounts


def _column(option: str, texts: list[str], kind: str, is_memory: bool = False) -> Column:
    cells = Cells(Place(option), texts, lambda _: Place(option), kind=kind, is_memory=is_memory)
    return read_numbers({option: cells}, "point")[option]
