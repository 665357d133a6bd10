"""The two families of the MKP benchmark, for a largest weight R of 1,000.

              w            weak p                  strong p   capacities
    SMALL     [1, 1000]    0.6 w + [1, 400]        w + 400    ⌊λ_i W / 2⌋, largest first
    FK        [10, 1000]   w + [−100, 100], ≥ 1    w + 10     similar

Uncorrelated profits lie in [1, 1000], and λ is m uniform numbers divided by their sum. Where
the published files and their description differ, this follows the files.

Source: Dell'Amico, Delorme, Iori and Martello (2019), as described by Lalonde, Côté and
Gendron, §5.
"""

import numpy as np
from numpy.random import Generator

from bpmkp.generate.capacities import regular_draw, similar
from bpmkp.generate.profits import correlated
from bpmkp.instance.instance import Instance


def small(
    rng: Generator, items: int, knapsacks: int, correlation: str, largest_weight: int
) -> Instance:
    weights = rng.integers(1, largest_weight, items, endpoint=True)
    shares = np.sort(1 - rng.random(knapsacks))[::-1]
    capacities = np.floor(shares / shares.sum() * weights.sum(dtype=np.float64) / 2)
    base, spread = weights * 3 // 5, largest_weight * 2 // 5
    profits = correlated(
        rng,
        weights,
        correlation,
        uncorrelated=(1, largest_weight),
        weak=(base + 1, base + spread),
        strong=spread,
    )
    return Instance(profits, weights, capacities)


def fk(
    rng: Generator, items: int, knapsacks: int, correlation: str, largest_weight: int
) -> Instance:
    tenth, hundredth = largest_weight // 10, largest_weight // 100
    weights, capacities = regular_draw(rng, items, knapsacks, (hundredth, largest_weight), similar)
    profits = correlated(
        rng,
        weights,
        correlation,
        uncorrelated=(1, largest_weight),
        weak=(weights - tenth, weights + tenth),
        strong=hundredth,
    )
    return Instance(profits, weights, capacities)
