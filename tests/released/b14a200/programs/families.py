"""A minimum load for each knapsack, and a set-up cost for each product family in it."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

import bpmkp


class Batches(bpmkp.Pricer):
    """Accepts only loads of at least `minimum`, and charges `setup` for each family in a load."""

    def __init__(self, families: ArrayLike, setup: float, minimum: float) -> None:
        self.families, self.setup, self.minimum = np.asarray(families), setup, minimum

    def penalty(self, knapsack: int, items: NDArray[np.int64]) -> float:
        if self.instance.weights[items].sum() < self.minimum:
            return math.inf
        return self.setup * len(set(self.families[items]))


if __name__ == "__main__":
    orders = bpmkp.Instance(
        profits=[90, 75, 60, 80, 45, 70, 55, 30],
        weights=[520, 410, 350, 480, 260, 440, 300, 150],
        capacities=[1000],
        counts=[3],
    )
    families = ["oak", "oak", "oak", "pine", "pine", "beech", "beech", "beech"]
    print("by weight alone:", bpmkp.solve(orders))
    print("in batches:     ", bpmkp.solve(orders, pricer=Batches(families, setup=25, minimum=900)))
