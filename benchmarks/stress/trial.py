"""One trial: an instance, a way to solve it, and how to judge the answer."""

from contextlib import suppress
from dataclasses import dataclass, replace
from random import Random
from typing import Any

import bpmkp
from benchmarks.data import Data
from benchmarks.solvers import BRANCHERS
from benchmarks.stress.instances import FEATURES, draw_data
from benchmarks.stress.oracle import MAX_COPIES
from bpmkp import generate
from bpmkp.methods import NAMES, method_named
from bpmkp.methods.method import Method
from bpmkp.model.problem import Feature
from bpmkp.tree.brancher import ASSIGNMENTS, ITEMS
from bpmkp.tree.plugin import plugin_class

TIERS = {"small": "brute force", "medium": "CP-SAT", "large": "invariants alone"}
INVARIANTS = ("shuffle", "scale", "useless item", "other seed", "same seed")
_NEEDS = {
    "costs": Feature.COSTS,
    "cardinalities": Feature.CARDINALITIES,
    "required": Feature.REQUIRED,
    "rule": Feature.RULE,
}
COMPACT_COPIES = 8  # a tree over x_ij can need over 20 s for twelve copies without slack
UNFIT_SHARE = 0.03  # of trials that ask a method for what it does not offer, to see it refuse


@dataclass(frozen=True)
class Trial:
    tier: str
    data: Data
    method: str = "auto"
    brancher: str | None = None
    shortcuts: bool = True
    seed: int = 0
    weight_decimals: int = 0
    """The solver gets the weights and capacities divided by this power of ten."""
    profit_decimals: int = 0
    invariant: str | None = None

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Trial":
        """The reverse of `dataclasses.asdict`."""
        return replace(cls(**fields), data=Data.from_json(fields["data"]))


def draw_trial(seed: int, tier: str, number: int, methods: tuple[str, ...] = NAMES) -> Trial:
    """Half the trials go to `auto`, if it is among the methods."""
    rng = Random(f"{seed} {tier} {number}")
    name = "auto" if "auto" in methods and rng.random() < 0.5 else rng.choice(methods)
    method, unfit = method_named(name), rng.random() < UNFIT_SHARE
    features = [
        feature
        for feature in rng.sample(FEATURES, rng.choice([0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5]))
        if unfit or feature not in _NEEDS or _NEEDS[feature] in method.features
    ]
    data = _draw_data(rng, tier, features, method)
    branchers = BRANCHERS if unfit else _fitting_branchers(method, data)
    return Trial(
        tier,
        data,
        name,
        brancher=rng.choice(branchers) if branchers and rng.random() < 0.5 else None,
        shortcuts=rng.random() < (0.8 if tier == "large" else 0.5),
        seed=rng.randrange(1000),
        weight_decimals=rng.choice([0, 0, 0, 0, 0, 1, 3]),
        profit_decimals=rng.choice([0, 0, 0, 0, 0, 1, 2]),
        invariant=rng.choice(INVARIANTS) if tier == "large" or rng.random() < 0.2 else None,
    )


def _fitting_branchers(method: Method, data: Data) -> tuple[str, ...]:
    instance = bpmkp.Instance(**data.arguments())
    names = []
    for name in BRANCHERS:
        brancher = plugin_class("brancher", name)()
        with suppress(bpmkp.InputError):
            brancher.check_applies(instance)
            if brancher.branches_on & method.branches_on:
                names.append(name)
    return tuple(names)


def _draw_data(rng: Random, tier: str, features: list[str], method: Method) -> Data:
    if tier == "small" and ASSIGNMENTS in method.branches_on and ITEMS not in method.branches_on:
        return draw_data(rng, rng.randint(0, COMPACT_COPIES), rng.randint(1, 4), features)
    if tier == "small":
        if rng.random() < 0.1:
            return draw_data(rng, rng.randint(0, 4), rng.randint(0, 4), features)
        if rng.random() < 0.2:  # the smallest size at which no-good cuts are common
            return draw_data(rng, MAX_COPIES, 3, features)
        return draw_data(
            rng, rng.randint(5, MAX_COPIES), rng.choice([1, 2, 2, 3, 3, 4, 5]), features
        )
    if tier == "medium":
        return draw_data(rng, rng.randint(MAX_COPIES + 1, 26), rng.randint(2, 7), features)
    items, knapsacks = rng.randint(40, 120), rng.randint(4, 12)
    families = {"costs": "yamada-takeoka", "cardinalities": "aslan"}
    family = families.get(features[0]) if len(features) == 1 else None
    if features and not family:
        return draw_data(rng, items // 2, knapsacks, features)
    family, seed = family or rng.choice(["small", "fk"]), rng.randrange(2**32)
    correlation = rng.choice(["uncorrelated", "weak", "strong"])
    options = {} if family == "aslan" else {"correlation": correlation}
    return Data.of(generate(family, items=items, knapsacks=knapsacks, seed=seed, **options))
