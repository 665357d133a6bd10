"""Assignment restrictions: each item is barred from some of the knapsacks."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

import bpmkp


class Restricted(bpmkp.Pricer):
    """Keeps an item out of a knapsack wherever `barred[item, knapsack]` is true."""

    def __init__(self, barred: ArrayLike) -> None:
        self.barred = np.asarray(barred, dtype=bool)

    def allows(self, knapsack: int, items: NDArray[np.int64]) -> bool:
        return not self.barred[items, knapsack].any()


if __name__ == "__main__":
    instance = bpmkp.generate("fk", items=60, knapsacks=10, seed=1)
    barred = np.random.default_rng(1).random((60, 10)) < 0.5
    print("unrestricted:", bpmkp.solve(instance))
    print("restricted:  ", bpmkp.solve(instance, pricer=Restricted(barred)))
