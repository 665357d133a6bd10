"""Dual-guided exact cover.

Column generation solves: with one pattern for each knapsack, cover every item, and as much
further weight as possible. Its duals μ are at least the weights, so that no item is ignored.
They give a gap (cover/values.py), and any packing lies among the patterns that lose at most the
gap and waste at most the total slack. If those are too many to list, a sample is searched.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import UNPACKED, Floats, Ints
from bpmkp.instance.features import Feature
from bpmkp.lp.dense import column_program
from bpmkp.lp.generation import ColumnGeneration
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Stage, Verdict
from bpmkp.packing.cover import short_patterns
from bpmkp.packing.cover.columns import Columns, Patterns, Remainder
from bpmkp.packing.cover.search import COVER, CoverSearch
from bpmkp.packing.cover.values import Values, priced_at, sampling_by_waste
from bpmkp.packing.kinds import Kinds
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline

LEAST_VALUE = 1e-3  # of a weightless item; the heaviest has 1000
MOST_VALUE = 100  # times the least; a cap that grows with the weight spares most pivots
TOLERANCE = 1e-5  # in the LP's units: a column that gains less is not added


@dataclass(frozen=True)
class ExactCover(Stage):
    """An exact cover by the patterns that the duals of an LP leave possible."""

    fewest_rounds: int = 40
    """Column generation gets so many rounds whatever the effort, as poor duals leave far more
    patterns."""
    first_columns: int = 4
    """The LP starts with so many sampled patterns for each of its rows."""
    small_items: int = 4
    """A knapsack counts as small if it holds fewer items of mean weight than this."""

    _name = "exact-cover"
    features = Feature.named("cardinalities rule")

    def _suits(self, problem: Problem, effort: int) -> bool:
        return problem.num_items <= COVER.most_items_each * problem.num_knapsacks

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        kinds = Kinds(problem, deadline)
        if kinds.num_items + kinds.num_knapsacks > COVER.most_kinds:
            return UNDECIDED
        sampling, rows = sampling_by_waste(kinds, seed), kinds.num_items + kinds.num_knapsacks
        sample, _ = sampling.patterns(sampling.spread, sampling.whole, self.first_columns * rows)
        values = _Duals(kinds, sample).best_within(self.fewest_rounds + effort)
        if values.gap < 0:
            return DOES_NOT_FIT
        budgets = np.append(values.gap, sampling.whole.budgets)

        def covering(first: int) -> tuple[CoverSearch, Remainder]:
            """With the first knapsack kinds only. Items may then be left for the others."""
            rest = _may_join(kinds, values, range(first, kinds.num_knapsacks))
            omissions = Columns.omitting_freely(kinds, rest)
            numbers = kinds.numbers * (np.arange(kinds.num_knapsacks) < first)
            left = Remainder(np.append(numbers, kinds.copies), budgets)
            return CoverSearch(kinds, values.items, values.best, omissions, seed), left

        # Large knapsacks have far more patterns, and the small ones alone may refute the packing.
        widest = kinds.num_knapsacks - _largest_takes_the_rest(kinds)
        small = int(np.searchsorted(kinds.capacities, self.small_items * problem.weights.mean()))
        for first in sorted({kinds.num_knapsacks, widest, min(small, widest)} - {0}, reverse=True):
            search, left = covering(first)
            answer = search.exhaust(left, effort)
            if answer is not None and (first >= widest or answer is DOES_NOT_FIT):
                if answer.verdict is not Verdict.UNDECIDED or first == kinds.num_knapsacks:
                    return _completed(kinds, answer)
                break
        answer = sampling.run(effort)
        if answer.verdict is Verdict.UNDECIDED:
            answer = short_patterns.decide(*covering(kinds.num_knapsacks), effort)
        return answer


def _largest_takes_the_rest(kinds: Kinds) -> bool:
    """Whether the largest knapsack needs no pattern, since the rest fits it whenever the others
    waste at most the slack."""
    has_limits = kinds.counted[-1] or Feature.RULE in kinds.problem.features
    return kinds.has_outsized_knapsack and not has_limits


def _may_join(kinds: Kinds, priced: Values, knapsacks: range) -> Ints:
    """The item kinds that may be in a pattern of these knapsack kinds which loses at most `gap`."""
    values, best, gap = priced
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


class _Duals(ColumnGeneration):
    """The LP whose duals are the values μ. Dual smoothing and box steps spared it no pivots."""

    def __init__(self, kinds: Kinds, first: Patterns) -> None:
        size, self._kinds = kinds.num_items, kinds
        least = kinds.weights * (1000 / max(1, kinds.weights.max())) + LEAST_VALUE
        if any(kinds.counted):
            least += least.mean()
        self.lp = column_program(kinds.deadline, np.append(-kinds.copies, kinds.numbers).tolist())
        self.lp.add_columns([[(kind, 1)] for kind in range(size)], least.tolist())
        fines = -MOST_VALUE * (least + 10)
        self.lp.add_columns([[(kind, -1)] for kind in range(size)], fines.tolist())
        rows = {knapsack: size + knapsack for knapsack in range(kinds.num_knapsacks)}
        self._new = kinds.exchanges(rows)
        self._new += [kinds.entries(pattern, rows[owner]) for owner, pattern in first.each()]
        self._kept = Values(least, [], np.inf)

    def best_within(self, rounds: int) -> Values:
        """The values with the smallest gap, their v_i, and that gap, rounded up."""
        self.generate(rounds)
        if not self._kept.best:  # the first LP has failed
            self.price(np.append(self._kept.items, np.zeros(self._kinds.num_knapsacks)))
        return self._kept

    def price(self, duals: Floats) -> bool:
        kinds = self._kinds
        values, floors = np.split(duals, [kinds.num_items])
        priced, patterns = priced_at(kinds, values, floors + TOLERANCE)
        if priced.gap <= self._kept.gap + 0.01:
            self._kept = priced
        self._new = [
            kinds.entries(pattern, kinds.num_items + knapsack)
            for knapsack, pattern in enumerate(patterns)
            if values[pattern].sum() > floors[knapsack] + TOLERANCE
        ]
        return priced.gap >= 0 and bool(self._new)

    def add_columns(self) -> None:
        self.lp.add_columns(self._new)
