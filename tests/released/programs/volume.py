"""A second resource: each item has a volume, and each knapsack has room for only so much."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

import bpmkp


class WithVolume(bpmkp.Pricer):
    """Keeps the volume in each knapsack within its room."""

    def __init__(self, volumes: ArrayLike, rooms: ArrayLike) -> None:
        self.volumes, self.rooms = np.asarray(volumes), np.asarray(rooms)

    def allows(self, knapsack: int, items: NDArray[np.int64]) -> bool:
        return self.volumes[items].sum() <= self.rooms[knapsack]

    def best_pattern(self, knapsack: int, values: NDArray[np.float64]) -> ArrayLike:
        """Optional: the search for a pattern is faster once it knows the volumes."""
        return self.best_within(knapsack, values, self.volumes, self.rooms[knapsack])


if __name__ == "__main__":
    instance = bpmkp.generate("fk", items=60, knapsacks=10, seed=1)
    other = bpmkp.generate("fk", items=60, knapsacks=10, seed=2)
    print("by weight alone:", bpmkp.solve(instance))
    pricer = WithVolume(volumes=other.weights, rooms=other.capacities)
    print("with volumes:   ", bpmkp.solve(instance, pricer=pricer))
