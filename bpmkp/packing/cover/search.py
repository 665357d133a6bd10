"""The patterns that a dual solution leaves possible, and the search for a cover among them.

Give each item kind any value μ, and let v_i be the best pattern value of knapsack i. A pattern's
*loss* is v_i less its value. If the losses of a solution cannot add up to more than some budget,
only patterns that lose at most that much can take part, and they are often few.

If they are too many to list, a dive fixes some knapsacks from a random sample of them, until
what is left can be listed. That finds covers, but refutes none.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from bpmkp.kernels.cover import Cover
from bpmkp.kernels.probing import Probing
from bpmkp.model.arrays import Floats, Ints
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.packing.cover.columns import Columns, Remainder
from bpmkp.packing.kinds import Kinds

ROUNDING = 1e-11  # relative; far above the error in a sum of values
STEPS_PER_EFFORT = 1_000_000
STEPS_PER_LISTING_STEP = 5
SAMPLE = 20_000  # patterns; so many are searched at once
SAMPLE_EACH = 600  # patterns of one knapsack kind
PATTERNS_PER_EFFORT = 100
MOST_PATTERNS = 400_000
THINNING = 0.6
FIXED_SHARE = 0.2  # of the knapsacks left, from one sample
DIVE_END_STEPS = 60_000_000
FIRST_RESTART = 400  # steps for each column, and at least STEPS_PER_EFFORT
RESTART_GROWTH = 1.3
FINDING_SHARE = 0.3
FINDING_COLUMNS = 20_000  # among far fewer, probing finds a cover as soon as the entropy does
MOST_PROBED_ROWS = 400  # the dense inverse is copied at every depth

Listing = Callable[[int, float], tuple[Ints, Ints] | None]


class CoverSearch:
    """A search for an exact cover among the patterns that lose little at the item values μ.

    `values` holds the μ of each item kind, and `best` the v_i of each knapsack kind.
    """

    def __init__(
        self, kinds: Kinds, values: Floats, best: list[float], omissions: Columns, seed: int
    ) -> None:
        self.kinds, self.values, self.best, self.omissions = kinds, values, best, omissions
        self.random = np.random.default_rng(seed)
        self.steps = 0

    def exhaust(self, whole: Remainder, effort: int, most: int | None = None) -> Answer | None:
        """Search all possible patterns, or return None if they are too many for this effort."""
        most = most or min(MOST_PATTERNS, max(SAMPLE, PATTERNS_PER_EFFORT * effort))
        listed = self._all_patterns(whole, most)
        return None if listed is None else self._search(listed, whole, effort * STEPS_PER_EFFORT)

    def sample(self, whole: Remainder, effort: int) -> Answer:
        """Dive, at least once."""
        last_step = self.steps + effort * STEPS_PER_EFFORT
        while (answer := self._dive(whole)).verdict is not Verdict.FITS:
            if self.steps >= last_step:
                return UNDECIDED
        return answer

    def omission_shares(self, left: Remainder) -> Floats:
        """How often each omission is used in the fractional cover of greatest entropy."""
        cover = self._cover(self._some_patterns(left), left)
        return np.array(cover.shares(len(self.omissions.lengths)))

    def _dive(self, left: Remainder) -> Answer:
        listed = None
        while listed is None:
            self.kinds.deadline.check()
            sample = self._some_patterns(left)
            cover = self._cover(sample, left)
            knapsacks = int(left.demands[: self.kinds.num_knapsacks].sum())
            columns = cover.dive(math.ceil(FIXED_SHARE * knapsacks))
            self.steps += cover.steps
            if not columns:
                return UNDECIDED
            left = left.after(sample, columns)
            listed = self._all_patterns(left, SAMPLE)
        return self._search(listed, left, DIVE_END_STEPS)

    def _search(self, listed: Columns, left: Remainder, steps: int) -> Answer:
        """A search that finds, with restarts; then one that refutes, for the remaining steps."""
        cover = self._cover(listed, left)
        if not left.chosen:
            cover.thin_out(steps // 2)
        probes = not left.chosen and len(left.demands) <= MOST_PROBED_ROWS
        last_step = cover.steps + int(steps * (FINDING_SHARE if probes else 1))
        restart = float(max(FIRST_RESTART * cover.active, STEPS_PER_EFFORT))
        if probes:
            last_step = min(last_step, cover.steps + steps * cover.active // FINDING_COLUMNS)
        refuted, columns = cover.search(0)
        while not refuted and columns is None and cover.steps < last_step:
            refuted, columns = cover.search(min(int(restart), last_step - cover.steps))
            restart *= RESTART_GROWTH
        self.steps += cover.steps
        if probes and not refuted and columns is None:
            probing = Probing(cover)
            refuted, columns = probing.search(steps - cover.steps)
            self.steps += probing.steps
        if columns is None:
            return DOES_NOT_FIT if refuted else UNDECIDED
        first = self.kinds.num_knapsacks
        patterns = [
            (owner, [row - first for row in rows])
            for owner, *rows in (*left.chosen, *listed.rows(columns))
            if owner < first
        ]
        return Answer(Verdict.FITS, self.kinds.assignment(patterns))

    def _cover(self, listed: Columns, left: Remainder) -> Cover:
        return Cover(
            np.cumsum(np.append(0, listed.lengths)).astype(np.intc),
            listed.entries.astype(np.intc),
            left.demands.tolist(),
            self.kinds.num_knapsacks,
            np.ascontiguousarray(listed.losses[:, : len(left.budgets)]),
            left.budgets.tolist(),
            int(self.random.integers(2**62)),
            self.kinds.deadline.check,
        )

    def _all_patterns(self, left: Remainder, most: int) -> Columns | None:
        found = []
        for knapsack, listing in self._listings(left):
            patterns = listing(most, 1.0)
            if patterns is None:
                return None
            found.append((knapsack, *patterns))
            most -= len(patterns[1])
        return self._columns(found)

    def _some_patterns(self, left: Remainder) -> Columns:
        """A pattern of k items is kept with probability q^(k − 2), which scaling makes up for."""
        found, keep = [], 1.0
        for knapsack, listing in self._listings(left):
            while (patterns := listing(SAMPLE_EACH, keep)) is None and keep > 1e-4:
                keep *= THINNING
            if patterns is not None:
                found.append((knapsack, *patterns))
                if len(patterns[1]) < SAMPLE_EACH / 4:
                    keep = min(1.0, keep / THINNING)
        return self._columns(found)

    def _listings(self, left: Remainder) -> Iterator[tuple[int, Listing]]:
        """For each knapsack kind that is left, a way to list its patterns."""
        kinds = self.kinds
        knapsacks = np.flatnonzero(left.demands[: kinds.num_knapsacks]).tolist()
        copies = left.demands[kinds.num_knapsacks :][: kinds.num_items]
        tables = kinds.tables(self.values, knapsacks, copies)
        for knapsack, (table, room) in zip(knapsacks, tables, strict=True):
            capacity, count = kinds.capacities[knapsack], kinds.cardinalities[knapsack]
            threshold = self.best[knapsack] - left.budgets[0]
            waste = int(left.budgets[1]) if len(left.budgets) > 1 else capacity
            allows, seed = kinds.rule(knapsack)[0], int(self.random.integers(2**62))
            before = table.steps
            try:
                yield (
                    knapsack,
                    partial(table.within, capacity, count, room, threshold, waste, allows, seed),
                )
            finally:
                self.steps += STEPS_PER_LISTING_STEP * (table.steps - before) + 20_000

    def _columns(self, found: list[tuple[int, Ints, Ints]]) -> Columns:
        kinds, parts = self.kinds, [self.omissions]
        if found:
            owners = np.repeat([each[0] for each in found], [len(each[2]) for each in found])
            items = np.concatenate([each[1] for each in found])
            lengths = np.concatenate([each[2] for each in found])
            holders = np.repeat(np.arange(len(lengths)), lengths)
            loss = np.array(self.best)[owners] - np.bincount(
                holders, self.values[items], len(owners)
            )
            load = np.bincount(holders, kinds.weights[items], len(owners))
            losses = np.column_stack(
                [np.maximum(loss, 0), np.array(kinds.capacities)[owners] - load]
            )
            entries = np.insert(items + kinds.num_knapsacks, np.cumsum(lengths) - lengths, owners)
            parts.append(Columns(entries, lengths + 1, losses))
        return Columns.joined(parts)
