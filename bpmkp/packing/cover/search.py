"""The patterns that a dual solution leaves possible, and the search for a cover among them.

Give each item kind any value μ, and let v_i be the best pattern value of knapsack i. A pattern's
*loss* is v_i less its value. If the losses of a solution cannot add up to more than some budget,
only patterns that lose at most that much can take part, and they are often few.

If they are too many to list, a dive fixes some knapsacks from a random sample of them, until
what is left can be listed. That finds covers, but refutes none.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from bpmkp.kernels.cover import Cover
from bpmkp.kernels.probing import Probing
from bpmkp.model.arrays import Floats, Ints
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.packing.cover.columns import Columns, Remainder
from bpmkp.packing.kinds import Kinds

ROUNDING = 1e-11  # relative; far above the error in a sum of values
STEPS_PER_EFFORT = 1_000_000  # a step takes about a nanosecond

Listing = Callable[[int, float], tuple[Ints, Ints] | None]


@dataclass(frozen=True)
class CoverParameters:
    """How the search for a cover shares out its steps."""

    steps_per_listing_step: int = 5
    """What a step in listing patterns costs, in steps of the search."""
    sample_size: int = 20_000
    """So many patterns are searched at once, whatever the effort."""
    sample_each: int = 600
    """The patterns of one knapsack kind in a sample: enough to leave the dive a choice."""
    patterns_per_effort: int = 100
    """Listing more would leave no steps to search them."""
    most_patterns: int = 400_000
    """A limit on the memory."""
    thinning: float = 0.6
    """What the chance to keep a pattern is multiplied by, until a sample is small enough."""
    fixed_share: float = 0.2
    """Of the knapsacks left, those fixed from one sample, which soon has no pattern that fits."""
    dive_end_steps: int = 60_000_000
    """For what a dive leaves. Past them, a new dive is the better bet."""
    first_restart: int = 400
    """Steps for each column before the first restart, since search times have heavy tails."""
    restart_growth: float = 1.3
    """Each run is so many times longer, so that a long search gets its chance too."""
    finding_share: float = 0.3
    """Of the steps, those that try to find a cover before probing tries to refute it."""
    finding_columns: int = 20_000
    """Among far fewer columns, probing finds a cover as soon as the entropy does."""
    most_probed_rows: int = 400
    """Probing copies its dense inverse at every depth."""


COVER = CoverParameters()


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
        most = most or min(
            COVER.most_patterns, max(COVER.sample_size, COVER.patterns_per_effort * effort)
        )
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
            columns = cover.dive(math.ceil(COVER.fixed_share * knapsacks))
            self.steps += cover.steps
            if not columns:
                return UNDECIDED
            left = left.after(sample, columns)
            listed = self._all_patterns(left, COVER.sample_size)
        return self._search(listed, left, COVER.dive_end_steps)

    def _search(self, listed: Columns, left: Remainder, steps: int) -> Answer:
        """A search that finds, with restarts; then one that refutes, for the remaining steps."""
        cover = self._cover(listed, left)
        if not left.chosen:
            cover.thin_out(steps // 2)
        probes = not left.chosen and len(left.demands) <= COVER.most_probed_rows
        last_step = cover.steps + int(steps * (COVER.finding_share if probes else 1))
        restart = float(max(COVER.first_restart * cover.active, STEPS_PER_EFFORT))
        if probes:
            last_step = min(last_step, cover.steps + steps * cover.active // COVER.finding_columns)
        refuted, columns = cover.search(0)
        while not refuted and columns is None and cover.steps < last_step:
            refuted, columns = cover.search(min(int(restart), last_step - cover.steps))
            restart *= COVER.restart_growth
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
            while (patterns := listing(COVER.sample_each, keep)) is None and keep > 1e-4:
                keep *= COVER.thinning
            if patterns is not None:
                found.append((knapsack, *patterns))
                if len(patterns[1]) < COVER.sample_each / 4:
                    keep = min(1.0, keep / COVER.thinning)
        return self._columns(found)

    def _listings(self, left: Remainder) -> Iterator[tuple[int, Listing]]:
        """For each knapsack kind that is left, a way to list its patterns."""
        kinds = self.kinds
        knapsacks = np.flatnonzero(left.demands[: kinds.num_knapsacks]).tolist()
        copies = left.demands[kinds.num_knapsacks :][: kinds.num_items]
        lookups = kinds.tables.lookups(self.values, knapsacks, copies)
        for knapsack, lookup in zip(knapsacks, lookups, strict=True):
            table, capacity, count, room, allows = lookup
            threshold = self.best[knapsack] - left.budgets[0]
            waste = int(left.budgets[1]) if len(left.budgets) > 1 else capacity
            seed = int(self.random.integers(2**62))
            before = table.steps
            try:
                yield (
                    knapsack,
                    partial(table.within, capacity, count, room, threshold, waste, allows, seed),
                )
            finally:
                self.steps += COVER.steps_per_listing_step * (table.steps - before) + 20_000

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
