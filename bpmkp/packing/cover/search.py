"""The patterns that a dual solution leaves possible, and the search for a cover among them.

Give each item kind any value μ, and let v_i be the best pattern value of knapsack i. A pattern's
*loss* is v_i less its value. If the losses of a solution cannot add up to more than some budget,
only patterns that lose at most that much can take part, and they are often few.

If they are too many to list, the search takes a sample of those that the fractional cover of
greatest entropy uses. That finds covers, but refutes none.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from bpmkp.kernels.beam import Beam
from bpmkp.kernels.cover import Cover
from bpmkp.kernels.probing import Probing
from bpmkp.model.arrays import Floats, Ints
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.packing.cover.columns import Columns, Remainder
from bpmkp.packing.cover.spread import Leaving, Patterns, Spread
from bpmkp.packing.kinds import Kinds

ROUNDING = 1e-11  # relative; far above the error in a sum of values
STEPS_PER_EFFORT = 1_000_000  # a step takes about a nanosecond


@dataclass(frozen=True)
class CoverParameters:
    """How the search for a cover shares out its steps."""

    steps_per_listing_step: int = 5
    """What a step in listing patterns costs, in steps of the search."""
    fewest_patterns: int = 20_000
    """So many patterns are listed, whatever the effort."""
    patterns_per_effort: int = 100
    """Listing more would leave no steps to search them."""
    most_patterns: int = 400_000
    """A limit on the memory."""
    sample_each: int = 30
    """The patterns of a knapsack in the sample of the narrowest beam. A wider one has more."""
    most_missed: float = 0.3
    """If a sample misses the odds of more knapsacks, the rest is sampled anew halfway."""
    narrowest_beam: int = 4_000_000
    """In steps. Most covers are found by it, and each next beam has twice as many."""
    beams: int = 5
    """The most doublings in one call, since the call before has tried the narrower ones."""
    least_entropy: float = -16
    """Below this estimate of the logarithm of their number, covers are not worth looking for."""
    finding_share: float = 0.3
    """Of the steps, those that try to find a cover before probing tries to refute it."""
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
            COVER.most_patterns, max(COVER.fewest_patterns, COVER.patterns_per_effort * effort)
        )
        listed = self._all_patterns(whole, most)
        return None if listed is None else self._search(listed, whole, effort * STEPS_PER_EFFORT)

    def sample(self, whole: Remainder, effort: int, spread: Spread | None = None) -> Answer:
        """Search ever wider beams in samples of the patterns, at least one."""
        last_step = self.steps + effort * STEPS_PER_EFFORT
        spread = spread or self.spread(whole)
        steps = COVER.narrowest_beam
        while (answer := self._dive(whole, spread, steps)).verdict is Verdict.UNDECIDED:
            if self.steps + steps >= last_step:
                return UNDECIDED
            steps = min(2 * steps, last_step - self.steps)
        return answer if answer.verdict is Verdict.FITS else UNDECIDED

    def spread(self, left: Remainder, before: Spread | None = None) -> Spread:
        """The fractional cover of greatest entropy that spends the first budget."""
        kinds, values, budget = self.kinds, self.values, left.budgets[0]
        numbers, copies, count = np.split(
            left.demands, np.cumsum([kinds.num_knapsacks, kinds.num_items])
        )
        leaving, omissions = Leaving.none(kinds.num_items), self.omissions
        if len(omissions.lengths):
            width = omissions.lengths[0]  # 2 if the copies left out are counted
            omitted = omissions.entries[::width] - kinds.num_knapsacks
            leaving.biases[omitted] = 0
            amounts = np.ones((width, kinds.num_items))
            amounts[0] = values
            amounts[0, omitted] += omissions.losses[:, 0]
            totals = np.append(budget - numbers @ self.best + copies @ values, count)
            leaving = Leaving(leaving.biases, amounts, totals[:width])
        spread = Spread(kinds, numbers, copies, leaving)
        if before is None:
            # Where a knapsack's waste is geometric, this slope of θ makes it spend the budget.
            slope = max(values @ kinds.weights / (kinds.weights @ (kinds.weights * 1.0) + 1), 1e-9)
            factor, rarity = math.log1p(numbers.sum() * slope / budget) / slope, math.log1p(copies.sum())
            spread.fit(factor * values - rarity, np.array([-factor, rarity])[: len(leaving.totals)])
        else:
            spread.fit(before.theta, before.multipliers)
        self.steps += spread.steps
        return spread

    def _dive(self, left: Remainder, spread: Spread, steps: int) -> Answer:
        """One beam. It answers "does not fit" where a wider one has no hope, which is no proof."""
        while spread.value >= 0:
            knapsacks = int(left.demands[: self.kinds.num_knapsacks].sum())
            whole = int(self.kinds.numbers.sum())
            size = COVER.sample_each * whole * (steps / COVER.narrowest_beam) ** 0.4
            before = spread.steps
            patterns, missed = spread.sample(int(size), self._seed())
            sample = self._columns(self.allowed(patterns))
            beam = self._beam(self._cover(sample, left), left)
            is_last = missed < COVER.most_missed
            if is_last and not left.chosen and beam.entropy < COVER.least_entropy - missed:
                self.steps += beam.steps
                return DOES_NOT_FIT
            columns = beam.search(steps if is_last else steps // 4, 0 if is_last else knapsacks // 2)
            self.steps += beam.steps + spread.steps - before
            if columns is None:
                return UNDECIDED
            left = left.after(sample, columns)
            if not left.demands[: self.kinds.num_knapsacks].any():
                return self._answer(left)
            spread = self.spread(left, spread)
        return UNDECIDED if left.chosen else DOES_NOT_FIT

    def _search(self, listed: Columns, whole: Remainder, steps: int) -> Answer:
        """A search that finds; then one that refutes, for the remaining steps."""
        cover, last_step = self._cover(listed, whole), self.steps + steps
        refuted, columns = cover.thin_out(steps // 2), None
        self.steps += cover.steps
        probes = len(whole.demands) <= COVER.most_probed_rows
        if not refuted:
            beam, width = self._beam(cover, whole), COVER.narrowest_beam // 4
            while (
                columns is None
                and beam.entropy > COVER.least_entropy
                and beam.steps + width < steps * (COVER.finding_share if probes else 1)
            ):
                columns, width = beam.search(width), 3 * width
            self.steps += beam.steps
        if probes and not refuted and columns is None:
            probing = Probing(cover)
            refuted, columns = probing.search(last_step - self.steps)
            self.steps += probing.steps
        if columns is None:
            return DOES_NOT_FIT if refuted else UNDECIDED
        return self._answer(whole.after(listed, columns))

    def _beam(self, cover: Cover, left: Remainder) -> Beam:
        """Its two sums of rows are the weight and the number of items, less what knapsacks hold."""
        kinds, sums = self.kinds, np.zeros((2, len(left.demands)))
        knapsacks, items = slice(kinds.num_knapsacks), slice(kinds.num_knapsacks, None)
        sums[0, knapsacks], sums[0, items][: kinds.num_items] = -np.array(kinds.capacities), kinds.weights
        sums[1, items][: kinds.num_items] = 1
        copies = left.demands[items][: kinds.num_items]
        if len(self.omissions.lengths) and self.omissions.lengths[0] == 2:
            sums[1, -1] = -1
            sums[0, -1] = -(sums[0] @ left.demands) / max(1, left.demands[-1])
        packed = min(1, -sums[0, knapsacks] @ left.demands[knapsacks] / (copies @ kinds.weights + 0.5))
        each = (packed * copies.sum() if sums[1,-1] >= 0 else sums[1] @ left.demands) / max(1, left.demands[knapsacks].sum())
        sums[1, knapsacks] = -each
        return Beam(cover, sums)

    def _answer(self, covered: Remainder) -> Answer:
        first = self.kinds.num_knapsacks
        patterns = [
            (owner, [row - first for row in rows]) for owner, *rows in covered.chosen if owner < first
        ]
        return Answer(Verdict.FITS, self.kinds.assignment(patterns))

    def _seed(self) -> int:
        return int(self.random.integers(2**62))

    def _cover(self, listed: Columns, left: Remainder) -> Cover:
        return Cover(
            np.cumsum(np.append(0, listed.lengths)).astype(np.intc),
            listed.entries.astype(np.intc),
            left.demands.tolist(),
            self.kinds.num_knapsacks,
            np.ascontiguousarray(listed.losses[:, : len(left.budgets)]),
            left.budgets.tolist(),
            self._seed(),
            self.kinds.deadline.check,
        )

    def _all_patterns(self, left: Remainder, most: int) -> Columns | None:
        kinds, found = self.kinds, [Patterns(*np.zeros((3, 0), dtype=np.int64))]
        knapsacks = np.flatnonzero(left.demands[: kinds.num_knapsacks]).tolist()
        copies = left.demands[kinds.num_knapsacks :][: kinds.num_items]
        lookups = kinds.tables.lookups(self.values, knapsacks, copies)
        for knapsack, lookup in zip(knapsacks, lookups, strict=True):
            table, capacity, count, room, allows = lookup
            threshold, before = self.best[knapsack] - left.budgets[0], table.steps
            waste = int(left.budgets[1]) if len(left.budgets) > 1 else capacity
            patterns = table.within(capacity, count, room, threshold, waste, allows, most)
            self.steps += COVER.steps_per_listing_step * (table.steps - before) + 20_000
            if patterns is None:
                return None
            found.append(Patterns(np.full(len(patterns[1]), knapsack), *patterns))
            most -= len(patterns[1])
        return self._columns(Patterns(*map(np.concatenate, zip(*found, strict=True))))

    def allowed(self, patterns: Patterns) -> Patterns:
        """Those that the rule accepts, if there is one."""
        if self.kinds.problem.rule is None:
            return patterns
        owners, items, lengths = patterns
        loads = np.split(items, np.cumsum(lengths))
        kept = np.array(
            [self.kinds.tables.allows(*each) for each in zip(owners.tolist(), loads, strict=False)],
            dtype=np.bool_,
        )
        self.steps += 2000 * len(kept)
        return Patterns(owners[kept], items[np.repeat(kept, lengths)], lengths[kept])

    def _columns(self, patterns: Patterns) -> Columns:
        kinds, (owners, items, lengths) = self.kinds, patterns
        holders = np.repeat(np.arange(len(lengths)), lengths)
        loss = np.array(self.best)[owners] - np.bincount(holders, self.values[items], len(owners))
        load = np.bincount(holders, kinds.weights[items], len(owners))
        losses = np.column_stack([np.maximum(loss, 0), np.array(kinds.capacities)[owners] - load])
        entries = np.insert(items + kinds.num_knapsacks, np.cumsum(lengths) - lengths, owners)
        return Columns.joined([self.omissions, Columns(entries, lengths + 1, losses)])
