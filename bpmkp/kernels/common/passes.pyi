from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

def fill_in_order(
    profits: NDArray[np.int64],
    weights: NDArray[np.int64],
    required: int,
    rooms: NDArray[np.int64],
    slots: NDArray[np.int64],
    costs: NDArray[np.int64],
    check: Callable[[], None],
) -> NDArray[np.int64]:
    """Each item's knapsack, or −1. Items and knapsacks are taken in the order given.

    A knapsack stays empty unless it earns more than its cost, or holds one of the first
    `required` items.
    """

def ratio_order(
    profits: NDArray[np.int64], weights: NDArray[np.int64], check: Callable[[], None]
) -> NDArray[np.int64]:
    """The items of positive profit, by exactly falling ratio to weight, with ties by index."""

def survey(problem: Any) -> tuple[int, ...]:
    """The fields of `Totals`, for anything that has the arrays of a `Problem`."""

def value_of(homes: NDArray[np.int64], profits: NDArray[np.int64], costs: NDArray[np.int64]) -> int:
    """The profits of the items that have a knapsack, less the costs of the knapsacks in use."""

def is_within(
    homes: NDArray[np.int64],
    weights: NDArray[np.int64],
    capacities: NDArray[np.int64],
    cardinalities: NDArray[np.int64],
) -> bool:
    """Whether every knapsack keeps to its capacity and its cardinality."""

def renumber(
    homes: NDArray[np.int64],
    items: NDArray[np.int64],
    knapsacks: NDArray[np.int64],
    whole: NDArray[np.int64],
) -> None:
    """Write an assignment of these items to these knapsacks into one of all items."""

def by_knapsack(
    homes: NDArray[np.int64], labels: NDArray[np.int64], knapsacks: int
) -> tuple[list[int], list[int], NDArray[np.int64]]:
    """The knapsacks in use, the bounds of their runs, and their items' labels end to end."""

def count_places(
    weights: NDArray[np.int64], capacities: NDArray[np.int64], cardinalities: NDArray[np.int64]
) -> int:
    """The most items that each knapsack holds, added up. The weights must be increasing."""

def roomy_prefixes(
    weights: NDArray[np.int64],
    capacities: NDArray[np.int64],
    cardinalities: NDArray[np.int64],
    most: int,
) -> tuple[list[int], list[int]]:
    """For each k, how many items fit one of the first k knapsacks; and each k that may hold them.

    Weights and capacities must be increasing. Such a k has no less slack and no fewer spare
    places than any before it, and only the last `most` of those are considered.
    """
