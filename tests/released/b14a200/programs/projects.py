"""Projects that depend on each other, chosen for the budgets of several years."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import bpmkp


class Dependencies(bpmkp.Conshdlr):
    """For each pair (project, basis), takes the project only if its basis is taken too."""

    def __init__(self, pairs: list[tuple[int, int]]) -> None:
        self.pairs = pairs

    def cuts(self, taken: NDArray[np.int64]) -> Iterator[bpmkp.Cut]:
        for project, basis in self.pairs:
            if taken[project] > taken[basis]:
                yield bpmkp.Cut({project: 1, basis: -1}, 0)


if __name__ == "__main__":
    portfolio = bpmkp.Instance(
        item_names=["network", "ERP", "web shop", "warehouse", "robots", "roof"],
        profits=[-50, 900, 650, 100, 800, 500],
        weights=[200, 400, 250, 450, 300, 200],
        capacities=[700, 500],
    )
    needs = Dependencies([(1, 0), (2, 0), (4, 3)])
    print("independent:", bpmkp.solve(portfolio))
    print("dependent:  ", bpmkp.solve(portfolio, constraints=[needs]))
