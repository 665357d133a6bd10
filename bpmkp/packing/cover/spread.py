"""The *spread*: the fractional cover of greatest entropy, over all patterns at once.

Each of the n_k knapsacks of kind k takes a pattern with odds exp(Σ θ_j). Each of the d_j copies of
item kind j is left out with odds exp(θ_j + b · amounts_j), if it may be, where b has a multiplier
for each condition on what is left out. The patterns use as many copies as are not left out, and the
conditions hold on average, at the minimum of the convex function

    Σ_k n_k ln Z_k(θ) + Σ_j d_j (ln(1 + odds_j) − θ_j) − b · totals.

Here Z_k is the sum of the odds of all patterns, which a table gives without listing any. The
function is negative somewhere only if there is no cover, not even a fractional one.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats, Ints, Mask
from bpmkp.kernels.cover.pattern_sums import PatternSums
from bpmkp.packing.cover.columns import Patterns
from bpmkp.packing.cover.descent import Point, descend
from bpmkp.packing.cover.search import STEPS_PER_EFFORT
from bpmkp.packing.kinds import Kinds

FLOOR = -1  # of the function; clearly below 0, whatever the rounding
STEPS_PER_EVALUATION = 100_000  # beside those of the table


@dataclass(frozen=True)
class SpreadParameters:
    """How the function is minimised, and how its patterns are sampled."""

    steps: int = 60
    """The descent gets so many steps. Twenty mostly do, unless the cover is barely possible."""
    tolerance: float = 0.03
    """The descent ends when a step promises less entropy. A sample needs the odds only roughly."""
    length_variance: float = 0.4
    """The preconditioner guesses that the number of items in a pattern has this variance."""
    own_curvature: float = 1.4
    """An item's curvature is guessed as its use times this, to allow for its ties to other
    items."""
    least_missed: float = 0.002
    """A sample that misses less of a knapsack's odds is as good as complete."""
    enough: float = 2 / 3
    """A sample is large enough at this share of the size that it is asked to have."""
    draws_growth: float = 2.5
    """The draws grow by at least this factor. The sample grows about as their square root."""
    draws_per_pattern: int = 500
    """A pattern gets at most so many draws. Where nearly all are dropped, the sample stays
    small."""
    most_waste: float = 6
    """In a sample from a table that is too coarse, a pattern may waste so many times the mean."""


SPREAD = SpreadParameters()


class Leaving(NamedTuple):
    """How copies are left out."""

    allowed: Mask
    """This marks the item kinds that may be left out."""
    amounts: Floats
    """A copy that is left out adds this much, by condition and item kind."""
    totals: Floats

    @classmethod
    def none(cls, size: int) -> "Leaving":
        return cls(np.zeros(size, dtype=np.bool_), np.zeros((0, size)), np.zeros(0))


class Spread:
    """The cover of so many copies of each item kind by so many knapsacks of each kind."""

    def __init__(self, kinds: Kinds, numbers: Ints, copies: Ints, leaving: Leaving) -> None:
        self.kinds, self.copies, self.leaving = kinds, copies, leaving
        self._owners = owners = np.flatnonzero(numbers)
        capacities = np.array(kinds.capacities)[owners]
        limits = np.where(kinds.counted, kinds.cardinalities, -1)[owners]
        self._sums = PatternSums(kinds.weights, copies, capacities, numbers[owners], limits)
        self._knapsacks, self._room = int(numbers.sum()), float(capacities @ numbers[owners])
        self._weights = kinds.weights * 1.0
        self._coarse = np.vstack([self._weights, np.ones(len(copies)), leaving.amounts])
        self._evaluations = 0
        self.unit = self._sums.unit
        """The table rounds the weights down to multiples of this unit."""
        self.theta, self.multipliers = np.empty(0), np.empty(0)
        self.value = math.inf

    @property
    def steps(self) -> int:
        return self._sums.steps + STEPS_PER_EVALUATION * self._evaluations

    @property
    def exists(self) -> bool:
        """Whether the fit has left a fractional cover possible."""
        return FLOOR < self.value < math.inf

    def fit(self, theta: Floats, multipliers: Floats) -> None:
        """Minimise from this θ and b."""
        start = np.append(theta, multipliers)
        with np.errstate(all="ignore"):  # a step that overflows is shortened
            best = descend(self._evaluate, start, SPREAD.steps, SPREAD.tolerance, FLOOR)
        self.theta, self.multipliers = np.split(best.x, [len(theta)])
        self.value = best.value

    def sample(self, size: int, slack: float, seed: int) -> tuple[Patterns, float]:
        """About so many patterns, each drawn by its odds, and the knapsacks' worth that they miss.

        A rule has not been asked about them. `slack` is the room that all knapsacks may leave free.
        Where that is below what the table can tell apart, only the fullest patterns are kept.
        """
        each, check = slack / self._knapsacks, self.kinds.deadline.check
        waste = int(SPREAD.most_waste * each) if each < self.unit - 1 else 2**62
        draws = size / self._knapsacks
        most_draws = draws * SPREAD.draws_per_pattern
        while True:
            owners, items, lengths, share = self._sums.sample(self.theta, draws, waste, seed, check)
            missed = self._knapsacks - share
            is_full = len(owners) >= SPREAD.enough * size or missed < SPREAD.least_missed
            if is_full or draws >= most_draws:
                return Patterns(self._owners[owners], items, lengths), missed
            draws = min(most_draws, draws * max(SPREAD.draws_growth, size / (len(owners) + 1)))

    def _evaluate(self, x: Floats) -> Point:
        self.kinds.deadline.check()
        before, self._evaluations = self.steps, self._evaluations + 1
        copies, (allowed, amounts, totals) = self.copies, self.leaving
        theta, multipliers = x[: len(copies)], x[len(copies) :]
        value, uses = self._sums.evaluate(theta)
        self.kinds.deadline.spend((self.steps - before) / STEPS_PER_EFFORT)
        odds = np.where(allowed, theta + multipliers @ amounts, -np.inf)
        soft = np.logaddexp(0, odds)
        left = copies * np.exp(odds - soft)
        value += float(copies @ (soft - theta) - multipliers @ totals)
        gradient = np.concatenate([uses + left - copies, amounts @ left - totals])
        if not (math.isfinite(value) and np.isfinite(gradient).all()):
            value = math.inf

        def precondition(vector: Floats) -> Floats:
            return self._solve(vector, uses, left, left * np.exp(-soft))

        return Point(x, value, gradient, precondition)

    def _solve(self, vector: Floats, uses: Floats, left: Floats, variances: Floats) -> Floats:
        """A step for each θ_j alone, and one in the flat directions: the weights, all 1, and b."""
        coarse, size, knapsacks = self._coarse, len(uses), self._knapsacks
        waste = max(self._room - self._weights @ uses, 0.5, knapsacks * (self.unit - 1) / 2)
        hessian = coarse * variances @ coarse.T
        hessian[0, 0] += waste * (1 + waste / knapsacks)
        hessian[1, 1] += SPREAD.length_variance * knapsacks
        hessian.flat[:: len(coarse) + 1] += 1e-9 * hessian.diagonal() + 1e-3
        flat = np.linalg.solve(hessian, np.concatenate([coarse[:2] @ vector[:size], vector[size:]]))
        own = SPREAD.own_curvature * np.maximum(uses, (self.copies - left) / 2) + variances + 0.01
        return np.concatenate([vector[:size] / own + flat[:2] @ coarse[:2], flat[2:]])
