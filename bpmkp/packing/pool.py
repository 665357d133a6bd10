"""The patterns that a dual solution leaves possible, and the search for a cover among them.

Give each item kind any value μ, and let v_i be the best pattern value of knapsack i. A pattern's
*loss* is v_i less its value. If the losses of a solution cannot add up to more than some budget,
only patterns that lose at most that much can take part, and they are often few.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from bpmkp.kernels.cover import Cover
from bpmkp.model.arrays import Floats, Ints
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.packing.kinds import Kinds

STEPS_PER_EFFORT = 1_000_000
PATTERNS_PER_EFFORT = 100
FEWEST_PATTERNS = 20_000
MOST_PATTERNS = 1_000_000  # about 200 MB in the search
FIRST_RESTART = 200  # steps for each entry of the pool
RESTART_GROWTH = 1.3


@dataclass
class Pool:
    """Columns for an exact cover. Its rows are the knapsack kinds, the item kinds, and a count."""

    kinds: Kinds
    values: Floats
    complete: bool = True
    """False if some possible patterns are missing, so that finding no cover proves nothing."""
    size: int = 0
    _entries: list[Ints] = field(default_factory=list)
    _lengths: list[Ints] = field(default_factory=list)
    _losses: list[Floats] = field(default_factory=list)

    def add_patterns(
        self,
        knapsacks: Sequence[int],
        best: Sequence[float],
        budget: float,
        waste: int,
        effort: int,
    ) -> None:
        """All patterns within the budget and the waste; if too many, those of the fewest items."""
        kinds = self.kinds
        left = min(MOST_PATTERNS, max(FEWEST_PATTERNS, PATTERNS_PER_EFFORT * effort))
        tables = kinds.tables(self.values, knapsacks)
        for done, (knapsack, (table, room)) in enumerate(zip(knapsacks, tables, strict=True)):
            quota = left // (len(knapsacks) - done)
            capacity, allows = kinds.capacities[knapsack], kinds.rule(knapsack)[0]
            limits = (room, best[knapsack] - budget, waste)
            found = None
            if self.complete:
                generous = min(left, 8 * quota)
                count = kinds.cardinalities[knapsack]
                found = table.within(capacity, count, *limits, generous, allows)
            if found is None:
                self.complete = False
                for count in range(1, kinds.cardinalities[knapsack] + 1):
                    more = table.within(capacity, count, *limits, quota, allows)
                    if more is None:
                        break
                    found = more
            if found is not None:
                left -= len(found[1])
                self._add(knapsack, best[knapsack], *found)

    def add_omissions(self, omitted: Ints, losses: Floats, *, counted: bool = False) -> None:
        """Columns that leave out one copy of each of these kinds, at these losses."""
        rows = [self.kinds.num_knapsacks + omitted]
        if counted:
            rows.append(np.full(len(omitted), self.kinds.num_knapsacks + self.kinds.num_items))
        self._entries.append(np.column_stack(rows).ravel())
        self._lengths.append(np.full(len(omitted), len(rows)))
        self._losses.append(np.column_stack([losses, np.zeros(len(omitted))]))

    def cover(self, demands: Ints, budgets: Sequence[float], effort: int, seed: int) -> Answer:
        """Meet the rows' demands within a budget for the loss, and perhaps one for the waste."""
        kinds = self.kinds
        if not self._entries:
            return UNDECIDED
        entries = np.concatenate(self._entries).astype(np.intc)
        starts = np.cumsum(np.concatenate([[0], *self._lengths])).astype(np.intc)
        losses = np.ascontiguousarray(np.concatenate(self._losses)[:, : len(budgets)])
        cover = Cover(
            starts, entries, demands.tolist(), kinds.num_knapsacks, losses, budgets, seed,
            kinds.deadline.check,
        )  # fmt: skip
        restart = FIRST_RESTART * cover.living * 4.0 + STEPS_PER_EFFORT
        last_step = cover.steps + effort * STEPS_PER_EFFORT
        refuting = False
        while cover.steps < last_step:
            steps = min(int(restart), last_step - cover.steps)
            refuted, columns = cover.search(steps, 5 if refuting else 1, refuting)
            if refuted:
                return DOES_NOT_FIT if self.complete else UNDECIDED
            if columns is not None:
                rows = [entries[starts[column] : starts[column + 1]] for column in columns]
                patterns = [
                    (int(own[0]), (own[1:] - kinds.num_knapsacks).tolist())
                    for own in rows
                    if own[0] < kinds.num_knapsacks
                ]
                return Answer(Verdict.FITS, kinds.assignment(patterns))
            restart *= RESTART_GROWTH
            refuting = self.complete and not refuting
        return UNDECIDED

    def _add(self, knapsack: int, best: float, items: Ints, ends: Ints) -> None:
        lengths = np.diff(ends, prepend=0)
        owners = np.repeat(np.arange(len(ends)), lengths)
        loss = best - np.bincount(owners, self.values[items], len(ends))
        waste = self.kinds.capacities[knapsack] - np.bincount(
            owners, self.kinds.weights[items], len(ends)
        )
        self._entries.append(np.insert(items + self.kinds.num_knapsacks, ends - lengths, knapsack))
        self._lengths.append(lengths + 1)
        self._losses.append(np.column_stack([np.maximum(loss, 0), waste]))
        self.size += len(ends)
