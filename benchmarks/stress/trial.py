"""One trial: an instance, a way to solve it, and how to judge the answer."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import repeat
from random import Random
from typing import Any

import bpmkp
from bpmkp import generate
from bpmkp.instance.features import Feature
from bpmkp.methods import NAMES, method_named
from bpmkp.recipe import Method
from bpmkp.tree.plugin import plugin_class
from bpmkp.tree.sorts import ASSIGNMENTS, ITEMS

from ..conversion import data_of
from ..data import Data, is_matrix
from ..solvers import BRANCHERS
from .instances import FEATURES, draw_data
from .keys import DOORS, KEYS, RULES, with_keys
from .oracle import MAX_COPIES
from .planned import loading, ordering
from .spare import roomy, with_spares

TIERS = {
    "small": "brute force",
    "medium": "CP-SAT",
    "large": "invariants alone",
    "stalls": "the clock",
}
TOPICS = (*FEATURES, *KEYS, "pack", "balance")
INVARIANTS = ("shuffle", "scale", "useless item", "other seed", "same seed")
_NEEDS = {
    "costs": Feature.COSTS,
    "cardinalities": Feature.CARDINALITIES,
    "required": Feature.REQUIRED,
    "rule": Feature.RULE,
    "resources": Feature.RESOURCES,
    "allowed": Feature.ALLOWED,
    "conflicts": Feature.CONFLICTS,
    "categories": Feature.CATEGORIES,
    "together": Feature.TOGETHER,
    "profit matrix": Feature.MATRICES,
    "weight matrix": Feature.MATRICES,
    "penalty": Feature.PENALTY,
    "cuts": Feature.CUTS,
    "spacings": Feature.MATRICES,
    "min_loads": Feature.MIN_LOADS,
    "min_quantities": Feature.MIN_QUANTITIES,
    "classes": Feature.CLASSES,
    "conditions": Feature.CONDITIONS,
}
COMPACT_COPIES = 8  # a tree over x_ij can need over 20 s for twelve copies without slack
TYPED_COPIES = 10  # brute force takes a step for each knapsack of a type
STALL_COPIES = 40
PLANNED_SHARE = 0.4  # of the trials for stalls; the others have the odd numbers and every key
PACK_SHARE, BALANCE_SHARE = 0.2, 0.15
UNFIT_SHARE = 0.03  # of trials that ask a method for what it does not offer, to see it refuse


@dataclass(frozen=True)
class Trial:
    """Everything that a worker needs to run a trial, and a file to replay it."""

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
    command: str = "solve"
    """Or "pack"."""
    balance: bool = False

    @property
    def counts_knapsacks(self) -> bool:
        """Whether `pack` gets no costs, and so must take each as 1."""
        return self.command == "pack" and not any(self.data.costs)

    @property
    def problem(self) -> Data:
        """What the command has to solve."""
        data = self.data
        if self.command != "pack":
            return data
        ones = [10**self.profit_decimals for _ in data.knapsacks]
        return replace(
            data,
            profits=[0 for _ in data.items],
            required=[
                required or least is None
                for required, least in zip(
                    data.required, data.min_quantities or repeat(None), strict=False
                )
            ],
            costs=ones if self.counts_knapsacks else data.costs,
        )

    @property
    def topics(self) -> list[str]:
        """Which of `TOPICS` it exercises."""
        data = self.data
        used = {
            "costs": any(data.costs),
            "quantities": set(data.quantities) - {1},
            "required": any(data.required),
            "profit matrix": is_matrix(data.profits),
            "weight matrix": is_matrix(data.weights),
            "spacings": isinstance(data.spacing, list),
            "pack": self.command == "pack",
            "balance": self.balance,
        }
        return [name for name in TOPICS if (used[name] if name in used else getattr(data, name))]

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Trial":
        """The reverse of `dataclasses.asdict`."""
        return replace(cls(**fields), data=Data.from_json(fields["data"]))


def draw_trial(seed: int, tier: str, number: int, methods: tuple[str, ...] = NAMES) -> Trial:
    """Two trials in three go to `auto`, if it is among the methods, and all that seek stalls."""
    rng = Random(f"{seed} {tier} {number}")
    if tier == "stalls":
        return draw_for_stalls(rng)
    name = "auto" if "auto" in methods and rng.random() < 2 / 3 else rng.choice(methods)
    method, unfit = method_named(name), rng.random() < UNFIT_SHARE
    features = [
        feature
        for feature in _draw_features(rng)
        if unfit or feature not in _NEEDS or _NEEDS[feature] in method.features
    ]
    data = with_keys(rng, _draw_data(rng, tier, features, method), features)
    if data.counts and name != "auto":  # a published method lists them, and is slow on many
        data = replace(
            data, counts=[2 if count is None else min(2, count) for count in data.counts]
        )
    packs = {Feature.COSTS, Feature.REQUIRED} <= method.features and rng.random() < PACK_SHARE
    branchers = BRANCHERS if unfit else _fitting_branchers(method, data)
    # Under these, even an item that earns nothing has a use.
    has_use = packs or data.penalty or data.cuts or any(key in features for key in RULES)
    invariants = [each for each in INVARIANTS if not has_use or each != "useless item"]
    return Trial(
        tier,
        roomy(rng, data) if packs or (data.items and all(data.required)) else data,
        name,
        brancher=rng.choice(branchers) if branchers and rng.random() < 0.5 else None,
        shortcuts=rng.random() < (0.8 if tier == "large" else 0.5),
        seed=rng.randrange(1000),
        weight_decimals=rng.choice([0, 0, 0, 0, 0, 1, 3]),
        profit_decimals=0 if data.penalty else rng.choice([0, 0, 0, 0, 0, 1, 2]),
        invariant=rng.choice(invariants) if tier == "large" or rng.random() < 0.2 else None,
        command="pack" if packs else "solve",
        balance=name == "auto" and tier != "large" and rng.random() < BALANCE_SHARE,
    )


def _draw_features(rng: Random) -> list[str]:
    features = rng.sample(FEATURES, rng.choice([0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5]))
    return features + rng.sample(
        list(KEYS), rng.choice([0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 5, len(KEYS)])
    )


def draw_for_stalls(rng: Random) -> Trial:
    """Plain data and the default options, as most users have them."""
    if rng.random() < PLANNED_SHARE:
        data = rng.choice([loading, ordering])(rng, rng.randint(7, STALL_COPIES))
        return Trial("stalls", data, seed=rng.randrange(1000))
    features = [feature for feature in _draw_features(rng) if feature not in DOORS]
    data = draw_data(rng, rng.randint(7, STALL_COPIES), rng.choice([1, 2, 3, 3, 4, 5, 8]), features)
    data, packs = with_keys(rng, data, features), rng.random() < PACK_SHARE
    if packs or all(data.required):
        spares = not data.counts and rng.random() < 0.5
        data = with_spares(rng, data) if spares else data
        data = roomy(rng, data)
    return Trial("stalls", data, seed=rng.randrange(1000), command="pack" if packs else "solve")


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
        if KEYS.keys().isdisjoint(features) and rng.random() < 0.2:
            # the smallest size at which no-good cuts are common
            return draw_data(rng, MAX_COPIES, 3, features)
        most = TYPED_COPIES if "counts" in features else MAX_COPIES
        return draw_data(rng, rng.randint(5, most), rng.choice([1, 2, 2, 3, 3, 4, 5]), features)
    if tier == "medium":
        return draw_data(rng, rng.randint(MAX_COPIES + 1, 26), rng.randint(2, 7), features)
    items, knapsacks = rng.randint(40, 120), rng.randint(4, 12)
    families = {"costs": "yamada-takeoka", "cardinalities": "aslan"}
    released = [feature for feature in features if feature in FEATURES]
    family = families.get(released[0]) if len(released) == 1 else None
    if released and not family:
        return draw_data(rng, items // 2, knapsacks, features)
    family, seed = family or rng.choice(["small", "fk"]), rng.randrange(2**32)
    correlation = rng.choice(["uncorrelated", "weak", "strong"])
    options = {} if family == "aslan" else {"correlation": correlation}
    return data_of(generate(family, items=items, knapsacks=knapsacks, seed=seed, **options))
