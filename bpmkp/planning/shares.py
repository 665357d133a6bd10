"""The shares of their capacities that knapsacks can be filled to, in exact arithmetic."""

import math
from fractions import Fraction

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.amounts import Amounts, end_to_end
from bpmkp.instance.contents import Contents
from bpmkp.instance.instance import (
    Instance,
    data_of,
    exact,
    setup_weight,
    spacing_in,
    useful_counts,
)


def fullest_share(instance: Instance, contents: Contents) -> Fraction:
    """The largest share of a capacity that is taken, by items, spacing and set-ups."""
    capacities, has_setups = exact(instance, "capacities"), data_of(instance, "classes")
    heaviest: dict[tuple[int, int, Fraction | int], int] = {}  # fractions are slow
    for _, kind, items, _ in contents:
        digits = exact(instance, "weights", kind).total_digits(items)
        key = kind, len(items), setup_weight(instance, items) if has_setups else 0
        heaviest[key] = max(digits, heaviest.get(key, 0))
    scale = 10 ** exact(instance, "weights").decimals
    loads = (
        (Fraction(digits, scale) + spacing_in(instance, kind) * (length - 1) + setups, kind)
        for (kind, length, setups), digits in heaviest.items()
    )
    return max((load / capacities[kind] for load, kind in loads if load), default=Fraction(0))


class Shares:
    """The shares that a load of certain copies can have: multiples of a step, over a capacity."""

    def __init__(self, instance: Instance, taken: Ints) -> None:
        weights, spacing = exact(instance, "weights"), exact(instance, "spacing")
        self._instance, self._taken = instance, taken
        setups = [each.setups("setup_weights") for each in data_of(instance, "classes") or ()]
        losses = end_to_end([spacing, *setups])
        self._decimals = max(weights.decimals, losses.decimals)
        rows = weights.scaled(self._decimals).reshape(-1, instance.num_items)[:, taken > 0]
        self._lightest = rows.min(axis=0).astype(object)
        self._spacing = int(spacing.scaled(self._decimals).min())
        self._step = (
            math.gcd(*losses.scaled(self._decimals).tolist(), *set(rows.ravel().tolist())) or 1
        )
        capacities = exact(instance, "capacities")
        # A capacity is `_steps` / `_scale` steps.
        self._steps = capacities.digits.astype(object) * 10**self._decimals
        self._scale = self._step * 10**capacities.decimals
        self._counts = useful_counts(instance, taken)
        self._distinct = set(self._steps[self._counts > 0].tolist()) - {0}

    def capacities(self, share: Fraction) -> Amounts:
        """The heaviest load in each knapsack that stays within this share."""
        steps = self._steps * share.numerator // (self._scale * share.denominator)
        return Amounts.of(steps * self._step, self._decimals)

    def above(self, share: Fraction) -> Fraction:
        """The next share after this one."""
        unit = share / self._scale
        return min(Fraction(math.floor(unit * c) + 1, c) for c in self._distinct) * self._scale

    def below(self, share: Fraction) -> Fraction:
        """The last share before this one."""
        unit = share / self._scale
        return max(Fraction(math.ceil(unit * c) - 1, c) for c in self._distinct) * self._scale

    def least(self, budget: Fraction) -> Fraction:
        """No plan whose knapsacks cost at most the budget has a smaller share than this.

        Its knapsacks must hold the total weight, and one of them the heaviest item.
        """
        costs, copies = exact(self._instance, "costs"), self._taken[self._taken > 0].astype(object)
        prices, money = costs.digits.tolist(), math.floor(budget * 10**costs.decimals)
        counts = [
            min(count, money // price) if price else count
            for count, price in zip(self._counts.tolist(), prices, strict=True)
        ]
        room = _most(self._steps.tolist(), counts, prices, money)
        knapsacks = math.floor(_most([1] * len(counts), counts, prices, money))
        weight = self._lightest @ copies + self._spacing * max(0, copies.sum() - knapsacks)
        largest = max(self._steps[np.flatnonzero(counts)])
        share = max(weight / room, Fraction(max(self._lightest), largest))
        return self.above(self.below(share * self._scale / self._step))


def _most(sizes: list[int], counts: list[int], prices: list[int], money: int) -> Fraction:
    """The largest total size that the money buys, if a part of a knapsack can be bought."""
    total = Fraction(0)
    offers = (offer for offer in zip(sizes, counts, prices, strict=True) if offer[0])
    for size, count, price in sorted(offers, key=lambda offer: Fraction(offer[2], offer[0])):
        if price * count > money:
            return total + Fraction(size * money, price)
        total, money = total + size * count, money - price * count
    return total
