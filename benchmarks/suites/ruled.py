"""Planners' instances with minimum loads, classes, conditions and a saw for each material."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import Any

import bpmkp

from ..case import Case, Seeds

Keys = dict[str, Any]
TRUCKS = [(2800, 15, 170), (9500, 18, 260), (24000, 33, 380)]  # payload, pallets and cost


def ruled(seeds: Seeds) -> Iterator[Case]:
    """Each family in its sizes. The default seed is 1."""
    for seed in seeds or (1,):
        for family, sizes in SIZES.items():
            for size in sizes:
                name = "-".join([family.__name__, *map(str, filter(None, size))])
                load = partial(drawn, family, *size, seed=f"{name} {seed}")
                title = name if seed == 1 else f"{name}-seed{seed}"
                instance = load()
                shape = f"{instance.num_items}/{instance.num_knapsacks}"
                yield Case(family.__name__, title, shape, "", seed, load)


def drawn(family: Callable[..., Keys], items: int, other: int, seed: str) -> bpmkp.Instance:
    return bpmkp.Instance(**family(Random(seed), items, other))


def hired(rng: Random, items: int, trucks: int) -> Keys:
    """Every other truck is hired, and goes only if it is nearly full."""
    keys = _orders(rng, items, trucks)
    least = [round(0.93 * it) if at % 2 else None for at, it in enumerate(keys["capacities"])]
    return keys | {"min_loads": least}


def stops(rng: Random, items: int, trucks: int) -> Keys:
    """A truck calls at three customers at most, and each call costs money."""
    keys = _orders(rng, items, trucks)
    labels = [f"c{rng.randrange(items // 4)}" for _ in range(items)]
    costs = {label: rng.randint(10, 45) for label in sorted(set(labels))}
    return keys | {"classes": {"customer": {"labels": labels, "limits": 3, "setup_costs": costs}}}


def programmes(rng: Random, items: int, budgets: int) -> Keys:
    """Projects that need others, options that exclude each other, and one in each region."""
    weights, regions = [round(_skewed(rng, 200, 0.7)) for _ in range(items)], items // 12
    conditions = [
        {"items": [[item, 1], [rng.randrange(item), -1]], "max": 0}
        for item in range(1, items)
        if rng.random() < 0.5
    ]
    for _ in range(items // 8):
        conditions.append({"items": [[item, 1] for item in rng.sample(range(items), 4)], "max": 2})
    for region in range(regions):
        conditions.append(
            {"items": [[item, 1] for item in range(region, items, regions)], "min": 1}
        )
    profits = [round(weight * _skewed(rng, 1.5, 0.5)) for weight in weights]
    share = 0.45 * sum(weights) / budgets
    capacities = [round(share * rng.uniform(0.7, 1.3)) for _ in range(budgets)]
    return {
        "profits": profits,
        "weights": weights,
        "capacities": capacities,
        "conditions": conditions,
    }


def changeovers(rng: Random, items: int, machines: int) -> Keys:
    """A machine loses time and money for each family of jobs that it runs."""
    weights = [rng.randint(10, 100) for _ in range(items)]
    family: Keys = {"labels": [f"f{rng.randrange(items // 8)}" for _ in range(items)]}
    for part in ("setup_weights", "setup_costs"):
        family[part] = {label: rng.randint(15, 70) for label in sorted(set(family["labels"]))}
    profits, share = [it + rng.randint(0, 40) for it in weights], 0.55 * sum(weights) / machines
    capacities = [round(share * rng.uniform(0.8, 1.2)) for _ in range(machines)]
    classes = {"family": family}
    return {"profits": profits, "weights": weights, "capacities": capacities, "classes": classes}


def slitting(rng: Random, widths: int, copies: int) -> Keys:
    """Rolls with little edge waste and few knives. An order may be overrun by a fifth."""
    least = [rng.randint(copies // 4, copies) for _ in range(widths)]
    return {
        "profits": 0,
        "weights": [rng.randrange(300, 1500, 5) for _ in range(widths)],
        "quantities": [each + 1 + each // 5 for each in least],
        "min_quantities": least,
        "capacities": [4200, 3300],
        "min_loads": [4150, 3250],
        "cardinalities": [7, 6],
        "costs": [42, 34],
        "counts": [None, None],
    }


def drivers(rng: Random, items: int, _: int) -> Keys:
    """Vans are cheapest by the tonne, but there are only so many drivers."""
    weights = [min(3000, max(20, round(_skewed(rng, 600, 0.7)))) for _ in range(items)]
    crew = {"knapsacks": [[0, 1], [1, 1], [2, 1]], "max": math.ceil(sum(weights) / 4500)}
    fleet = {"capacities": [3100, 5200, 9000], "costs": [100, 190, 370], "counts": [None] * 3}
    conditions = [{"name": "drivers", **crew}]
    return {"profits": 0, "weights": weights, "required": True, "conditions": conditions, **fleet}


def workshop(rng: Random, lengths: int, materials: int) -> Keys:
    """Each material has its own bars, saw and offcuts."""
    stock: list[tuple[int, int, int | None, int]] = []
    homes = []
    for _ in range(materials):
        price, kerf, first = rng.uniform(3, 9), rng.randint(2, 5), len(stock)
        stock += [(6000, round(600 * price), None, kerf), (7500, round(730 * price), None, kerf)]
        stock += [(rng.randint(700, 2900), 0, 1, kerf) for _ in range(3)]
        homes += [list(range(first, len(stock)))] * lengths
    columns = zip(
        ("capacities", "costs", "counts", "spacing"), zip(*stock, strict=True), strict=True
    )
    weights = [rng.randint(250, 2600) for _ in homes]
    quantities = [rng.choice([1, 2, 2, 4, 6, 12]) for _ in homes]
    keys = {"profits": 0, "weights": weights, "quantities": quantities, "required": True}
    return keys | {"allowed": homes} | dict(columns)


def _orders(rng: Random, items: int, trucks: int) -> Keys:
    """A day's orders, a fifth more than the trucks can take."""
    payloads, places, costs = zip(*(rng.choice(TRUCKS) for _ in range(trucks)), strict=True)
    sizes = [_skewed(rng, 1, 0.7) for _ in range(items)]
    payload, total = sum(payloads), sum(sizes)
    weights = [min(9000, max(20, round(size * 1.2 * payload / total))) for size in sizes]
    pallets = [max(1, round(weight / 750 * _skewed(rng, 1, 0.3))) for weight in weights]
    return {
        "profits": [round(30 + weight / 14 * _skewed(rng, 1, 0.3)) for weight in weights],
        "weights": weights,
        "capacities": payloads,
        "costs": costs,
        "resources": {"pallets": {"weights": pallets, "capacities": places}},
    }


def _skewed(rng: Random, median: float, spread: float) -> float:
    return median * math.exp(rng.gauss(0, spread))


SIZES: dict[Callable[..., Keys], tuple[tuple[int, int], ...]] = {
    hired: ((60, 8), (150, 15), (600, 60)),
    stops: ((60, 8), (150, 15), (600, 60)),
    programmes: ((60, 3), (200, 5), (1000, 10)),
    changeovers: ((40, 3), (150, 5), (600, 30)),
    slitting: ((12, 30), (40, 200)),
    drivers: ((40, 0), (200, 0)),
    workshop: ((10, 4), (15, 24)),
}
