"""A packing problem as its distinct weights and capacities, which is all that a model needs."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import Ints, members
from bpmkp.problem.listed import Problem

Filling = tuple[int, list[int]]
"""A filling is a capacity's index, and the weights' indices of what one such knapsack holds."""


@dataclass(frozen=True, eq=False)
class Sizes:
    """The distinct weights and capacities of a packing problem, with their numbers.

    In units of the weights' common divisor, and without the weightless items.
    """

    weights: list[int]
    """The weights are in falling order."""
    copies: list[int]
    capacities: list[int]
    """The capacities are in rising order."""
    counts: list[int]
    slack: int
    """Any packing leaves this much room in all, so no one knapsack can waste more."""
    item_kinds: Ints
    knapsack_kinds: Ints

    @classmethod
    def of(cls, problem: Problem) -> "Sizes":
        unit = max(1, int(np.gcd.reduce(problem.weights)))
        negated, item_kinds, copies = np.unique(
            -problem.weights // unit, return_inverse=True, return_counts=True
        )
        capacities, knapsack_kinds, counts = np.unique(
            problem.capacities // unit, return_inverse=True, return_counts=True
        )
        weights, copies = -negated[negated < 0], copies[negated < 0]
        slack = int(capacities @ counts - weights @ copies)
        lists = weights.tolist(), copies.tolist(), capacities.tolist(), counts.tolist()
        return cls(*lists, slack, item_kinds, knapsack_kinds)

    def assignment(self, fillings: Iterable[Filling]) -> Ints:
        """The assignment of fillings that hold every copy once. Weightless items go into the first
        knapsack."""
        items = [iter(group) for group in members(self.item_kinds, len(self.weights))]
        knapsacks = [iter(group) for group in members(self.knapsack_kinds, len(self.capacities))]
        assignment = np.zeros(len(self.item_kinds), dtype=np.int64)
        for capacity, kinds in fillings:
            assignment[[next(items[kind]) for kind in kinds]] = next(knapsacks[capacity])
        return assignment
