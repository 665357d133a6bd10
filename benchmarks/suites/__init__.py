"""Every suite by name.

for case in cases("vector-2cbp", "data/public", sample=20):
    print(case.name, bpmkp.solve(case.load()).objective, case.reference)
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

import bpmkp

from .. import dellamico
from ..case import Case, Seeds
from . import everyday, files, mixed, papers, public, ruled

Entry = TypeVar("Entry")

GENERATED: dict[str, Callable[[Seeds], Iterator[Case]]] = {
    "dellamico-like": papers.dellamico_like,
    "dellamico-like-x1000": partial(papers.dellamico_like, largest_weight=1_000_000),
    "fcmkp-large": papers.fcmkp_large,
    "fcmkp-small": papers.fcmkp_small,
    "kmkp": papers.kmkp,
    "quantities": papers.quantities,
    "variants": papers.variants,
    "million": papers.million,
    "everyday": everyday.everyday,
    "everyday-large": everyday.large,
    "mixed": mixed.mixed,
    "ruled": ruled.ruled,
}
NAMES = ("dellamico", *public.SUITES, "json", *GENERATED)


def cases(
    suite: str, data: str | Path | None = None, *, seeds: Seeds = None, sample: int | None = None
) -> list[Case]:
    """A suite's cases, each with its reference values if its folder has a reference.csv.

    Args:
        suite: One of `NAMES`.
        data: Where the files are, for a suite that is not generated.
        seeds: The seeds to draw, for a suite that is.
        sample: Only so many cases, evenly spread.
    """
    folder = None if data is None else Path(data)
    if suite in GENERATED:
        if folder:
            raise bpmkp.InputError(f"the suite {suite} is generated; run json to use --data")
        found = list(GENERATED[suite](seeds))
    elif suite in public.SUITES:
        found = public.cases(suite, folder)
    elif suite == "dellamico":
        found = files.with_own_reference(dellamico.cases(folder), folder)
    elif suite == "json":
        found = files.json_cases(folder)
    else:
        raise bpmkp.InputError(f"unknown suite {suite!r}; choose from {', '.join(NAMES)}")
    return spread(found, sample)


def spread(entries: Sequence[Entry], count: int | None) -> list[Entry]:
    """The middle entries of `count` equal stretches, or all entries for None."""
    if count is None or count >= len(entries):
        return list(entries)
    return [entries[(2 * index + 1) * len(entries) // (2 * count)] for index in range(count)]
