"""The suites drawn from the papers' families. Each takes its seeds, or None for the usual."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import bpmkp
from bpmkp import generate

from ..case import Case, Seeds
from ..data import Rule
from ..dellamico import CLASSES, SIZES

CORRELATIONS = CLASSES[:3]
FIVE_SEEDS = range(1, 6)


def dellamico_like(seeds: Seeds, largest_weight: int = 1000) -> Iterator[Case]:
    for name, sizes in SIZES.items():
        family, classes, last = (
            ("small", CORRELATIONS, 10) if name == "SMALL" else ("fk", CLASSES, 20)
        )
        for kind in classes:
            options = {"correlation": kind, "largest_weight": largest_weight}
            yield from _drawn(name, kind, sizes, seeds or range(1, last + 1), family, options)


def fcmkp_large(seeds: Seeds) -> Iterator[Case]:
    sizes = list(product((2000, 8000, 32000), (30, 50)))
    for correlation, delta in product(CORRELATIONS, (0.25, 0.5, 0.75)):
        kind, options = f"{correlation},delta={delta}", {"correlation": correlation, "delta": delta}
        yield from _drawn("table-3", kind, sizes, seeds, "yamada-takeoka", options)


def fcmkp_small(seeds: Seeds) -> Iterator[Case]:
    tables = {
        "table-1": list(product((20, 40, 60), (5,))),
        "table-4": list(product((100, 150, 200), (8, 12, 16))),
    }
    for name, kind in product(tables, CORRELATIONS):
        yield from _drawn(name, kind, tables[name], seeds, "yamada-takeoka", {"correlation": kind})


def kmkp(seeds: Seeds) -> Iterator[Case]:
    sizes = list(product((100, 200, 500, 1400, 1900), (5, 10, 20)))
    for number in (1, 2):
        options = {"profit_set": number}
        yield from _drawn("kmkp", f"profit-set={number}", sizes, seeds, "aslan", options)


def quantities(seeds: Seeds) -> Iterator[Case]:
    for copies, seed in product((10, 200), seeds or FIVE_SEEDS):
        kind, load = f"copies={copies}", partial(_with_copies, copies, seed)
        yield Case("quantities", f"fk_50_40_{kind}_{seed}", "50/40", kind, seed, load)


def variants(seeds: Seeds) -> Iterator[Case]:
    for case in _drawn("variants", "volume", [(60, 10)], seeds, "fk", {}):
        other = generate("fk", items=60, knapsacks=10, seed=2**32 + case.seed)
        yield replace(case, rule=Rule(other.weights.tolist(), other.capacities.tolist()))
    for case in _drawn("variants", "barred", [(60, 10)], seeds, "fk", {}):
        barred = np.random.default_rng([1, case.seed]).random((60, 10)) < 0.5
        yield replace(case, rule=Rule(barred=[np.flatnonzero(row).tolist() for row in barred]))


def million(seeds: Seeds) -> Iterator[Case]:
    for kind in CLASSES:
        yield from _drawn(
            "million", kind, [(10**6, 100)], seeds or [1], "fk", {"correlation": kind}
        )


def _drawn(
    name: str,
    kind: str,
    sizes: Iterable[tuple[int, int]],
    seeds: Seeds,
    family: str,
    options: dict[str, Any],
) -> Iterator[Case]:
    for (n, m), seed in product(sizes, seeds or FIVE_SEEDS):
        load = partial(generate, family, items=n, knapsacks=m, seed=seed, **options)
        yield Case(name, f"{family}_{n}_{m}_{kind}_{seed}", f"{n}/{m}", kind, seed, load)


def _with_copies(copies: int, seed: int) -> bpmkp.Instance:
    """50 weakly correlated kinds, in 40 equal knapsacks that hold half the weight."""
    kinds = generate("fk", items=50, knapsacks=1, seed=seed, correlation="weak")
    capacities = [copies * int(kinds.capacities[0]) // 40] * 40
    return bpmkp.Instance(kinds.profits, kinds.weights, capacities, quantities=[copies] * 50)
