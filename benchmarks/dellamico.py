"""The benchmark of Dell'Amico, Delorme, Iori and Martello (2019): its files and its records."""

import re
from functools import partial
from pathlib import Path

import bpmkp

from .case import Case

CLASSES = ("uncorrelated", "weak", "strong", "subset-sum")
SIZES = {
    "SMALL": ((20, 10), (40, 10), (60, 10), (20, 20), (40, 20), (60, 20)),
    "FK_1": ((60, 30), (45, 15), (48, 12), (75, 15), (60, 10), (100, 10)),
    "FK_2": ((120, 60), (90, 30), (96, 24), (150, 30), (120, 20), (200, 20)),
    "FK_3": ((180, 90), (135, 45), (144, 36), (225, 45), (180, 30), (300, 30)),
    "FK_4": ((300, 150), (225, 75), (240, 60), (375, 75), (300, 50), (500, 50)),
}
FILES = {"SMALL": 180, "FK_1": 480, "FK_2": 480, "FK_3": 480, "FK_4": 480, "All": 2100}

# Lalonde, Côté and Gendron, Table 6: proven and mean seconds, in the order of `FILES`.
PUBLISHED_LIMIT = 1200
PUBLISHED = {
    "MULKNAP": ((150, 353, 290, 311, 313, 1417), (230.7, 378.5, 482.1, 427.6, 421.2, 410.6)),
    "Hy-MKP": ((180, 480, 469, 461, 398, 1988), (11.5, 10.3, 91.9, 146.3, 286.9, 123.4)),
    "BP-MKP": ((180, 480, 478, 477, 452, 2067), (3.3, 1.8, 29.3, 36.1, 98.9, 38.2)),
}

# Each pattern comes with the number that it gives to the first class.
_NAMES = (
    (r"probT1_(?P<kind>[0-2])\w+_M(?P<m>\d+)_N(?P<n>\d+)_seed(?P<seed>\d+)", 0),
    (r"random(?P<m>\d+)_(?P<n>\d+)_(?P<kind>[1-4])_1000_1_(?P<seed>\d+)", 1),
)


def cases(folder: Path | None) -> list[Case]:
    """The files in the folder's subfolders SMALL and FK_1 to FK_4."""
    found = [
        case
        for name in SIZES
        for path in (folder.glob(f"{name}/*") if folder else ())
        if (case := _case(path))
    ]
    if not found:
        raise bpmkp.InputError(
            "--data must name a folder with the Dell'Amico sets in SMALL/ and FK_1/ to FK_4/; get "
            "them from http://or.dei.unibo.it/library, or run the generated suite dellamico-like"
        )
    order = list(SIZES)
    return sorted(found, key=lambda case: (order.index(case.set), case.size, case.kind, case.seed))


def _case(path: Path) -> Case | None:
    for pattern, first in _NAMES:
        if match := re.fullmatch(pattern, path.stem):
            n, m, kind, seed = map(int, match.group("n", "m", "kind", "seed"))
            load = partial(bpmkp.read, path)
            return Case(path.parent.name, path.stem, f"{n}/{m}", CLASSES[kind - first], seed, load)
    return None
