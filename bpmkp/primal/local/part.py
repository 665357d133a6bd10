"""Some knapsacks of a plan and some copies left out, each listed singly, as the kernels need it."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from bpmkp.common.arrays import UNPACKED, Floats, Ints, Mask, rank_within, sum_by
from bpmkp.instance.features import Feature
from bpmkp.instance.plan import Plan
from bpmkp.primal.local.guide import Guide, Scales, regret_worth
from bpmkp.primal.local.part_rules import part_rules
from bpmkp.primal.local.sampling import Sample
from bpmkp.primal.rules import Clashes, judge_of
from bpmkp.problem.typed import TypedProblem

FAVOURITES = 3  # of a copy: the types that suit it best, into which its moves are tried
SUITORS_PER_PLACE = 3  # of a knapsack: the copies that suit it best, for each that it holds
FEWEST_SUITORS, MOST_SUITORS = 5, 300
LEAST_REGRET = 0.01  # of the worth of a copy, so that the temperature is never 0


class Part:
    """A sample of a plan, with its data.

    `types`, `rows`, `capacities` and `costs` are by knapsack. `items`, `homes` and `required`
    are by copy. `uses`, `profits` and `allowed` are by row and copy, where a row stands for
    one of the part's types.
    """

    def __init__(
        self,
        problem: TypedProblem,
        sample: Sample,
        scales: Scales,
        random: Generator,
    ) -> None:
        self._problem, self._scales, self._random = problem, scales, random
        self.types, self.items, self.homes, self.rest, self.times = sample
        self._rest_value = problem.value(self.rest)
        self._types, self.rows = np.unique(self.types, return_inverse=True)
        own = replace(problem, variant=None).select(self.items, self._types)
        self.capacities, self.costs = own.capacities[self.rows], own.costs[self.rows]
        self.uses, self.profits, self.required = own.uses, own.profits, own.required
        self.allowed = np.ones((own.num_types, own.num_items), dtype=np.bool_)
        for resource, capacities in enumerate(own.capacities.T):
            self.allowed &= own.uses[:, :, resource] <= capacities[:, None]
        if own.allowed is not None:
            self.allowed &= own.allowed
        self.clashes, self.judge = Clashes.of(problem, self.items), judge_of(problem)
        if Feature.MIN_QUANTITIES in problem.features:
            self.required = self._needed()
        merits = (
            self.profits.max(axis=0) / self.sizes if own.labels is not None else self.items * 1.0
        )
        self.rules = part_rules(problem, own, sample, self.rows, merits)

    def _needed(self) -> Mask:
        """As many copies of each item as the rest leaves to be packed, the packed ones first."""
        problem, order = self._problem, np.argsort(self.homes == UNPACKED, kind="stable")
        lacking = -((self.rest.taken(problem.num_items) - problem.needed) // self.times)
        needed = self.required.copy()
        needed[order] |= rank_within(self.items[order]) < lacking[self.items[order]]
        return needed

    @property
    def sizes(self) -> Floats:
        """For each copy, the price of what it uses."""
        prices = self._scales.full_prices[self._types].mean(axis=0)
        return self.uses.mean(axis=0) @ prices + 1e-3 * self._scales.worth

    def value_for(self, whole: float) -> float:
        """What the part must be worth, for the plan to be worth this."""
        return (whole - self._rest_value) / self.times

    def plan(self, homes: Ints) -> Plan:
        """The whole plan, with the part's copies in these knapsacks. Any beyond them is outside."""
        homes = np.where(homes < len(self.types), homes, UNPACKED)
        new = Plan.from_homes(self.types, self.items, homes)
        plan = self.rest.beside(replace(new, times=self.times * new.times))
        return self._joined(plan) if self._problem.quantities.max() > 1 else plan

    def _joined(self, plan: Plan) -> Plan:
        """Equal loads as one. They are told by a hash; a collision fails the check of the plan."""
        keys = self._random.integers(2**63, size=self._problem.num_items)[plan.items] * plan.copies
        keys = np.add.reduceat(keys, np.searchsorted(plan.loads, np.arange(len(plan))))
        _, firsts, labels = np.unique(keys + plan.types, return_index=True, return_inverse=True)
        return plan.select(firsts, sum_by(labels, plan.times, len(firsts)))

    def guide(self) -> Guide:
        scales, features, knapsacks = self._scales, self._problem.features, len(self.types)
        guide = Guide(
            scales.prices[self.types],
            np.tile(scales.units, (knapsacks, 1)),
            scales.worth,
            np.empty((len(self.items), 0), dtype=np.int64),
            np.empty((knapsacks, 0), dtype=np.int64),
        )
        if Feature.MATRICES in features:
            gains: Floats = (
                self.profits - (self.uses @ scales.prices[self._types][:, :, None])[:, :, 0]
            )
            gains = np.where(self.allowed, gains, -np.inf)
            worth = max(regret_worth(gains), LEAST_REGRET * scales.worth)
            gains += 1e-6 * worth * self._random.random(gains.shape)
            favourites, suitors = self._favourites(gains), self._suitors(gains)
            return guide._replace(worth=worth, favourites=favourites, suitors=suitors)
        if Feature.ALLOWED in features:
            gains = self.allowed + self._random.random(self.allowed.shape, dtype=np.float32)
            return guide._replace(favourites=self._favourites(gains))
        return guide

    def _favourites(self, gains: Floats) -> Ints:
        """For each copy, a knapsack of each of its best types."""
        rows, knapsacks = _best(gains.T, FAVOURITES), np.bincount(self.rows)
        return (np.cumsum(knapsacks) - knapsacks)[rows] + self._random.integers(knapsacks[rows])

    def _suitors(self, gains: Floats) -> Ints:
        """For each knapsack, the copies that lose least there against their best type."""
        count = FEWEST_SUITORS + SUITORS_PER_PLACE * len(self.items) // len(gains)
        count = min(count, MOST_SUITORS)
        return _best(gains - gains.max(axis=0, initial=-1e300), count)[self.rows]


def _best(matrix: Floats, count: int) -> Ints:
    """The places of the greatest entries of each row."""
    count = min(count, matrix.shape[1])
    return np.ascontiguousarray(np.argpartition(-matrix, count - 1, axis=1)[:, :count])
