"""Instances as planners have them: skewed, finely graded sizes and a few types of knapsack.

Each family draws the keys of an `Instance` from a generator and two sizes.
"""

import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

import bpmkp

from ..case import Case, Seeds

Keys = dict[str, Any]
Family = Callable[[Generator, int, int], Keys]
Ints = NDArray[np.int64]

DISK_BYTES = 4_700_000_000


def cargo(rng: Generator, parcels: int, trucks: int) -> Keys:
    """Parcels priced roughly by weight, and three sizes of truck that hold 70% of them."""
    weights = _around(rng, np.full(parcels, 3000), 0.8)
    sizes = rng.choice([3, 5, 8], trucks)
    capacities = _rounded(0.7 * weights.sum() * sizes / sizes.sum(), 100)
    return {
        "profits": _around(rng, 12 * weights, 0.35),
        "weights": weights,
        "capacities": capacities,
    }


def charter(rng: Generator, parcels: int, trucks: int) -> Keys:
    """Cargo in hired trucks, of which the larger are cheaper for their size."""
    keys = cargo(rng, parcels, trucks)
    return keys | {"costs": _rounded(40 * keys["capacities"] ** 0.85)}


def pallets(rng: Generator, parcels: int, trucks: int) -> Keys:
    """Cargo in trucks whose floor is full at about the same time as their payload."""
    keys = cargo(rng, parcels, trucks)
    places = _rounded(0.95 * keys["capacities"] / keys["weights"].mean())
    return keys | {"cardinalities": np.maximum(2, places)}


def volume(rng: Generator, parcels: int, trucks: int) -> Keys:
    """Cargo of varied density, for which room is a little scarcer than payload."""
    keys = cargo(rng, parcels, trucks)
    volumes = _around(rng, keys["weights"] / 30, 0.6)
    rooms = _rounded(0.9 * keys["capacities"] * (volumes.sum() / keys["weights"].sum()))
    return keys | {"resources": {"volume": {"weights": volumes, "capacities": rooms}}}


