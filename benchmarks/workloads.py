"""The solves on which stopping and memory are measured: hard ones and large ones, of every kind."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import bpmkp
from bpmkp import generate

from .shipped import Batches, Dependencies, WithVolume
from .suites.everyday import (
    Keys,
    cargo,
    charter,
    cutting,
    draw,
    fleet,
    pallets,
    rules,
    servers,
    volume,
)

Plugins = Callable[[bpmkp.Instance], dict[str, Any]]


@dataclass(frozen=True)
class Workload:
    """An instance, and how it is solved."""

    instance: Callable[[], bpmkp.Instance]
    command: Callable[..., bpmkp.Result] = bpmkp.solve
    plugins: Plugins = field(default=lambda _: {})
    """The keywords of `solve` that hold them."""


def categories(rng: Generator, parcels: int, trucks: int) -> Keys:
    return cargo(rng, parcels, trucks) | {"categories": rng.integers(12, size=parcels).tolist()}


def conflicts(rng: Generator, parcels: int, trucks: int) -> Keys:
    pairs = rng.integers(parcels, size=(10 * parcels, 2))
    return cargo(rng, parcels, trucks) | {"conflicts": pairs.tolist()}


def together(rng: Generator, parcels: int, trucks: int) -> Keys:
    pairs = rng.integers(parcels, size=(parcels // 4, 2))
    return cargo(rng, parcels, trucks) | {"together": pairs.tolist()}


def allowed(rng: Generator, parcels: int, trucks: int) -> Keys:
    homes = rng.integers(trucks, size=(parcels, 5))
    return cargo(rng, parcels, trucks) | {"allowed": homes.tolist()}


def assignment(rng: Generator, jobs: int, agents: int) -> Keys:
    """Generalized assignment, in which a job costs the more the less room it takes."""
    weights = rng.integers(1, 101, (agents, jobs))
    return {
        "profits": weights - 111 + rng.integers(-10, 11, weights.shape),
        "weights": weights,
        "capacities": 8 * weights.sum(axis=1) // (10 * agents),
        "required": True,
    }


def bins(rng: Generator, pieces: int, capacity: int) -> Keys:
    weights = rng.integers(capacity // 5, capacity // 2, pieces)
    return {"profits": 0, "weights": weights, "capacities": [capacity], "counts": [None]}


def jobs(rng: Generator, count: int, machines: int) -> Keys:
    """Jobs that all fit, so that only balancing is left."""
    lengths = rng.integers(1, 10**6, count)
    capacity = 2 * lengths.sum() // machines + 10**6
    return {"profits": lengths, "weights": lengths, "capacities": [capacity] * machines}


def floats(rng: Generator, items: int, knapsacks: int) -> Keys:
    """Numbers that must be rounded."""
    profits, weights = rng.random((2, items))
    capacities = [weights.sum() / (2 * knapsacks)] * knapsacks
    return {"profits": profits, "weights": weights, "capacities": capacities}


def _allows(instance: bpmkp.Instance) -> dict[str, Any]:
    return {"pricer": WithVolume(instance.weights[::-1], instance.capacities)}


def _penalty(instance: bpmkp.Instance) -> dict[str, Any]:
    families = np.arange(instance.num_items) % 5
    return {"pricer": Batches(families, setup=5000, minimum=instance.capacities.min() / 2)}


def _cuts(instance: bpmkp.Instance) -> dict[str, Any]:
    pairs = [(item, item + 1) for item in range(0, instance.num_items - 1, 4)]
    return {"constraints": [Dependencies(pairs)]}


def _drawn(family: Any, first: int, second: int, **how: Any) -> Workload:
    return Workload(partial(draw, family, first, second), **how)


def _generated(family: str, items: int, knapsacks: int, **options: Any) -> Workload:
    return Workload(partial(generate, family, items=items, knapsacks=knapsacks, seed=1, **options))


_balance = partial(bpmkp.solve, balance=True)
HARD = {
    "mkp": _generated("fk", 225, 75, correlation="strong"),
    "mkp-heavy": _generated("fk", 450, 150, correlation="strong", largest_weight=10**6),
    "mkp-subset-sum": _generated("fk", 240, 60, correlation="subset-sum", largest_weight=10**9),
    "fcmkp": _generated("yamada-takeoka", 150, 50, correlation="strong"),
    "kmkp": _generated("aslan", 1900, 100),
    "rules": _drawn(rules, 1000, 50),
    "categories": _drawn(categories, 1000, 50),
    "matrices": _drawn(assignment, 1600, 80),
    "fleet": _drawn(fleet, 1000, 3),
    "pack": _drawn(bins, 1000, 10**6, command=bpmkp.pack),
    "balance": _drawn(jobs, 100, 30, command=_balance),
    "allows": _drawn(cargo, 200, 20, plugins=_allows),
    "penalty": _drawn(cargo, 200, 20, plugins=_penalty),
    "cuts": _drawn(cargo, 200, 20, plugins=_cuts),
}
LARGE = {
    "charter-large": _drawn(charter, 50_000, 5000),
    "volume-large": _drawn(volume, 50_000, 5000),
    "pallets-large": _drawn(pallets, 50_000, 5000),
    "allowed-large": _drawn(allowed, 50_000, 1000),
    "conflicts-large": _drawn(conflicts, 20_000, 2000),
    "categories-large": _drawn(categories, 50_000, 5000),
    "together-large": _drawn(together, 50_000, 5000),
    "matrices-large": _drawn(assignment, 20_000, 100),
    "fleet-large": _drawn(fleet, 50_000, 3),
    "cutting-large": _drawn(cutting, 100, 10_000, command=bpmkp.pack),
    "servers-large": _drawn(servers, 30, 30_000, command=bpmkp.pack),
    "pack-large": _drawn(bins, 50_000, 10**6, command=bpmkp.pack),
    "balance-large": _drawn(jobs, 50_000, 5000, command=_balance),
    "allows-large": _drawn(cargo, 20_000, 2000, plugins=_allows),
    "penalty-large": _drawn(cargo, 20_000, 2000, plugins=_penalty),
    "cuts-large": _drawn(cargo, 20_000, 2000, plugins=_cuts),
}
MILLION = {
    "million": _generated("fk", 10**6, 100, correlation="strong"),
    "million-fcmkp": _generated("yamada-takeoka", 10**6, 50, correlation="strong"),
    "million-kmkp": _generated("aslan", 10**6, 20),
    "million-floats": _drawn(floats, 10**6, 100),
    "million-volume": _drawn(volume, 10**6, 100),
}
GROUPS = {"hard": HARD, "large": LARGE, "millions": MILLION}
WORKLOADS = HARD | LARGE | MILLION
