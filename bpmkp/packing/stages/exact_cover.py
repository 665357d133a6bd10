"""Dual-guided exact cover.

Column generation solves: with one pattern for each knapsack, cover every item, and as much
further weight as possible. Its duals μ are at least the weights, so that no item is ignored. Let
v_i be the best pattern value of knapsack i. The losses of any
packing add up to g = Σ v_i − Σ μ_j. So there is none if g < 0, and otherwise it lies among the
patterns that lose at most g and waste at most the total slack.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bpmkp.model.arrays import UNPACKED, Floats, Ints
from bpmkp.model.deadline import Deadline
from bpmkp.model.problem import EVERY_FEATURE, Feature, Problem
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Stage, Verdict
from bpmkp.packing.cover.columns import Columns, Remainder
from bpmkp.packing.cover.search import ROUNDING, CoverSearch
from bpmkp.packing.cover.spread import Patterns
from bpmkp.packing.kinds import Kinds
from bpmkp.scip.columns import column_program

LEAST_VALUE = 1e-3  # of a weightless item; the heaviest has 1000
MOST_VALUE = 100  # times the least; a cap that grows with the weight spares most pivots
PRICING_EFFORT = 1  # for one knapsack; past it a bound stands in for the best pattern
TOLERANCE = 1e-5  # in the LP's units: a column that gains less is not added


class Values(NamedTuple):
    """The μ of each item kind, the v_i of each knapsack kind, and the gap g, rounded up."""

    items: Floats
    best: list[float]
    gap: float


@dataclass(frozen=True)
class ExactCover(Stage):
    """An exact cover by the patterns that the duals of an LP leave possible."""

    most_items_each: int = 12
    """On average in a knapsack. With more, patterns are too many and columns converge slowly."""
    most_kinds: int = 5000
    """Of items and knapsacks together. Each is a row of the LP."""
    fewest_rounds: int = 40
    """Of column generation, whatever the effort. Poor duals leave far more patterns."""
    first_share: float = 0.15
    """Of the effort, what looks for a packing before any LP is solved."""
    first_columns: int = 4
    """For each row of the LP, the sampled patterns that it starts with."""
    small_items: int = 4
    """A knapsack counts as small if it holds fewer items of mean weight than this."""
    outsized: float = 1.25
    """A knapsack of so many times the next capacity has far more patterns than the rest."""

    features = EVERY_FEATURE

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        if problem.num_items > self.most_items_each * problem.num_knapsacks:
            return UNDECIDED
        kinds = Kinds(problem, deadline)
        if kinds.num_items + kinds.num_knapsacks > self.most_kinds:
            return UNDECIDED
        slack = int(problem.capacities.sum() - problem.weights.sum())
        by_waste = Values(kinds.weights * 1.0, [1.0 * each for each in kinds.capacities], slack + 0.5)

        def covering(values: Values, first: int) -> tuple[CoverSearch, Remainder]:
            """Of the first knapsack kinds only. Items may then be left for the others."""
            rest = _may_join(kinds, *values, range(first, kinds.num_knapsacks))
            omissions = Columns.omitting(kinds, rest, np.zeros(len(rest)), counted=False)
            numbers = kinds.numbers * (np.arange(kinds.num_knapsacks) < first)
            budgets = [values.gap] if values is by_waste else [values.gap, by_waste.gap]
            whole = Remainder(np.append(numbers, kinds.copies), np.array(budgets))
            return CoverSearch(kinds, values.items, values.best, omissions, seed), whole

        sampling, sampled = covering(by_waste, kinds.num_knapsacks)
        spread = sampling.spread(sampled)
        if spread.value < 0 and _priced(kinds, spread.theta, np.zeros(kinds.num_knapsacks))[0].gap < 0:
            return DOES_NOT_FIT
        # Large knapsacks have far more patterns, and the small ones alone may refute the packing.
        widest = kinds.num_knapsacks - _largest_takes_the_rest(kinds, self.outsized)
        answer = sampling.sample(sampled, int(effort * self.first_share), spread)
        if answer.verdict is Verdict.FITS:
            return _completed(kinds, answer)

        values = _duals(kinds, self.fewest_rounds + effort, spread.sample(self.first_columns * (kinds.num_items + kinds.num_knapsacks), seed)[0])
        if values.gap < 0:
            return DOES_NOT_FIT
        small = int(np.searchsorted(kinds.capacities, self.small_items * problem.weights.mean()))
        for first in sorted({kinds.num_knapsacks, widest, min(small, widest)} - {0}, reverse=True):
            search, whole = covering(values, first)
            answer = search.exhaust(whole, effort)
            if answer is not None and first >= widest:
                return _completed(kinds, answer)
            if answer is DOES_NOT_FIT:
                return answer
        return _completed(kinds, sampling.sample(sampled, effort, spread))


def _largest_takes_the_rest(kinds: Kinds, outsized: float) -> bool:
    """If so it needs no pattern: the rest fits whenever the others waste at most the slack."""
    return bool(
        kinds.num_knapsacks > 1
        and kinds.numbers[-1] == 1
        and kinds.capacities[-1] > outsized * kinds.capacities[-2]
        and not kinds.counted[-1]
        and Feature.RULE not in kinds.problem.features
    )


def _may_join(
    kinds: Kinds, values: Floats, best: list[float], gap: float, knapsacks: range
) -> Ints:
    """The item kinds that may be in a pattern of these knapsack kinds which loses at most `gap`."""
    possible = np.zeros(kinds.num_items, dtype=np.bool_)
    lookups = kinds.tables.lookups(values, knapsacks, kinds.copies)
    for knapsack, lookup in zip(knapsacks, lookups, strict=True):
        spaces = lookup.capacity - kinds.weights
        for kind in np.flatnonzero(~possible & (spaces >= 0)).tolist():
            beside = lookup.table.bound(spaces[kind], lookup.room)
            possible[kind] = values[kind] + beside >= best[knapsack] - gap
    return np.flatnonzero(possible)


def _completed(kinds: Kinds, answer: Answer) -> Answer:
    if answer.assignment is not None:
        answer.assignment[answer.assignment == UNPACKED] = kinds.first_knapsacks[-1]
    return answer


def _priced(kinds: Kinds, values: Floats, floors: Floats) -> tuple[Values, list[list[int]]]:
    """The gap at these values, and each knapsack kind's best pattern if it beats its floor."""
    priced = list(kinds.tables.best(values, floors, PRICING_EFFORT))
    best = [bound for _, bound, _ in priced]
    supply, demand = float(kinds.numbers @ best), float(kinds.copies @ values)
    gap = supply - demand + ROUNDING * (supply + float(kinds.copies @ np.abs(values)))
    return Values(values, best, gap), [pattern for pattern, _, _ in priced]


