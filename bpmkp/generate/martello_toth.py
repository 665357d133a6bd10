"""Martello and Toth's instances, with similar or dissimilar capacities.

Weights and uncorrelated profits are uniform in [10, 100] (Tables 6.1 to 6.3), or in [1, R] for
any other largest weight R (1,000 in Tables 6.4 and 6.5). Weakly correlated profits are within
R/10 of the weight, and strongly correlated ones are w + R/10.

Source: Martello and Toth, Knapsack Problems, §6.7.
"""

from collections.abc import Callable

from numpy.random import Generator

from bpmkp.common.arrays import Ints
from bpmkp.generate.capacities import regular_draw
from bpmkp.generate.profits import correlated
from bpmkp.instance.instance import Instance


def martello_toth(
    share: Callable[[Generator, int, int], Ints],
    rng: Generator,
    items: int,
    knapsacks: int,
    correlation: str,
    largest_weight: int,
) -> Instance:
    span, tenth = (10 if largest_weight == 100 else 1, largest_weight), largest_weight // 10
    weights, capacities = regular_draw(rng, items, knapsacks, span, share)
    near = (weights - tenth, weights + tenth)
    profits = correlated(rng, weights, correlation, uncorrelated=span, weak=near, strong=tenth)
    return Instance(profits, weights, capacities)
