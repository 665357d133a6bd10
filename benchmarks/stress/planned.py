"""Small instances with the numbers that planners have, which stall a solver more than odd ones."""

from dataclasses import replace
from random import Random

from ..data import Data
from ..selection import with_knapsacks


def loading(rng: Random, copies: int) -> Data:
    """Knapsacks to fill, where the profit follows the weight or counts the parcels."""
    top, knapsacks = rng.choice([200, 10**4, 10**4, 10**6]), rng.choice([1, 1, 2, 2, 3, 5, 8])
    step = rng.choice([1, 1, top // 4])  # a few standard sizes, each a little off
    weights = [step * rng.randint(1, top // step) + rng.randint(0, 3) for _ in range(copies)]
    slope, bonus = rng.choice([(1, 0), (1, 0), (1, top // 10), (0, 1)])
    held = rng.uniform(0.3, 0.9)
    shares = [held / knapsacks * rng.uniform(0.6, 1.4) for _ in range(knapsacks)]
    data = Data(
        [slope * weight + bonus for weight in weights],
        weights,
        [1] * copies,
        [False] * copies,
        [int(share * sum(weights)) for share in shares],
        [0] * knapsacks,
    )
    if rng.random() < 0.5:
        most = [max(1, round(share * copies * rng.uniform(0.8, 1.2))) for share in shares]
        return replace(data, cardinalities=most)
    return _with_volume(rng, data) if rng.random() < 0.5 else data


def ordering(rng: Random, copies: int) -> Data:
    """Pieces that must all be packed, in a few sizes of stock with plenty to spare."""
    kinds = rng.choice([3, 4, 9, copies])
    quantities = [0] * kinds
    for _ in range(copies):
        quantities[rng.randrange(kinds)] += 1
    sizes = rng.sample(range(1200, 6001, 400), rng.choice([1, 2, 3, 5]))
    largest = max(sizes) // rng.choice([1, 2, 4])
    data = Data(
        [0] * kinds,
        [10 * rng.randint(10, largest // 10) for _ in range(kinds)],
        quantities,
        [True] * kinds,
        sizes,
        rng.choice([sizes, [1] * len(sizes), [round(size**0.8) for size in sizes]]),
    )
    if rng.random() < 0.3:
        data = _with_volume(rng, data)
    if rng.random() < 0.3:
        data = replace(data, categories=[rng.randrange(3) for _ in data.items])
    if rng.random() < 0.3:
        return replace(data, counts=[None] * len(sizes))
    spare = rng.choice([copies, 200])
    return with_knapsacks(data, [each for each in data.knapsacks for _ in range(spare)])


def _with_volume(rng: Random, data: Data) -> Data:
    """A second resource that is about as scarce as the weight."""
    volumes = [1 + round(weight * rng.uniform(0.2, 0.8)) for weight in data.weights]
    rooms = [round(capacity * rng.uniform(0.4, 0.6)) for capacity in data.capacities]
    rooms[rooms.index(max(rooms))] = max(*rooms, *volumes)
    return replace(data, resources={"volume": {"weights": volumes, "capacities": rooms}})
