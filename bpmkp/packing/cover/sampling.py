"""Finding a cover where the patterns are too many to list. It refutes none.

The spread says how likely each pattern is to take part. A beam searches a sample of the likely
ones. The last knapsacks need patterns that were unlikely at first, so a sample that misses many
serves for only half of the knapsacks, and the rest is sampled anew.
"""

import math
from dataclasses import dataclass

import numpy as np

from bpmkp.packing.answer import UNDECIDED, Answer
from bpmkp.packing.cover.columns import Patterns, Remainder
from bpmkp.packing.cover.search import STEPS_PER_EFFORT, CoverSearch, hope
from bpmkp.packing.cover.spread import Leaving, Spread

STEPS_PER_RULE_CALL = 2000


@dataclass(frozen=True)
class SamplingParameters:
    """How large the samples are, and how wide the beams."""

    patterns_each: int = 30
    """The sample of the narrowest beam has so many patterns for each knapsack."""
    growth: float = 0.4
    """The sample grows as this power of the beam's steps."""
    narrowest: int = 60_000
    """The first beam has so many steps for a knapsack, and finds most covers. Each next has
    twice."""
    most_missed: float = 0.3
    """A sample that misses more than so many knapsacks' worth of odds is not used to the end."""
    squares_per_effort: int = 10_000
    """The square of the number of knapsacks may be so many times the effort. The narrowest beam may
    then take ten times the effort."""
    early_divisor: int = 4
    """The steps before the last sample are divided by this, since few states die that early."""


SAMPLING = SamplingParameters()


def can_afford(knapsacks: int, effort: float) -> bool:
    """Whether the narrowest beam is worth starting. It visits the sample for each knapsack."""
    return knapsacks**2 <= SAMPLING.squares_per_effort * effort


class Sampling:
    """The search for a cover of `whole` in samples."""

    def __init__(self, search: CoverSearch, whole: Remainder) -> None:
        self.search, self.kinds, self.whole = search, search.kinds, whole
        weights = self.kinds.weights
        self._slope = max(float(search.values @ weights / (weights @ (weights + 0.5) + 1)), 1e-9)
        """A unit of waste loses about this much."""
        self.spread = self._fitted(whole)
        self._hope = 1.0

    def run(self, effort: float) -> Answer:
        """Search ever wider beams."""
        search, first_step, knapsacks = self.search, self.search.steps, self._knapsacks(self.whole)
        width = 1.0 if self.spread.exists and can_afford(knapsacks, effort) else 0
        while width:
            if (covered := self._dive(width)) is not None:
                return search.answer(covered)
            steps_left = first_step + self._hope * effort * STEPS_PER_EFFORT - search.steps
            room = steps_left / (SAMPLING.narrowest * max(1, knapsacks))
            width = min(2 * width, room) if room > width else 0
        return UNDECIDED

    def patterns(self, spread: Spread, left: Remainder, size: int) -> tuple[Patterns, float]:
        """A sample from `Spread.sample`, with only the patterns that a rule accepts."""
        before = spread.steps
        patterns, missed = spread.sample(size, left.budgets[0] / self._slope, self.search.seed())
        self.search.steps += spread.steps - before
        self.kinds.deadline.spend((spread.steps - before) / STEPS_PER_EFFORT)
        if self.kinds.problem.rule is None:
            return patterns, missed
        kept = np.array([self.kinds.tables.allows(*each) for each in patterns.each()], dtype=bool)
        self.search.steps += STEPS_PER_RULE_CALL * len(kept)
        owners, items, lengths = patterns
        return Patterns(owners[kept], items[np.repeat(kept, lengths)], lengths[kept]), missed

    def _dive(self, width: float) -> Remainder | None:
        """One beam from the start to the end, if it gets there."""
        search, left, spread = self.search, self.whole, self.spread
        size = int(SAMPLING.patterns_each * self._knapsacks(left) * width**SAMPLING.growth)
        steps = int(SAMPLING.narrowest * self._knapsacks(left) * width)
        while spread.exists:
            patterns, missed = self.patterns(spread, left, size)
            sample = search.columns(patterns)
            beam = search.beam(search.cover(sample, left), left)
            if missed > SAMPLING.most_missed:
                columns = beam.search(steps // SAMPLING.early_divisor, self._knapsacks(left) // 2)
            else:
                self._hope = hope(beam) if left is self.whole else self._hope
                columns = beam.search(steps)
            search.steps += beam.steps
            if columns is None:
                break
            left = left.after(sample, columns)
            if self._knapsacks(left) == 0:
                return None if left.demands.any() else left
            spread = self._fitted(left, spread)
        return None

    def _knapsacks(self, left: Remainder) -> int:
        return int(left.demands[: self.kinds.num_knapsacks].sum())

    def _fitted(self, left: Remainder, before: Spread | None = None) -> Spread:
        """The spread that spends the first budget."""
        kinds, values = self.kinds, self.search.values
        numbers, copies, _ = left.parts(kinds)
        spread = Spread(kinds, numbers, copies, self._leaving(left))
        if before is None:
            # If each knapsack's waste is geometric, this factor makes them spend the budget.
            slack = left.budgets[0] / self._slope + copies.sum() * (spread.unit - 1) / 2
            factor = math.log1p(numbers.sum() / slack) / self._slope
            rarity = math.log1p(copies.sum())
            multipliers = np.array([-factor, rarity])[: len(spread.leaving.totals)]
            spread.fit(factor * values - rarity, multipliers)
        else:
            spread.fit(before.theta, before.multipliers)
        self.search.steps += spread.steps
        return spread

    def _leaving(self, left: Remainder) -> Leaving:
        """The omissions as conditions: on the total loss, and perhaps on their number."""
        search, kinds, omissions = self.search, self.kinds, self.search.omissions
        if len(omissions.lengths) == 0:
            return Leaving.none(kinds.num_items)
        numbers, copies, count = left.parts(kinds)
        conditions = 1 + search.counts_omissions
        omitted = omissions.entries[::conditions] - kinds.num_knapsacks
        amounts = np.ones((conditions, kinds.num_items))
        amounts[0] = search.values
        amounts[0, omitted] += omissions.losses[:, 0]
        total = left.budgets[0] - numbers @ search.best + copies @ search.values
        allowed = np.bincount(omitted, minlength=kinds.num_items) > 0
        return Leaving(allowed, amounts, np.append(total, count)[:conditions])
