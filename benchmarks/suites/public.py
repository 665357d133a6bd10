"""The public benchmarks of bin packing and its relatives, and of one knapsack with limits.

In all but the latter every item is required, and the objective is the cost negated.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import bpmkp

from ..case import Case, in_order
from .files import with_own_reference

EKICI_BINS = [100, 120, 150]  # his files leave them out; each costs its capacity


class Suite(NamedTuple):
    """Folders of files in one format. Each folder is a set."""

    folders: tuple[str, ...]
    read: Callable[[Path], bpmkp.Instance]
    kind: str
    """A pattern whose match at the start of a file's name is its class."""
    of_costs: bool = True
    """Whether the reference values are costs, and so the objective negated."""


def read_variable_sized(path: Path) -> bpmkp.Instance:
    """q, q lines `capacity available cost`, m, then m lines `weight demand`."""
    with _lines(path, "several bin types") as lines:
        [types] = lines[0]
        capacities, counts, costs = map(list, zip(*lines[1 : 1 + types], strict=True))
        [items], rest = lines[1 + types], lines[2 + types :]
        weights, demands = map(list, zip(*rest, strict=True))
        if len(rest) != items:
            raise ValueError
        return _everything(weights, capacities, costs=costs, counts=counts, quantities=demands)


def read_ekici(path: Path) -> bpmkp.Instance:
    """n, then n lines `id weight conflicting-ids...`, with ids from 1."""
    with _lines(path, "Ekici's conflicts") as lines:
        [items], rest = lines[0], lines[1:]
        if [line[0] for line in rest] != list(range(1, items + 1)):
            raise ValueError
        pairs = {(min(a, b) - 1, max(a, b) - 1) for a, _, *others in rest for b in others}
        weights, conflicts = [line[1] for line in rest], [list(pair) for pair in sorted(pairs)]
        counts = [None] * len(EKICI_BINS)
        return _everything(
            weights, EKICI_BINS, costs=EKICI_BINS, counts=counts, conflicts=conflicts
        )


def read_setups(path: Path) -> bpmkp.Instance:
    """`items classes capacity bin-cost`, `-cost weight items` for each class, then the weights."""
    with _lines(path, "bin packing with set-ups") as lines:
        items, count, capacity, cost = lines[0]
        costs, setups, sizes = zip(*lines[1 : 1 + count], strict=True)
        weights = [weight for [weight] in lines[1 + count :]]
        if not len(weights) == items == sum(sizes):
            raise ValueError
        family = {
            "labels": [label for label, size in enumerate(sizes) for _ in range(size)],
            "setup_weights": dict(enumerate(setups)),
            "setup_costs": {label: -each for label, each in enumerate(costs)},
        }
        return _everything(
            weights, [capacity], costs=cost, counts=[None], classes={"class": family}
        )


def read_class_constrained(path: Path) -> bpmkp.Instance:
    """`items classes capacity limit`, then a line `weight class` for each item."""
    with _lines(path, "class-constrained bin packing") as lines:
        items, _, capacity, limit = lines[0]
        weights, labels = map(list, zip(*lines[1:], strict=True))
        if len(weights) != items:
            raise ValueError
        classes = {"class": {"labels": labels, "limits": limit}}
        return _everything(weights, [capacity], costs=1, counts=[None], classes=classes)


def read_multiple_choice(path: Path) -> bpmkp.Instance:
    """`groups size d`, d capacities, and each group's number and lines `profit weights...`."""
    try:
        words = path.read_text(encoding="utf-8-sig").partition("Solutions")[0].split()
        groups, size, limits = map(int, words[:3])
        capacities, rest = list(map(int, words[3 : 3 + limits])), words[3 + limits :]
        blocks = np.array(rest[: groups * (1 + size * (1 + limits))], dtype=np.float64)
        profits, *uses = blocks.reshape(groups, -1)[:, 1:].reshape(-1, 1 + limits).T
        further = zip(uses[1:], capacities[1:], strict=True)
        choices = np.arange(groups * size).reshape(groups, size).tolist()
        return bpmkp.Instance(
            profits,
            uses[0],
            capacities[:1],
            resources={
                f"limit {number}": {"weights": weights, "capacities": capacity}
                for number, (weights, capacity) in enumerate(further, 1)
            },
            conditions=[{"items": [[it, 1] for it in own], "min": 1, "max": 1} for own in choices],
        )
    except (ValueError, IndexError):
        raise bpmkp.InputError(f"{path} is not in the format for multiple choices") from None


