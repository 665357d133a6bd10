"""The patterns that a dual solution leaves possible, and the search for a cover among them.

Give each item kind any value μ, and let v_i be the best pattern value of knapsack i. A pattern's
*loss* is v_i less its value. If the losses of a solution cannot add up to more than some budget,
only patterns that lose at most that much can take part, and they are often few.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import Floats
from bpmkp.kernels.cover.beam import Beam
from bpmkp.kernels.cover.probing import Probing
from bpmkp.kernels.cover.thinning import Cover
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.packing.cover.columns import Columns, Patterns, Remainder
from bpmkp.packing.kinds import Kinds

ROUNDING = 1e-11  # relative; far above the error in a sum of values
STEPS_PER_EFFORT = 1_000_000  # a step takes about a nanosecond
STEPS_PER_LISTING = 20_000  # of one knapsack kind, beside those of its search


@dataclass(frozen=True)
class CoverParameters:
    """Which packings are tried as a cover, and how its search shares out its steps."""

    most_items_each: int = 12
    """With more items in an average knapsack, patterns are too many, columns converge slowly, and
    the split stage does better."""
    most_kinds: int = 5000
    """Items and knapsacks may have so many kinds together, since each is a row of the cover."""
    steps_per_listing_step: int = 5
    """A step in listing patterns costs so many steps of the search."""
    fewest_patterns: int = 20_000
    """So many patterns are listed, whatever the effort."""
    patterns_per_effort: int = 100
    """So many patterns are listed for each unit of effort. More would leave no steps to search
    them."""
    most_patterns: int = 400_000
    """At most so many patterns are listed, which limits the memory."""
    first_beam: int = 1_000_000
    """The first beam gets so many steps, and finds most covers of listed patterns."""
    steps_per_column: int = 40
    """The narrowest beam takes so many steps for each column and each knapsack."""
    beam_growth: int = 3
    """Each next beam has so many times the steps."""
    doubtful_entropy: float = -8
    """Covers are unlikely if the beam's estimate of the entropy is below this. It is low by about
    8."""
    finding_share: float = 0.3
    """This share of the steps tries to find a cover before probing tries to refute it."""
    most_probed_rows: int = 400
    """Probing takes at most so many rows, since it copies its dense inverse at every depth."""


COVER = CoverParameters()


def hope(beam: Beam) -> float:
    """The share of its steps that a beam is worth. It halves as covers become e times rarer."""
    return float(2 ** min(0, beam.entropy - COVER.doubtful_entropy))


class CoverSearch:
    """A search for an exact cover among the patterns that lose little at the item values μ.

    `values` holds the μ of each item kind, and `best` the v_i of each knapsack kind.
    """

    def __init__(
        self, kinds: Kinds, values: Floats, best: list[float], omissions: Columns, seed: int
    ) -> None:
        self.kinds, self.values, self.best, self.omissions = kinds, values, best, omissions
        self.random = np.random.default_rng(seed)
        self.counts_omissions = bool(omissions.lengths.max(initial=0) > 1)
        """This is true if the last row demands a number of omissions."""
        self.steps = 0

    def exhaust(self, whole: Remainder, effort: int, most: int | None = None) -> Answer | None:
        """Search all possible patterns, or return None if they are too many for this effort."""
        most = most or min(
            COVER.most_patterns, max(COVER.fewest_patterns, COVER.patterns_per_effort * effort)
        )
        if (patterns := self.patterns(whole, most)) is None:
            return None
        return self._search(self.columns(patterns), whole, effort * STEPS_PER_EFFORT)

    def probe(self, listed: Columns, whole: Remainder, effort: int) -> Answer:
        """Search these columns by probing alone."""
        return self._probe(self.cover(listed, whole), listed, whole, effort * STEPS_PER_EFFORT)

    def _search(self, listed: Columns, whole: Remainder, steps: int) -> Answer:
        """A search that finds; then one that refutes, for the remaining steps."""
        cover, last_step = self.cover(listed, whole), self.steps + steps
        refuted = cover.thin_out(steps // 2)
        self.steps += cover.steps
        if refuted:
            return DOES_NOT_FIT
        probes = len(whole.demands) <= COVER.most_probed_rows
        columns = self._find(cover, whole, steps * (COVER.finding_share if probes else 1))
        if columns is None:
            return self._probe(cover, listed, whole, last_step - self.steps)
        return self.answer(whole.after(listed, columns))

    def _probe(self, cover: Cover, listed: Columns, whole: Remainder, steps: int) -> Answer:
        """Search by probing. SCIP takes several times as long, and subset-row cuts close little."""
        if len(whole.demands) > COVER.most_probed_rows:
            return UNDECIDED
        probing = Probing(cover)
        refuted, columns = probing.search(steps)
        self.steps += probing.steps
        if columns is None:
            return DOES_NOT_FIT if refuted else UNDECIDED
        return self.answer(whole.after(listed, columns))

    def _find(self, cover: Cover, whole: Remainder, steps: float) -> list[int] | None:
        """Ever wider beams, for as long as covers are likely and the steps last."""
        knapsacks = int(whole.parts(self.kinds)[0].sum())
        width = max(COVER.first_beam, COVER.steps_per_column * cover.active * knapsacks)
        if width > steps:
            return None
        beam, columns = self.beam(cover, whole), None
        while columns is None and beam.steps + width < steps * hope(beam):
            columns, width = beam.search(width), COVER.beam_growth * width
        self.steps += beam.steps
        return columns

    def beam(self, cover: Cover, left: Remainder) -> Beam:
        """A beam search, whose sums of rows are the weight and the number of items, less a
        knapsack's of each."""
        kinds, (numbers, copies, count) = self.kinds, left.parts(self.kinds)
        room, weight = numbers @ np.array(kinds.capacities), copies @ kinds.weights
        if self.counts_omissions:
            packed, omission = copies.sum() - count[0], [(room - weight) / max(1, count[0]), -1]
        else:
            packed, omission = copies.sum() * min(1, room / max(1, weight)), [0, 0]
        each = packed / max(1, numbers.sum())
        by_knapsack = [-np.array(kinds.capacities), np.full(len(numbers), -each)]
        by_item = [kinds.weights, np.ones(len(copies))]
        sums = np.column_stack([by_knapsack, by_item, omission])
        return Beam(cover, np.ascontiguousarray(sums[:, : len(left.demands)]))

    def answer(self, covered: Remainder) -> Answer:
        """The packing that the chosen columns make."""
        first = self.kinds.num_knapsacks
        patterns = [
            (owner, [row - first for row in rows])
            for owner, *rows in covered.chosen
            if owner < first
        ]
        return Answer(Verdict.FITS, self.kinds.assignment(patterns))

    def seed(self) -> int:
        return int(self.random.integers(2**62))

    def cover(self, listed: Columns, left: Remainder) -> Cover:
        return Cover(
            np.cumsum(np.append(0, listed.lengths)).astype(np.intc),
            listed.entries.astype(np.intc),
            left.demands.tolist(),
            self.kinds.num_knapsacks,
            np.ascontiguousarray(listed.losses[:, : len(left.budgets)]),
            left.budgets.tolist(),
            self.seed(),
            self.kinds.deadline.metered(),
        )

    def patterns(self, left: Remainder, most: int, longest: int = 2**62) -> Patterns | None:
        """All patterns that keep within the budgets, or None if they are more than `most`."""
        kinds, found = self.kinds, [Patterns(*np.zeros((3, 0), dtype=np.int64))]
        numbers, copies, _ = left.parts(kinds)
        knapsacks = np.flatnonzero(numbers).tolist()
        lookups = kinds.tables.lookups(self.values, knapsacks, copies)
        for knapsack, lookup in zip(knapsacks, lookups, strict=True):
            table, capacity, count, room, allows = lookup
            threshold, before = self.best[knapsack] - left.budgets[0], table.steps
            waste = int(left.budgets[1]) if len(left.budgets) > 1 else capacity
            patterns = table.within(
                capacity, min(count, longest), room, threshold, waste, allows, most
            )
            steps = COVER.steps_per_listing_step * (table.steps - before) + STEPS_PER_LISTING
            self.steps += steps
            kinds.deadline.spend(steps / STEPS_PER_EFFORT)
            if patterns is None:
                return None
            found.append(Patterns(np.full(len(patterns[1]), knapsack), *patterns))
            most -= len(patterns[1])
        return Patterns(*map(np.concatenate, zip(*found, strict=True)))

    def columns(self, patterns: Patterns) -> Columns:
        """The omissions, and these patterns with their losses."""
        kinds, (owners, items, lengths) = self.kinds, patterns
        holders = np.repeat(np.arange(len(lengths)), lengths)
        loss = np.array(self.best)[owners] - np.bincount(holders, self.values[items], len(owners))
        load = np.bincount(holders, kinds.weights[items], len(owners))
        losses = np.column_stack([np.maximum(loss, 0), np.array(kinds.capacities)[owners] - load])
        entries = np.insert(items + kinds.num_knapsacks, np.cumsum(lengths) - lengths, owners)
        return Columns.joined([self.omissions, Columns(entries, lengths + 1, losses)])