def _duals(kinds: Kinds, rounds: int, first: Patterns) -> Values:
    """The values μ with the smallest gap, their v_i, and that gap, rounded up."""
    size, knapsacks = kinds.num_items, range(kinds.num_knapsacks)
    least = kinds.weights * (1000 / max(1, kinds.weights.max())) + LEAST_VALUE
    if any(kinds.counted):
        least += least.mean()
    lp = column_program(kinds.deadline, np.append(-kinds.copies, kinds.numbers).tolist())
    lp.add_columns([[(kind, 1)] for kind in range(size)], least.tolist())
    lp.add_columns([[(kind, -1)] for kind in range(size)], (-MOST_VALUE * (least + 10)).tolist())
    lp.add_columns(kinds.exchanges({knapsack: size + knapsack for knapsack in knapsacks}))
    loads = np.split(first.items, np.cumsum(first.lengths))
    lp.add_columns([kinds.entries(load.tolist(), size + owner) for owner, load in zip(first.owners.tolist(), loads, strict=False) if kinds.tables.allows(owner, load)])
    values, floors = np.split(lp.duals(), [size]) if lp.solve() else (least, np.zeros(len(knapsacks)))
    kept = Values(values, [], np.inf)
    for _ in range(rounds):
        priced, patterns = _priced(kinds, values, floors + TOLERANCE)
        if priced.gap <= kept.gap + 0.01:
            kept = priced
        columns = [
            kinds.entries(pattern, size + knapsack)
            for knapsack, pattern in enumerate(patterns)
            if values[pattern].sum() > floors[knapsack] + TOLERANCE
        ]
        lp.add_columns(columns)
        if priced.gap < 0 or not columns or not lp.solve():
            break
        values, floors = np.split(lp.duals(), [size])
    return kept
