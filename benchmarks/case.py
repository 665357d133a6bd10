"""One instance of a suite, before it is read or drawn."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import bpmkp

from .data import Rule
from .reference import Reference

Seeds = Sequence[int] | None


@dataclass(frozen=True)
class Case:
    """An instance's labels, the means to load it, and what is known of its optimum."""

    set: str
    name: str
    size: str
    """Items and knapsacks, as in "60/10". Empty where only the file can tell."""
    kind: str
    """The class: words such as the correlation, with commas between them."""
    seed: int
    load: Callable[[], bpmkp.Instance]
    rule: Rule | None = None
    reference: Reference | None = None


def in_order(name: str) -> str:
    """A key that sorts "a9" before "a10"."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), name)
