"""The sums and extremes of a listed problem, which tell most steps at once whether they apply."""

from typing import NamedTuple


class Totals(NamedTuple):
    """What one pass over a `Problem` finds. The least of nothing is huge, and the most is −1."""

    least_profit: int
    gains: int
    """The positive profits add up to this."""
    losses: int
    """The negative profits add up to this."""
    value_divisor: int
    """This is the greatest common divisor of the profits and costs, or 0 if all are 0."""
    lightest: int
    heaviest: int
    weight: int
    weight_divisor: int
    portable_weight: int
    """The items that have a profit and fit every knapsack weigh this much together."""
    num_required: int
    required_weight: int
    smallest_capacity: int
    largest_capacity: int
    capacity: int
    cost: int
    least_cardinality: int
