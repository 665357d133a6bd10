"""Packing by a set-packing model over short patterns (Lalonde, Côté and Gendron, §4.2).

No knapsack can waste more than the total slack, and most hold few items. So list the patterns of at
most α items that waste no more, and look for one for each knapsack that together hold every item,
for α = 3, 4 and 5. Failing proves nothing, since longer patterns were left out.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.instance.features import PLAIN
from bpmkp.kernels.knapsack.patterns import PatternTable
from bpmkp.packing.answer import UNDECIDED, Answer, Stage, Verdict
from bpmkp.problem.listed import Problem
from bpmkp.published.packing.integer_program import Column, most_columns, solve_program
from bpmkp.published.packing.sizes import Sizes
from bpmkp.search.deadline import Deadline


@dataclass(frozen=True)
class SetPacking(Stage):
    """The second stage: an integer program over the short patterns that are nearly full."""

    lengths: tuple[int, ...] = (3, 4, 5)
    """These are the published values of α."""

    features = PLAIN

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        sizes, most = Sizes.of(problem), most_columns(effort)
        if sizes.slack < 0 or len(sizes.weights) > most * max(self.lengths):
            return UNDECIDED
        for length in self.lengths:
            if length * problem.num_knapsacks < sum(sizes.copies):
                continue
            patterns = _patterns(sizes, length, most, deadline)
            if patterns is None:
                break
            answer = solve_program(sizes, patterns, effort, seed, deadline)
            if answer.verdict is Verdict.FITS:
                return answer
        return UNDECIDED


def _patterns(sizes: Sizes, length: int, most: int, deadline: Deadline) -> list[Column] | None:
    """The short patterns that are nearly full, or None if there are too many."""
    weights, copies = np.array([sizes.weights, sizes.copies], dtype=np.int64)
    table = PatternTable(
        weights.astype(np.float64),
        weights,
        copies,
        sizes.capacities[-1],
        deadline.check,
        np.ones_like(weights),
        length,
    )
    patterns: list[Column] = []
    for index, capacity in enumerate(sizes.capacities):
        deadline.check()
        least = capacity - sizes.slack
        left = most - len(patterns)
        found = table.within(capacity, length, length, least, sizes.slack, None, left)
        if found is None:
            return None
        kinds, ends = found[0], np.cumsum(found[1])
        patterns += [Column(each.tolist(), index) for each in np.split(kinds, ends) if len(each)]
    return patterns
