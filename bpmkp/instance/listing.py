"""The knapsacks of a result, kept short where many hold the same load."""

from typing import NamedTuple

from bpmkp.common.collector import collector_paused

Run = tuple[int, list[int], int]
"""A run is a type of knapsack, the items of one load, and how many knapsacks in a row hold just
that."""


class Listing(NamedTuple):
    """Runs of knapsacks. A list for each of millions takes seconds to make, so that can wait."""

    runs: list[Run]

    @collector_paused()
    def knapsacks(self) -> list[list[int]]:
        """A list of its own for each knapsack, so that a user may change one alone."""
        return [items.copy() for _, items, times in self.runs for _ in range(times)]

    def types(self) -> list[int]:
        """The type of each knapsack."""
        types: list[int] = []
        for kind, _, times in self.runs:
            types += [kind] * times
        return types
