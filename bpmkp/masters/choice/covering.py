"""Choosing and packing at once, for a subtree in which very many choices are worth the same.

A solution is worth the dual's bound less its losses: on each pattern, on each item that it takes
or leaves against its gain, and on the item count. Just under the bound it may lose very little,
and so it is an exact cover by few columns.

Pooled knapsacks have no patterns. An item may go there at the loss of its pool variable, however
full the pool is. That is a relaxation, which can refute but finds nothing.
"""

from dataclasses import dataclass, replace

import numpy as np

from bpmkp.common.arrays import Ints, classes, unpacked
from bpmkp.instance.features import Feature
from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.masters.choice.subtree import Subtree
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Verdict
from bpmkp.packing.cover.columns import Columns, Remainder
from bpmkp.packing.cover.sampling import Sampling
from bpmkp.packing.cover.search import ROUNDING, STEPS_PER_EFFORT, CoverSearch
from bpmkp.packing.kinds import Kinds
from bpmkp.problem.listed import Part
from bpmkp.tree.master import Domain
from bpmkp.tree.node import Node

LEAST_GAIN = 1e-6  # in the LP's units
SETUP_EFFORT = 2


@dataclass(frozen=True)
class CoveringParameters:
    """When a cover is tried, and for how long."""

    most_counts: int = 3
    """A cover tries at most so many different numbers of items, since each is a search of its
    own."""
    most_values: int = 1000
    """With more values than this between the target and the bound, a cover aims at one in
    between."""
    near_the_end: int = 2
    """With at most so many values above the target, the tree decides the knapsacks first."""
    node_effort: int = 40
    """A cover gets this effort at a node of the tree, where branching is the alternative."""
    node_patterns: int = 3000
    """With more patterns at a node, a cover is unlikely to end within that effort."""


COVERING = CoveringParameters()


def cover_top(subtree: Subtree, effort: int, most_patterns: int | None = None) -> float:
    """Find a solution near the subtree's bound, or lower the bound, for as long as that works.

    With `most_patterns`, it gives up at once if there are more. It returns the effort spent.
    """
    master, spent = subtree.master, 0.0
    while subtree.is_open and spent < effort:
        master.search.deadline.check()
        aim, target = _aim(subtree), master.search.target
        domain = subtree.domain(aim)
        if domain is not None:
            items, opened = master.choice(domain.upper)
            priced = opened[np.isin(master.kinds.of_knapsack[opened], list(master.knapsack_rows))]
            if domain.free[master.y].any() or len(items) == 0 or len(priced) == 0:
                break
            covering = _Covering(subtree, domain, aim, items, priced)
            refuted = covering.refutes(effort, most_patterns)
            spent += covering.covers.steps / STEPS_PER_EFFORT + SETUP_EFFORT
            if not refuted and master.search.target > target:
                continue
            if not refuted:
                subtree.ambition /= 2
                break
        subtree.rule_out(aim)
        master.search.stats["covers"] += 1
    return spent


def cover_node(master: ChoiceMaster, node: Node) -> float:
    """Try a cover at a node, and return the effort. It needs all knapsacks decided."""
    is_counted = Feature.CARDINALITIES in master.search.problem.features
    if node.dual is None or (master.pools and is_counted):
        return 0  # the cover is blind to a pool's count, and so seldom refutes anything
    subtree = Subtree(master, node.branch, node.dual)
    if subtree.top <= master.search.target + COVERING.near_the_end * master.search.problem.step:
        node.urgent = master.y
    return cover_top(subtree, COVERING.node_effort, COVERING.node_patterns)


def is_wide(subtree: Subtree) -> bool:
    """Whether the gap holds too many values to rule out one by one."""
    search = subtree.master.search
    return subtree.top - search.target > COVERING.most_values * search.problem.step


