"""Random small problems with any of the model's keys, and with a user's own rules."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import bpmkp
from tests.brute_force import FEATURES, BruteForce

NEW_KEYS = (
    "counts",
    "resources",
    "spacing",
    "allowed",
    "conflicts",
    "categories",
    "together",
    "profit_matrix",
    "weight_matrix",
)
NEW = (*NEW_KEYS, "penalty", "cuts")
RELEASED = (*FEATURES, "losses", "zero_weights", "decimals", "allows", "best_pattern")


def mixed(seed, *features, without=(), copies=7):
    """These features, and by chance some of the others: on some seeds few, on some many."""
    rng = np.random.default_rng([seed, 1])
    odds = {name: rng.choice([0.15, 0.5]) for name in RELEASED}
    odds |= dict.fromkeys(NEW, rng.choice([0, 0.1, 0.3]))
    drawn = {name for name in odds if rng.random() < odds[name] and name not in without}
    return Case(seed, tuple(sorted(drawn.union(features))), copies)


@dataclass(frozen=True)
class Case:
    """A problem, which its seed and its features fix.

    The feature "tight" makes for fractional LPs: a load has two or three items, all of which earn
    about their weight.
    """

    seed: int
    features: tuple[str, ...]
    copies: int = 7
    """About how many there are of all items."""

    @cached_property
    def keys(self):
        """The keywords of `Instance`, as plain lists."""
        rng, has = np.random.default_rng(self.seed), self.features.__contains__
        n = int(rng.integers(self.copies - 2, self.copies + 1)) - 2 * has("quantities")
        m = int(rng.integers(1, 4) if has("counts") else rng.integers(2, 5))
        scale = int(rng.choice([6, 12, 40, 10**6]))
        weights = rng.integers(rng.choice([1, scale // 3]), scale + 1, (m, n))
        profits = [rng.integers(0, scale + 1, (m, n)), weights + rng.integers(0, 3, (m, n))]
        profits = profits[rng.integers(2)]
        if has("tight"):
            weights = rng.integers(scale // 2, scale + 1, (m, n))
            profits = weights + rng.integers(0, 2, (m, n))
        if has("losses"):
            profits[:, rng.random(n) < 0.3] *= -1
        if has("zero_weights"):
            weights[:, rng.random(n) < 0.25] = 0
        like = np.arange(m) * (rng.random(m) < rng.choice([0.3, 1]))  # some knapsacks are equal
        capacities = rng.integers(scale * 2 // 3, scale * 5 // 2, m)[like]
        if has("tight"):
            capacities = rng.integers(scale * 3 // 2, scale * 5 // 2, m)[like]
        if has("zero_weights") and rng.random() < 0.2:
            capacities[-1] = 0
        keys = {
            "profits": self._scaled(profits[like] if has("profit_matrix") else profits[0]),
            "weights": self._scaled(weights[like] if has("weight_matrix") else weights[0]),
            "capacities": self._scaled(capacities),
        }
        extras = {
            "costs": self._scaled(rng.integers(0, scale + 1, m)[like]),
            "cardinalities": _some([0, 1, 2, 2, 2, 3, 3, None], m, rng, like),
            "quantities": _some([0, 1, 1, 2, 2, 2, 3, 3], n, rng),
            "required": (rng.random(n) < rng.choice([0.2, 0.5, 1], p=[0.6, 0.2, 0.2])).tolist(),
            "counts": _some([0, 1, 2, 2, 3, 3, None, None], m, rng, like),
            "resources": {
                name: {
                    "weights": self._scaled(rng.integers(0, 7, n)),
                    "capacities": _some([*self._scaled(np.arange(5, 13)), None], m, rng, like),
                }
                for name in ("volume", "pallets")[: rng.integers(1, 3)]
            },
            "spacing": self._scaled(rng.integers(0, scale // 3 + 1)),
            "allowed": [
                None if rng.random() < 0.5 else np.flatnonzero(rng.random(m) < 0.6).tolist()
                for _ in range(n)
            ],
            "conflicts": _lists(n, rng.integers(1, 5), rng),
            "categories": _some(["food", "food", "fuel", "glass", None, None], n, rng),
            "together": _lists(n, rng.integers(1, 3), rng),
        }
        if has("tight"):
            extras["counts"] = _some([1, 2, 2, 3], m, rng, like)
            extras["quantities"] = _some([1, 2, 3, 3], n, rng)
            extras["costs"] = self._scaled(capacities // 2 + rng.integers(0, 2, m)[like])
        return keys | {key: value for key, value in extras.items() if has(key)}

    @cached_property
    def instance(self):
        return bpmkp.Instance(**self.keys)

    @cached_property
    def brute_force(self):
        return self.brute_force_of(self.keys)

    def brute_force_of(self, keys):
        """Of other keys, under the same rules of the user's."""
        rules = {name: getattr(self, name) for name in ("allows", "penalty", "cuts")}
        return BruteForce(keys, **{name: rules[name] for name in rules if self._has_rule(name)})

    def plugins(self):
        """The keywords of `solve` that add the user's rules."""
        names = [name for name in ("allows", "penalty", "best_pattern") if self._has_rule(name)]
        methods = {name: staticmethod(getattr(self, name)) for name in names}
        methods["supports"] = lambda _, shortcut: (
            self._alike and shortcut is bpmkp.Shortcut.ALIKE_KNAPSACKS
        )
        plugins = {"pricer": type("Own", (bpmkp.Pricer,), methods)()} if names else {}
        if self._has_rule("cuts"):
            own = type("Own", (bpmkp.Conshdlr,), {"cuts": staticmethod(self.cuts)})
            plugins["constraints"] = [own()]
        return plugins

    def allows(self, knapsack, items):
        """It tells items and numbers of copies apart, and on some seeds knapsacks."""
        return int(self._labels[0 if self._alike else knapsack][items].sum()) <= 3

    def penalty(self, knapsack, items):
        """A load may cost less than its parts, or be accepted though they are not."""
        labels = self._labels[1 if self._alike else knapsack + 1][items].tolist()
        if self.seed % 3 and sum(labels) < 2:
            return math.inf
        units = len(set(labels)) + 3 * (sum(labels) % 2)
        return units / 20 if self._has_hundredths else units

    def cuts(self, taken):
        for coefficients, limit in self._inequalities:
            if sum(factor * taken[item] for item, factor in coefficients.items()) > limit:
                yield bpmkp.Cut(coefficients, limit)

    def best_pattern(self, knapsack, values):
        """By trying all that the instance's keys and `allows` accept."""
        best = max(self._patterns[knapsack], key=lambda load: values @ load)
        return np.repeat(range(len(best)), best)

    @cached_property
    def _patterns(self):
        search = BruteForce(self.keys, allows=self.allows)
        return [[(0,) * len(search.items), *loads] for loads in search.loads]

    def _has_rule(self, name):
        return name in self.features or (name == "allows" and "best_pattern" in self.features)

    @property
    def _alike(self):
        return self.seed % 2 == 0

    @cached_property
    def _has_hundredths(self):
        return bool((np.rint(self.instance.profits * 20) % 2).any())

    @cached_property
    def _labels(self):
        return np.random.default_rng([self.seed, 2]).integers(0, 3, (5, self.instance.num_items))

    @cached_property
    def _inequalities(self):
        """One item needs another, and a few at random, of which some forbid taking nothing."""
        rng = np.random.default_rng([self.seed, 3])
        found = []
        for factors, limit in ([1, -1], 0), ([1, 1, 2], 2), ([-1, -2, 1], int(rng.integers(-1, 2))):
            items = rng.permutation(self.instance.num_items).tolist()
            found.append((dict(zip(items, factors, strict=False)), limit))
        return found[: rng.integers(1, 4)]

    def _scaled(self, numbers):
        return (numbers / 20 if "decimals" in self.features else numbers).tolist()


def _some(choices, number, rng, like=None):
    picks = rng.integers(len(choices), size=number)
    return [choices[pick] for pick in (picks if like is None else picks[like])]


def _lists(items, number, rng):
    """Some have one item, and some name an item twice."""
    sizes = rng.choice([1, 2, 3], number, p=[0.15, 0.6, 0.25])
    return [rng.integers(items, size=size).tolist() for size in sizes]
