"""Choosing and packing at once, for a region in which very many choices are worth the same.

With the region's duals μ on the items and ν on their count, a solution is worth

    Σ pattern values + Σ_packed (p_j − μ_j − ν) + ν · count − costs.

Just under the bound, it may therefore lose very little on its patterns and on the items that it
leaves out, and it is an exact cover by few columns.
"""

from dataclasses import replace

import numpy as np

from bpmkp.model.arrays import Floats, Ints, Mask, classes, unpacked
from bpmkp.model.problem import Part
from bpmkp.packing.answer import UNDECIDED, Answer, Verdict
from bpmkp.packing.columns import Columns, Remainder
from bpmkp.packing.cover_search import ROUNDING, CoverSearch
from bpmkp.packing.kinds import PRICING_STEPS, Kinds
from bpmkp.tree.choice_master import ChoiceMaster
from bpmkp.tree.master import Box
from bpmkp.tree.node import Node
from bpmkp.tree.region import Region

MOST_COUNTS = 3  # different numbers of items, each of which is a search of its own
NODE_EFFORT = 60
NODE_PATTERNS = 3000
DRAWS = 2000
EFFORT_PER_SET = 400


def cover_top(region: Region, effort: int, most_patterns: int | None = None) -> None:
    """Find a solution worth the region's bound, or lower the bound, for as long as that works.

    With `most_patterns`, give up at once if there are more.
    """
    master = region.master
    while region.is_open and not master.pools:
        aim = region.top
        box = region.box(aim)
        if box is not None:
            if box.free[master.y].any() or not all(map(len, master.choice(box.upper))):
                return
            if not _Covering(region, box, aim).refutes(effort, most_patterns):
                return
        region.rule_out(aim)
        master.search.stats["covers"] += 1


def cover_node(node: Node) -> None:
    """Deep in the tree the patterns are often few, and a cover is far quicker than branching."""
    if isinstance(node.master, ChoiceMaster) and node.dual is not None:
        cover_top(Region(node.master, node.branch, node.dual), NODE_EFFORT, NODE_PATTERNS)


class _Covering:
    """The solutions worth `aim` in a box whose knapsacks are all decided."""

    def __init__(self, region: Region, box: Box, aim: int) -> None:
        self.master, self.search, self.aim = region.master, region.master.search, aim
        master, whole = self.master, self.search.problem
        (taken, _), (items, knapsacks) = master.choice(box.lower), master.choice(box.upper)
        problem = replace(whole.select(items, knapsacks), required=np.isin(items, taken))
        self.part = Part(problem, items, knapsacks, unpacked(whole.num_items), 0)
        free = ~problem.required
        labels = classes(problem.item_kinds, free, problem.profits * free)
        self.kinds = kinds = Kinds(problem, self.search.deadline, labels)

        multipliers, (at_most, at_least) = region.dual.multipliers, master.count_rows
        self.per_item = multipliers[at_most] - multipliers[at_least]
        self.per_item *= abs(self.per_item) > 1e-6 * master.unit
        values = multipliers[master.kinds.of_item[items]]
        gains = problem.profits - values - self.per_item
        # An item that loses passes its loss on to the patterns, so that no omission gains.
        passed = np.minimum(gains, 0) * free
        values, gains = (values + passed)[kinds.first_items], gains - passed
        every = range(kinds.num_knapsacks)
        best = [
            each.bound for each in kinds.price(values, every, [0.0] * len(every), PRICING_STEPS)
        ]
        self.optional = np.flatnonzero(free[kinds.first_items])
        losses = gains[kinds.first_items[self.optional]]
        omissions = Columns.omitting(kinds, self.optional, losses, counted=bool(self.per_item))
        self.covers = CoverSearch(kinds, values, best, omissions, self.search.seed())

        supply = float(kinds.numbers @ best)
        size = supply + np.abs(gains).sum() + abs(self.per_item) * len(items) + abs(aim)
        leeway = supply + gains.sum() - problem.costs.sum() - aim + ROUNDING * (size + 1)
        (counter,), fixed = master.counters, int(whole.required.sum())
        fewest = max(len(taken), fixed + int(box.lower[counter]))
        most = min(len(items), fixed + int(box.upper[counter]))
        counts = range(fewest, most + 1) if self.per_item else [len(items)]
        budgets = {len(items) - count: leeway + self.per_item * count for count in counts}
        self.budgets = {omitted: budget for omitted, budget in budgets.items() if budget > 0}
        """By the number of items left out, if that matters."""

    def refutes(self, effort: int, most_patterns: int | None) -> bool:
        """Whether there is proven to be no such solution. One that is found is offered."""
        if len(self.budgets) > MOST_COUNTS:
            return False
        for omitted, budget in self.budgets.items():
            demands = np.concatenate([self.kinds.numbers, self.kinds.copies, [omitted]])
            whole = Remainder(demands, np.array([budget]))
            answer = self.covers.exhaust(whole, effort, most_patterns)
            if answer is None:
                answer = UNDECIDED if most_patterns else self._sample(whole, effort)
            if answer.assignment is not None:
                self.search.offer(self.part.restore(answer.assignment))
            if answer.verdict is not Verdict.DOES_NOT_FIT:
                return False
        return True

    def _sample(self, whole: Remainder, effort: int) -> Answer:
        """With the count fixed, few sets have the right profit, and a dive would miss them all.

        So sets are drawn first, and handed to the packer.
        """
        kinds, part = self.kinds, self.part
        if self.per_item:
            shares = np.zeros(kinds.num_items)
            shares[self.optional] = self.covers.omission_shares(whole)
            profits, count = part.problem.profits, int(whole.demands[-1])
            spare = int(profits.sum() - part.problem.costs.sum()) - self.aim
            odds, seed = (shares / kinds.copies)[kinds.of_item], self.search.seed()
            sets = _likely_sets(odds, profits, count, spare, seed)[: 1 + effort // EFFORT_PER_SET]
            for left_out in sets:
                self.master.checks.check(part.items[~left_out], part.knapsacks)
                if self.search.value >= self.aim:
                    break
            if len(sets):
                return UNDECIDED
        return self.covers.sample(whole, effort)


def _likely_sets(shares: Floats, profits: Ints, count: int, total: int, seed: int) -> Mask:
    """Sets of so many items and so much profit, drawn with these odds; the likeliest first.

    Each half of the items is drawn by itself, and halves that add up are matched.
    """
    shares = np.clip(shares, 1e-9, 1 - 1e-9)
    draws = np.random.default_rng(seed).random((DRAWS, len(shares))) < shares
    half = np.arange(len(shares)) % 2 == 0
    firsts, seconds = draws & half, draws & ~half
    by_sums = {(int(first.sum()), int(first @ profits)): first for first in firsts}
    sets = [
        by_sums[lacking] | second
        for second in seconds
        if (lacking := (count - int(second.sum()), total - int(second @ profits))) in by_sums
    ]
    unique = np.unique(np.array(sets, dtype=np.bool_).reshape(-1, len(shares)), axis=0)
    return unique[np.argsort(-(unique * np.log(shares / (1 - shares))).sum(axis=1), kind="stable")]
