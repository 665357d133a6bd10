"""One instance of a suite, before it is read or drawn."""

from collections.abc import Callable
from dataclasses import dataclass

import bpmkp
from benchmarks.data import Rule


@dataclass(frozen=True)
class Case:
    set: str
    name: str
    size: str
    """Items and knapsacks, as in "60/10"."""
    kind: str
    """The class: words such as the correlation, with commas between them."""
    seed: int
    load: Callable[[], bpmkp.Instance]
    rule: Rule | None = None
