"""Trades of a few items between two knapsacks that keep every rule, and lose no value."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.plan import Plan
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.problem.typed import TypedProblem

Urgency = Callable[[int, Any], Any]
"""An urgency says, for a knapsack type and weights, how much a load of each weight stands out."""
Merit = Callable[[Any, Any], Any]
"""A merit turns the urgencies of two loads into a number that a trade must raise."""


@dataclass(eq=False)
class Cargo:
    """A load that may be traded with, and how many knapsacks hold it. It may be empty."""

    problem: TypedProblem
    type: int
    items: Ints
    """The items are in order, and each stands once."""
    copies: Ints
    times: int = 0

    @cached_property
    def key(self) -> tuple[int, bytes, bytes]:
        return self.type, self.items.tobytes(), self.copies.tobytes()

    @cached_property
    def usage(self) -> Ints:
        usage = self.copies @ self.problem.uses_in(self.type)[self.items]
        if (labels := self.problem.labels) is not None:
            usage[0] += labels.weights[labels.of_items(self.items)].sum()
        return usage

    @cached_property
    def worth(self) -> int | None:
        """Its profit less its cost and penalty. None if it breaks a rule."""
        if len(self.items) == 0:
            return 0
        problem, one = self.problem, np.ones(1, dtype=np.int64)
        if not problem.fits(Plan(self.type * one, one, 0 * self.items, self.items, self.copies)):
            return None
        penalty = problem.penalty(self.type, self.listed) if problem.has_rule else 0
        profit = self.copies @ problem.profits_in(self.type)[self.items]
        if problem.labels is not None:
            profit -= problem.setup_costs[problem.labels.of_items(self.items)].sum()
        return None if penalty is None else int(profit - problem.costs[self.type]) - penalty

    @property
    def listed(self) -> Ints:
        """An item once for each copy."""
        return np.repeat(self.items, self.copies)

    @cached_property
    def bundles(self) -> tuple[Ints, Ints]:
        """Some of its items, and a row of their copies for each part of it that is on offer."""
        if math.prod((self.copies[: PARAMETERS.bundles] + 1).tolist()) <= PARAMETERS.bundles:
            sizes = (self.copies + 1).tolist()
            return self.items, np.indices(sizes).reshape(len(sizes), math.prod(sizes)).T
        most = min(len(self.items), math.isqrt(2 * PARAMETERS.bundles) - 2)
        by_weight = np.argsort(self.problem.uses_in(self.type)[self.items, 0], kind="stable")
        places = by_weight[np.linspace(0, len(by_weight) - 1, most).astype(np.int64)]
        pairs = _up_to_two(most)
        return self.items[places], pairs[(pairs <= self.copies[places]).all(axis=1)]

    def plus(self, items: Ints, copies: Ints) -> "Cargo":
        """The load with these copies added, of which some are negative."""
        every, places = np.unique(np.concatenate([self.items, items]), return_inverse=True)
        totals = np.bincount(places, np.concatenate([self.copies, copies])).astype(np.int64)
        return Cargo(self.problem, self.type, every[totals != 0], totals[totals != 0])


def best_trade(one: Cargo, other: Cargo, urgency: Urgency, merit: Merit) -> list[Cargo] | None:
    """The two loads after the trade of the highest merit, if one is found that gains."""

    def merit_of(loads: list[Cargo]) -> float:
        return float(merit(*(urgency(load.type, load.usage[0]) for load in loads)))

    def after(items: Ints, moved: Ints) -> list[Cargo] | None:
        loads = [one.plus(items, -moved), other.plus(items, moved)]
        if any((load.copies < 0).any() or load.worth is None for load in loads):
            return None
        return loads if _worth(loads) >= _worth([one, other]) else None

    (given_items, given), (taken_items, taken) = one.bundles, other.bundles
    (weights, fits), (others, others_fit) = _exchanged(one, other), _exchanged(other, one)
    merits = merit(urgency(one.type, weights), urgency(other.type, others.T))
    gains = np.flatnonzero(fits & others_fit.T & (merits > merit_of([one, other])))
    items = np.concatenate([given_items, taken_items])
    for place in gains[np.argsort(-merits.flat[gains], kind="stable")[: PARAMETERS.candidates]]:
        moved = np.concatenate([given[place // len(taken)], -taken[place % len(taken)]])
        if best := after(items, moved):
            # With large quantities, the same trade is worth making many times over.
            while (more := after(items, moved := 2 * moved)) and merit_of(more) > merit_of(best):
                best = more
            return best
    return None


def _exchanged(load: Cargo, other: Cargo) -> tuple[Ints, Any]:
    """By the bundle that a load gives and the one that it takes, its weight and whether it fits."""
    problem, uses = load.problem, load.problem.uses_in(load.type)
    (given_items, given), (taken_items, taken) = load.bundles, other.bundles
    rest, added = load.usage - given @ uses[given_items], taken @ uses[taken_items]
    usages = [np.add.outer(rest[:, each], added[:, each]) for each in range(problem.num_resources)]
    fits = np.logical_and.reduce(list(map(np.less_equal, usages, problem.capacities[load.type])))
    if problem.allowed is not None:
        fits &= taken @ ~problem.allowed[load.type, taken_items] == 0
    return usages[0], fits


def _worth(loads: list[Cargo]) -> int:
    return sum(load.worth or 0 for load in loads)


@cache
def _up_to_two(items: int) -> Ints:
    """A row of copies for each choice of at most two."""
    choices = combinations_with_replacement(range(items + 1), 2)
    return np.array([np.bincount(choice, minlength=items + 1)[1:] for choice in choices])