def _aim(subtree: Subtree) -> int:
    target, step = subtree.master.search.target, subtree.master.search.problem.step
    if not is_wide(subtree):
        return subtree.top
    return target + int((subtree.top - target) // step * subtree.ambition) * step


class _Covering:
    """The solutions worth `aim` in a domain whose knapsacks are all decided."""

    def __init__(
        self, subtree: Subtree, domain: Domain, aim: int, items: Ints, knapsacks: Ints
    ) -> None:
        self.master, self.search, self.aim = subtree.master, subtree.master.search, aim
        self.is_wide = is_wide(subtree)
        master, dual, whole = self.master, subtree.dual, self.search.problem
        taken, _ = master.choice(domain.lower)
        problem = replace(whole.select(items, knapsacks), required=np.isin(items, taken))
        self.part = Part(problem, items, knapsacks, unpacked(whole.num_items), 0)
        free, gains = ~problem.required, np.zeros(whole.num_items)
        gains[master.optional] = dual.gains[master.t]
        gains = gains[items] * free
        labels = classes(problem.item_kinds, free, gains)
        self.kinds = kinds = Kinds(problem, self.search.deadline, labels)

        first = kinds.first_items
        rows, gains = master.kinds.of_item[items[first]], gains[first]
        if_taken = np.maximum(-gains, 0)
        if_left = np.where(free[first], np.maximum(gains, 0), np.inf)
        for x in master.x:
            in_pool = np.append(np.maximum(-dual.gains[x], 0), np.inf)[np.minimum(rows, len(x))]
            if_left = np.minimum(if_left, if_taken + in_pool)
        # With fewer items, several of the master's knapsack kinds may be one. Each of their
        # multipliers bounds its patterns, and only the least overstates no loss.
        owners = [master.knapsack_rows[owner] for owner in master.kinds.of_knapsack[knapsacks]]
        least = np.full(kinds.num_knapsacks, np.inf)
        np.minimum.at(least, kinds.of_knapsack, dual.multipliers[owners])
        best = least.tolist()

        (counter,) = master.counters
        per_item = dual.gains[counter]
        self.counted = abs(per_item) > LEAST_GAIN * master.unit and not master.pools
        self.omitted = np.flatnonzero(if_left < np.inf)
        omissions = Columns.omitting(
            kinds, self.omitted, if_left[self.omitted], counted=self.counted
        )
        values = dual.multipliers[rows] - if_taken
        self.covers = CoverSearch(kinds, values, best, omissions, self.search.seed())

        gap = dual.value(domain) - aim + ROUNDING * (float(kinds.numbers @ best) + 1)
        self.budgets = {0: gap}
        """The budgets of loss are by the number of items left out, if that matters."""
        if self.counted:
            optional, ends = len(items) - int(whole.required.sum()), (domain.lower, domain.upper)
            ideal = ends[int(per_item > 0)][counter]
            counts = range(
                int(domain.lower[counter]), min(optional, int(domain.upper[counter])) + 1
            )
            budgets = {optional - count: gap - per_item * (ideal - count) for count in counts}
            self.budgets = {omitted: budget for omitted, budget in budgets.items() if budget > 0}

    def refutes(self, effort: int, most_patterns: int | None) -> bool:
        """Whether there is proven to be no such solution. One that is found is offered."""
        is_whole = len(self.budgets) <= COVERING.most_counts
        if not (is_whole or self.is_wide):
            return False
        likeliest = sorted(self.budgets.items(), key=lambda each: -each[1])
        for omitted, budget in likeliest[: COVERING.most_counts]:
            demands = np.concatenate([self.kinds.numbers, self.kinds.copies, [omitted]])
            whole = Remainder(demands, np.array([budget]))
            answer = self.covers.exhaust(whole, effort, most_patterns)
            if answer is None:
                samples = not most_patterns and not self.master.pools
                answer = self._without_listing_all(whole, effort) if samples else UNDECIDED
            if answer.assignment is not None:
                self.search.offer(self.part.restore(answer.assignment))
            if answer.verdict is not Verdict.DOES_NOT_FIT:
                return False
        return is_whole

    def _without_listing_all(self, whole: Remainder, effort: int) -> Answer:
        """Sample for a cover, or else try to refute without an outsized knapsack's many
        patterns."""
        kinds, covers = self.kinds, self.covers
        answer = Sampling(covers, whole).run(effort)
        if answer.verdict is Verdict.FITS or self.counted or not kinds.has_outsized_knapsack:
            return answer
        every, demands = np.arange(kinds.num_items), whole.demands.copy()
        demands[kinds.num_knapsacks - 1] = 0
        free = Columns.omitting_freely(kinds, every)
        others = CoverSearch(kinds, covers.values, covers.best, free, covers.seed())
        relaxed = others.exhaust(replace(whole, demands=demands), effort)
        covers.steps += others.steps
        return DOES_NOT_FIT if relaxed is DOES_NOT_FIT else UNDECIDED
