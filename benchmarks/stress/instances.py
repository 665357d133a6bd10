"""Random instances that aim at a solver's weak spots.

Those are ties, equal items, equal knapsacks, zeros, no slack, weights near 10^9, profits that
differ by 1 in 10^9, and sets that only a relaxation can pack.
"""

from collections.abc import Collection
from itertools import combinations, cycle
from random import Random

import numpy as np

from ..data import Data, Rule

FEATURES = ("costs", "cardinalities", "quantities", "required", "rule")
BILLION = 10**9

Numbers = tuple[list[int], list[int], list[int]]
"""Profits, weights and capacities."""


def draw_data(rng: Random, copies: int, knapsacks: int, features: Collection[str]) -> Data:
    """An instance of that many copies in all."""
    quantities: list[int] = []
    while (left := copies - sum(quantities)) > 0:
        quantities.append(min(left, rng.randint(0, 4)) if "quantities" in features else 1)
    large_enough = len(quantities) >= 12 and knapsacks >= 3
    draw = _half_integral if large_enough and rng.random() < 0.4 else _ordinary
    profits, weights, capacities = draw(rng, quantities, knapsacks)
    share = rng.choice([0.1, 0.3, 0.3, 1]) if "required" in features else 0
    most = max(2, 3 * copies // (2 * max(1, knapsacks)))
    cardinalities = [rng.randint(rng.choice([0, 1, 1]), most) for _ in capacities]
    if rng.random() < 0.2:
        cardinalities = cardinalities[:1] * knapsacks
    return Data(
        profits=profits,
        weights=weights,
        quantities=quantities,
        required=[rng.random() < share for _ in weights],
        capacities=capacities,
        costs=_costs(rng, profits, weights, capacities) if "costs" in features else [0] * knapsacks,
        cardinalities=cardinalities if "cardinalities" in features else None,
        rule=_rule(rng, quantities, knapsacks) if "rule" in features else None,
    )


def _ordinary(rng: Random, quantities: list[int], knapsacks: int) -> Numbers:
    weights = draw_weights(rng, len(quantities))
    profits = _profits(rng, weights)
    if rng.random() < 0.3:
        for item in range(1, len(weights)):
            if rng.random() < 0.5:
                weights[item], profits[item] = weights[item - 1], profits[item - 1]
    return profits, weights, draw_capacities(rng, weights, quantities, knapsacks)


def _half_integral(rng: Random, quantities: list[int], knapsacks: int) -> Numbers:
    """Items that the pattern LP packs whole, but that seldom fit: the case for a no-good cut.

    Each knapsack has two patterns, and each item lies in two patterns, so half of every pattern
    covers it. The first twelve items join every two patterns of different knapsacks among three.
    A projection then makes each knapsack's two patterns weigh the same, which leaves no slack.
    """
    pairs = [(a, b) for a, b in combinations(range(2 * knapsacks), 2) if a // 2 != b // 2]
    rng.shuffle(pairs)
    pairs.sort(key=lambda pair: pair[1] >= 6)
    patterns = np.zeros((len(quantities), 2 * knapsacks), dtype=np.int64)
    for row, copies, pair in zip(patterns, quantities, cycle(pairs), strict=False):
        row[list(pair)] = copies
    top = rng.choice([1000, 10**6, BILLION])
    drawn = np.array([rng.randint(top // 3, top) for _ in quantities])
    tilts = patterns[:, ::2] - patterns[:, 1::2]
    even = drawn - tilts @ np.linalg.lstsq(tilts, drawn, rcond=None)[0]
    weights = np.maximum(1, np.rint(even)).astype(np.int64)
    capacities = (weights @ patterns).reshape(knapsacks, 2).max(axis=1)
    return _profits(rng, weights.tolist()), weights.tolist(), capacities.tolist()


def draw_weights(rng: Random, items: int) -> list[int]:
    lowest, highest = rng.choice(
        [(0, 4), (1, 10), (3, 20), (20, 50), (10, 100), (1, 1000), (300, 1000), (1, BILLION)]
    )
    weights = [rng.randint(lowest, highest) for _ in range(items)]
    if highest <= 50 and rng.random() < 0.25:
        weights = [max(0, weight * BILLION // highest + rng.randint(-1, 1)) for weight in weights]
    if rng.random() < 0.1:
        weights = [weight * (rng.random() < 0.8) for weight in weights]
    return weights


def _profits(rng: Random, weights: list[int]) -> list[int]:
    top = max(weights, default=0) + 1
    profit = rng.choice(
        [
            lambda w: rng.randint(1, top),
            lambda w: rng.randint(-top // 3, top),
            lambda w: rng.randint(0, 3),
            lambda w: w + rng.randint(-top // 10, top // 10),
            lambda w: w + rng.randint(-1, 1),
            lambda w: w + top // 10 + 1,
            lambda w: w,
            lambda w: 1,
            lambda w: BILLION + rng.randint(-1, 2),
            lambda w: w * (BILLION // top) + rng.randint(0, 1),
        ]
    )
    return [profit(weight) for weight in weights]


def draw_capacities(
    rng: Random, sizes: list[int], quantities: list[int], knapsacks: int
) -> list[int]:
    copies = [size for size, count in zip(sizes, quantities, strict=True) for _ in range(count)]
    held = rng.choice([0.3, 0.5, 0.5, 0.7, 1])
    mean = int(held * sum(copies)) // max(1, knapsacks) + 1
    style = rng.choice(["similar", "dissimilar", "equal", "no slack", "nearly no slack"])
    if style == "equal":
        return [mean] * knapsacks
    if style.endswith("similar"):
        spread = mean // 5 if style == "similar" else mean
        return [mean + rng.randint(-spread, spread) for _ in range(knapsacks)]
    loads = [0] * knapsacks
    for size in copies:
        if knapsacks and rng.random() < held:
            loads[rng.randrange(knapsacks)] += size
    return loads if style == "no slack" else [max(0, load + rng.randint(-1, 1)) for load in loads]


def _costs(rng: Random, profits: list[int], weights: list[int], capacities: list[int]) -> list[int]:
    """Mostly near what a knapsack earns, so that opening it is in doubt."""
    gains = sum(profit for profit in profits if profit > 0)
    earnings = [min(gains, gains * capacity // (sum(weights) + 1)) for capacity in capacities]
    cost = rng.choice(
        [
            lambda earning: rng.randint(earning // 2, 3 * earning // 2 + 1),
            lambda earning: rng.randint(0, earning + 1) * rng.randint(0, 1),
            lambda earning: rng.randint(0, 2),
            lambda earning: earning,
            lambda earning: earnings[0] // 2 + 1,
        ]
    )
    return [cost(earning) for earning in earnings]


def _rule(rng: Random, quantities: list[int], knapsacks: int) -> Rule:
    parts = rng.choices(["volumes", "barred", "colours"], k=rng.choice([1, 1, 2]))
    volumes = draw_weights(rng, len(quantities))
    barred = [[i for i in range(knapsacks) if rng.random() < 0.4] for _ in quantities]
    return Rule(
        volumes=volumes if "volumes" in parts else None,
        rooms=draw_capacities(rng, volumes, quantities, knapsacks) if "volumes" in parts else None,
        barred=barred if "barred" in parts else None,
        colours=[rng.randint(0, 4) for _ in quantities] if "colours" in parts else None,
    )
