"""How the items and knapsacks of a derived instance come from those of the user's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from bpmkp.common.arrays import Ints
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.core import Core

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Renumbering:
    """Each new item is a part of the copies of an old item, and each new knapsack is an old one.

    An old item has at least one part. Its parts together are never packed more often than it could
    be, which is for the maker of the derived instance to ensure.
    """

    old: Core
    items: Ints
    """Each new item comes from this old item."""
    knapsacks: Ints
    """Each new knapsack comes from this old knapsack."""
    layers: Ints
    """Parts of one item in different layers are alternatives, each of which has all its copies."""

    @cached_property
    def parts(self) -> list[list[int]]:
        """For each old item, its new items."""
        return _inverse(self.items, self.old.num_items)

    @cached_property
    def copies(self) -> list[list[int]]:
        """For each old knapsack, its new knapsacks."""
        return _inverse(self.knapsacks, self.old.num_knapsacks)

    def by_item(self, column: Sequence[T]) -> list[T]:
        """A column about the old items, as one about the new."""
        return [column[item] for item in self.items.tolist()]

    def by_knapsack(self, column: Sequence[T]) -> list[T]:
        """A column about the old knapsacks, as one about the new."""
        return [column[knapsack] for knapsack in self.knapsacks.tolist()]

    def amounts(self, amounts: Amounts) -> Any:
        """Numbers about the old items, which may be a matrix, as `Instance` takes them."""
        size = self.old.num_items
        if len(amounts) == size:
            return amounts.take(self.items)
        return [amounts.take(self.items + size * row).tolist() for row in self.knapsacks.tolist()]


def _inverse(sources: Ints, size: int) -> list[list[int]]:
    lists: list[list[int]] = [[] for _ in range(size)]
    for new, old in enumerate(sources.tolist()):
        lists[old].append(new)
    return lists