_BPP, _VBP, _GAP, _MKNAP = (
    partial(bpmkp.read, format=name) for name in ("bpp", "vbp", "gap", "mknap")
)
_CLASSICAL = "falkenauer-u falkenauer-t scholl-1 scholl-2 scholl-3 schwerin waescher hard28"
SUITES = {
    "bpplib": Suite(
        tuple(f"bpplib-{name}" for name in _CLASSICAL.split()),
        _BPP,
        r"Falkenauer_[tu]\d+|N\d|Schwerin\d",
    ),
    "bpplib-ai": Suite(("bpplib-ai",), _BPP, r"\d+_\d+"),
    "bpplib-ani": Suite(("bpplib-ani",), _BPP, r"\d+_\d+"),
    "bpplib-ai403": Suite(("bpplib-ai403",), _BPP, r"\d+_\d+"),
    "bpplib-ani402": Suite(("bpplib-ani402",), _BPP, r"\d+_\d+"),
    "bpplib-hard28": Suite(("bpplib-hard28",), _BPP, ""),
    "bpplib-gi": Suite(("bpplib-gi",), _BPP, r"cs[A-Z]+\d+"),
    "vsbpp-crainic1": Suite(("vsbpp-crainic1",), read_variable_sized, r"Crainic1_\d_[AB]"),
    "vsbpp-belov1": Suite(("vsbpp-belov1",), read_variable_sized, ""),
    "vector-2cbp": Suite(("vector-2cbp",), _VBP, r"CL_\d+_\d+"),
    "vector-panigrahy": Suite(("vector-panigrahy",), _VBP, r"class\d"),
    "mknap-chu-beasley": Suite(("mknap-chu-beasley",), _MKNAP, r"\d+\.\d+", of_costs=False),
    "vsbppc-ekici": Suite(("vsbppc-ekici",), read_ekici, r"[A-Za-z_]+\d_\d"),
    "gap-orlib": Suite(("gap-orlib",), _GAP, r"gap\d+"),
    "gap-yagiura": Suite(("gap-yagiura",), _GAP, r"[a-e]"),
    "bpp-setups": Suite(("bpp-setups",), read_setups, r"bpps_d\d+n\d+"),
    "ccbpp-borges": Suite(("ccbpp-borges",), read_class_constrained, r"Q\dC\d"),
    "mmkp-khan": Suite(("mmkp-khan",), read_multiple_choice, "", of_costs=False),
}


def cases(name: str, data: Path | None) -> list[Case]:
    """The files in those of the suite's folders that `data` holds, or is."""
    suite, found = SUITES[name], []
    for set_name in suite.folders if data else ():
        assert data
        folder = data if data.resolve().name == set_name else data / set_name
        own = [
            Case(set_name, path.stem, "", _kind(suite, path), 0, partial(suite.read, path))
            for path in sorted(folder.glob("[!.]*"), key=lambda path: in_order(path.stem))
            if path.is_file() and path.suffix not in (".csv", ".md")
        ]
        found += own and with_own_reference(own, folder, of_costs=suite.of_costs)
    if not found:
        folders = ", ".join(f"{folder}/" for folder in suite.folders)
        raise bpmkp.InputError(f"--data must name a folder that holds the files in {folders}")
    return found


def _kind(suite: Suite, path: Path) -> str:
    match = re.match(suite.kind, path.stem)
    return match[0] if match else ""


def _everything(weights: list[int], capacities: list[int], **keys: Any) -> bpmkp.Instance:
    items = len(weights)
    return bpmkp.Instance([0] * items, weights, capacities, required=[True] * items, **keys)


@contextmanager
def _lines(path: Path, format: str) -> Iterator[list[list[int]]]:
    """The whole numbers of each line that has any. A misfit in the block is a refusal."""
    try:
        lines = map(str.split, path.read_text(encoding="utf-8-sig").splitlines())
        yield [[int(word) for word in line] for line in lines if line]
    except bpmkp.InputError as error:
        raise bpmkp.InputError(f"{path}: {error}") from None
    except (ValueError, IndexError):
        raise bpmkp.InputError(f"{path} is not in the format for {format}") from None
