"""The sums and extremes of a listed problem, which tell most steps at once whether they apply."""

from typing import NamedTuple


class Totals(NamedTuple):
    """What one pass over a `Problem` finds. The least of nothing is huge, and the most is −1."""

    least_profit: int
    gains: int
    """The sum of the positive profits."""
    losses: int
    """The sum of the negative ones."""
    value_divisor: int
    """The greatest common divisor of the profits and costs, or 0 if all are 0."""
    lightest: int
    heaviest: int
    weight: int
    weight_divisor: int
    portable_weight: int
    """Of the items with a profit that fit every knapsack."""
    num_required: int
    required_weight: int
    smallest_capacity: int
    largest_capacity: int
    capacity: int
    cost: int
    least_cardinality: int
