"""Instances in which everything has to be packed, and mostly can be."""

from dataclasses import replace
from random import Random
from typing import Any

from ..data import Data, row_of
from ..selection import with_knapsacks


def roomy(rng: Random, data: Data) -> Data:
    """The instance with enough room, more often than not, for all its copies."""
    if not data.knapsacks or not data.items or rng.random() < 0.15:
        return data
    knapsacks = len(data.knapsacks)
    share = rng.choice([1.05, 1.2, 1.5, 2]) / max(1, sum(map(data.count, data.knapsacks)))

    def enlarged(sizes: list[int], rooms: list[Any]) -> list[Any]:
        """Scaled so that the largest holds any one item, and all together hold everything."""
        total = sum(size * count for size, count in zip(sizes, data.quantities, strict=True))
        limits = [room for room in rooms if room is not None]
        mean = share * total * knapsacks / (sum(limits) + knapsacks)
        factor = max(1, mean, (max(sizes) + 1) / (max(limits, default=0) + 1))
        return [None if room is None else int((room + 1) * factor) for room in rooms]

    spaced = [weight + data.spacing_in(0) for weight in data.weights_in(0)]
    resources = data.resources and {
        name: each | {"capacities": enlarged(row_of(each["weights"], 0), each["capacities"])}
        for name, each in data.resources.items()
    }
    return replace(
        data,
        capacities=enlarged(spaced, data.capacities),
        cardinalities=data.cardinalities and enlarged([1] * len(spaced), data.cardinalities),
        resources=resources,
    )


def with_spares(rng: Random, data: Data) -> Data:
    """Each knapsack listed many times over, as by a user who wants to be sure of enough."""
    times = rng.choice([2, 4, 13, 50])
    return with_knapsacks(data, [each for each in data.knapsacks[:5] for _ in range(times)])