def rules(rng: Generator, parcels: int, trucks: int) -> Keys:
    """Weight and volume, with chilled goods, hazards to keep from food, and orders of two."""
    keys = volume(rng, parcels, trucks)
    tenths = np.array([1, 3, 5]) * (parcels // 10)
    hazards, foods, orders, _ = np.split(rng.permutation(parcels), tenths)
    clashes = np.argwhere(rng.random((len(hazards), len(foods))) < 0.5)
    cooled = np.sort(rng.permutation(trucks)[: trucks // 3]).tolist()
    return keys | {
        "allowed": [cooled if chilled else None for chilled in rng.random(parcels) < 0.2],
        "conflicts": np.column_stack([hazards[clashes[:, 0]], foods[clashes[:, 1]]]).tolist(),
        "together": orders.reshape(-1, 2).tolist(),
    }


def disks(rng: Generator, files: int, count: int) -> Keys:
    """Equal disks to fill to the byte, from half as much again as they hold."""
    sizes = _around(rng, np.full(files, 1.1 * DISK_BYTES * count / files), 0.8)
    sizes = np.minimum(sizes, DISK_BYTES)
    return {"profits": sizes, "weights": sizes, "capacities": [DISK_BYTES] * count}


def portfolio(rng: Generator, projects: int, budgets: int) -> Keys:
    """Projects with similar returns, and round budgets that pay for half of them."""
    outlays = _around(rng, np.full(projects, 80_000), 0.9)
    funds = _rounded(outlays.sum() / (2 * budgets) * rng.uniform(0.7, 1.3, budgets), 10_000)
    return {"profits": _around(rng, 1.4 * outlays, 0.25), "weights": outlays, "capacities": funds}


def cutting(rng: Generator, lengths: int, copies: int) -> Keys:
    """Pieces to cut from any number of bars of three lengths, priced nearly by the metre."""
    bars = np.sort(rng.choice([3000, 3600, 4200, 4800, 6000], 3, replace=False))
    return _all_required(rng.integers(300, 2901, lengths)) | {
        "quantities": rng.integers(1, 2 * copies + 1, lengths),
        "capacities": bars,
        "costs": _rounded(bars * rng.uniform(0.0095, 0.0105, 3)),
        "counts": [None] * 3,
    }


def fleet(rng: Generator, shipments: int, types: int) -> Keys:
    """The cheapest vehicles by weight and volume, where the most economical type is scarce."""
    weights = np.minimum(_around(rng, np.full(shipments, 1200), 0.7), 11_000)
    volumes = np.minimum(_around(rng, weights / 25, 0.5), 450)
    return _all_required(weights) | {
        "capacities": [12_000, 7500, 3500][:types],
        "costs": [430, 310, 180][:types],
        "counts": [int(weights.sum()) // 20_000 + 2, None, None][:types],
        "resources": {"volume": {"weights": volumes, "capacities": [500, 340, 180][:types]}},
    }


def servers(rng: Generator, shapes: int, copies: int) -> Keys:
    """The cheapest hosts for virtual machines, by cores, memory and disk."""
    cores = 2 ** rng.choice(5, shapes, p=np.array([1, 2, 2, 1, 1]) / 7)
    memory = cores * 2 ** rng.integers(1, 4, shapes)
    disk = rng.choice([20, 50, 100, 200, 400], shapes)
    return _all_required(cores) | {
        "quantities": rng.integers(1, 2 * copies + 1, shapes),
        "capacities": [30, 46, 62],
        "costs": [90, 170, 200],
        "counts": [None] * 3,
        "resources": {
            "memory": {"weights": memory, "capacities": [120, 376, 248]},
            "disk": {"weights": disk, "capacities": [900, 1800, 3600]},
        },
    }


_LOADS = [(50, 10), (200, 20), (200, 50), (1000, 50), (1000, 200), (5000, 500)]
_FILLS = [(40, 5), (100, 20), (1000, 20)]
SIZES: dict[Family, list[tuple[int, int]]] = {
    cargo: _LOADS,
    charter: _LOADS,
    pallets: _LOADS,
    volume: _LOADS,
    rules: _LOADS[:4],
    disks: _FILLS,
    portfolio: _FILLS,
    cutting: [(6, 3), (15, 30), (40, 50), (30, 1000), (150, 10)],
    fleet: [(20, 3), (80, 3), (200, 3), (1000, 3)],
    servers: [(8, 6), (15, 30), (30, 200)],
}
_OF_COPIES = (cutting, servers)  # their second size is the mean quantity, for three types


def everyday(seeds: Seeds) -> Iterator[Case]:
    for seed in seeds or [1]:
        for family, sizes in SIZES.items():
            yield from (_case(family, *size, seed) for size in sizes)


def large(seeds: Seeds) -> Iterator[Case]:
    """Two resources, at a size where column generation cannot finish."""
    for seed in seeds or [1]:
        yield from (_case(family, 50_000, 5000, seed) for family in (volume, pallets))


def draw(family: Family, first: int, second: int, seed: int = 1) -> bpmkp.Instance:
    rng = np.random.default_rng(zlib.crc32(_name(family, first, second, seed).encode()))
    return bpmkp.Instance(**family(rng, first, second))


def _name(family: Family, first: int, second: int, seed: int) -> str:
    return f"{family.__name__}_{first}_{second}_{seed}"


def _case(family: Family, first: int, second: int, seed: int) -> Case:
    name, load = _name(family, first, second, seed), partial(draw, family, first, second, seed)
    size = f"{first}/{3 if family in _OF_COPIES else second}"
    kind = f"copies={second}" if family in _OF_COPIES else ""
    return Case(family.__name__, name, size, kind, seed, load)


def _around(rng: Generator, medians: NDArray[Any], spread: float) -> Ints:
    """Log-normal whole numbers from 1."""
    return np.maximum(1, _rounded(rng.lognormal(np.log(medians), spread)))


def _rounded(values: NDArray[Any], step: int = 1) -> Ints:
    return np.rint(values / step).astype(np.int64) * step


def _all_required(weights: Ints) -> Keys:
    return {"profits": 0 * weights, "weights": weights, "required": weights >= 0}
