"""The checker's problem with its equals merged, and the way back for a proof of it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bpmkp.certificates.checker import Decision, Problem
from bpmkp.common.arrays import Floats, Ints

LARGEST_SUM = 2**60


class NoProof(Exception):
    """No certificate can be made. The message says why."""


class Split(NamedTuple):
    """A count and its limit, as in `Decision`, but over merged items and types."""

    items: tuple[int, ...] | None
    types: tuple[int, ...] | None
    sign: int
    limit: int

    @property
    def opposite(self) -> "Split":
        return self._replace(sign=-self.sign, limit=-self.limit - 1)


Path = tuple[Split, ...]


class Prices(NamedTuple):
    """A leaf's prices before they are rounded, and by how much they pass the target.

    The `scale` is 1, or 0 for prices which show that there is no plan at all.
    """

    scale: int
    items: Floats
    splits: Floats
    slack: float


class Merged:
    """Equal items as one, and equal knapsacks as one type. The types are by rising capacity.

    A proof gives equals the same price and counts them together, so the checker needs no rule for
    symmetry.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.items = _groups(zip(problem.weights, problem.profits, strict=True))
        self.types = _groups(
            zip(problem.capacities, problem.cardinalities, problem.costs, strict=True)
        )
        self.kind_of = np.zeros(len(problem.most), dtype=np.int64)
        for kind, members in enumerate(self.items):
            self.kind_of[members] = kind
        numbers = problem.weights, problem.profits, problem.capacities, problem.costs
        if problem.copies + sum(sum(map(abs, each)) for each in numbers) > LARGEST_SUM:
            raise NoProof("the numbers have too many digits")
        self.weights, self.profits = (_firsts(each, self.items) for each in numbers[:2])
        self.capacities, self.costs = (_firsts(each, self.types) for each in numbers[2:])
        self.cardinalities = _firsts(problem.cardinalities, self.types)
        self.least, self.most = _sums(problem.least, self.items), _sums(problem.most, self.items)
        self.counts = _sums(problem.counts, self.types)

    def decision(self, split: Split) -> Decision:
        """The split in the instance's own numbering."""
        items, types = _members(split.items, self.items), _members(split.types, self.types)
        return Decision(items, types, split.sign, split.limit)

    def rounded(self, prices: Prices, factor: int) -> tuple[list[int], list[int]]:
        """The prices of the instance's own items and of the splits, times a factor."""
        items = [math.floor(price * factor + 1e-3) for price in prices.items.tolist()]
        splits = [round(price * factor) for price in prices.splits.tolist()]
        return [items[kind] for kind in self.kind_of.tolist()], splits


def _groups(signatures: Iterable[tuple[int, ...]]) -> list[list[int]]:
    groups = defaultdict(list)
    for index, signature in enumerate(signatures):
        groups[signature].append(index)
    return [groups[signature] for signature in sorted(groups)]


def _firsts(values: list[int], groups: list[list[int]]) -> Ints:
    return np.array([values[group[0]] for group in groups], dtype=np.int64)


def _sums(values: list[int], groups: list[list[int]]) -> Ints:
    sums = [min(sum(values[index] for index in group), LARGEST_SUM) for group in groups]
    return np.array(sums, dtype=np.int64)


def _members(chosen: Sequence[int] | None, groups: list[list[int]]) -> list[int] | None:
    return None if chosen is None else sorted(index for each in chosen for index in groups[each])
