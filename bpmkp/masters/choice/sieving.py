"""Enumerating the best choices, with the LP as a separator (a Benders decomposition).

Every dual of the master is a cut on the choices alone: gains · choice + constant ≥ aim. Near
the bound, few choices pass the root's cut, and a compiled search lists them at nanoseconds a
node. The best of the list goes to the LP, with profits that pull towards it. If the LP cannot
reach it, the new dual removes it and most of its like. If it can, the choice is packed. A few
dozen LPs thus do the work of thousands of nodes. Branching instead would enumerate a knapsack with
an LP at every node, since the LP has few fractional items. Cuts from the spread would each be
quicker than the LP's, but more of them are needed.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.kernels.cover.sieve import Sieve
from bpmkp.masters.choice.shared_cuts import SharedCuts
from bpmkp.masters.choice.subtree import Subtree
from bpmkp.masters.master_lp import Infeasible
from bpmkp.packing.cover.search import ROUNDING
from bpmkp.problem.listed import Shortcut
from bpmkp.tree.master import INTEGRAL, Domain, Dual

STEPS_PER_EFFORT = 60_000
PIVOTS_PER_EFFORT = 50
PIVOTS_PER_ROUND = 10  # what a round of pricing costs, in pivots, or more if its table is large
CELLS_PER_PIVOT = 50_000  # of a pricing table
SEARCH_COST = 3  # of pricing's own count; its long searches run in a table too large for the cache
WIDEST_TABLE = 16_384
EFFORT_PER_DOMINATED = 0.05
COUNT_CUTS = 3
SLACK_UNITS = 2**29


@dataclass(frozen=True)
class SieveParameters:
    """How far the sieve goes, and how it asks the LP."""

    batch: int = 2000
    """So many choices are listed at once. The best goes first, and its cut removes many others."""
    most_cuts: int = 1000
    """The sieve takes at most so many cuts, since each slows every node of the listing."""
    most_free: int = 2000
    """With more free variables, too many choices pass the cuts."""
    pulls: tuple[float, ...] = (0.7, 5.0)
    """The LP is pulled towards a choice by these multiples of the mean profit. The gentle pull
    gives cuts that prune earlier."""
    choices_apart: int = 20
    """Each further worker picks among so many more of the best choices."""
    pause_period: int = 150
    """After so much effort another search may have a short turn, since a pass cannot be resumed."""
    depth_growth: float = 1.3
    """The range of values grows by this factor after a pass that needed cuts, and else doubles."""


SIEVE = SieveParameters()


class Sieving:
    """The sieve at work on one subtree, with the cuts that it has gathered."""

    def __init__(self, subtree: Subtree) -> None:
        self.subtree, self.master, self.search = subtree, subtree.master, subtree.master.search
        objective = Dual(np.empty(0), self.master.profits, self.master.offset + 0.5)
        self.cuts = [subtree.dual, objective]
        self.depth = 1.0
        """The next pass takes in so many values below the bound."""
        self._shared = SharedCuts(self.master)
        self._next_pause = self._work() + SIEVE.pause_period

    def run(self, effort: int) -> None:
        """Lower the subtree's bound pass by pass, with about so many milliseconds of steps."""
        self._steps, self._last_work = effort * STEPS_PER_EFFORT, self._work() + effort
        while self.subtree.is_open:
            step = self.search.problem.step
            aim = max(self.search.target, self.subtree.top - int(self.depth - 1) * step)
            cuts = len(self.cuts)
            if not self._exhaust(aim):
                return
            self.subtree.rule_out(max(aim, self.search.target))
            self.depth *= 2 if len(self.cuts) == cuts else SIEVE.depth_growth

    def _work(self) -> float:
        relaxation, kinds = self.master.relaxation, self.master.kinds
        width = max((kinds.capacities[kind] for kind in self.master.knapsack_rows), default=0)
        table = kinds.num_items * min(width, WIDEST_TABLE) / CELLS_PER_PIVOT
        pivots = relaxation.lp.pivots + max(PIVOTS_PER_ROUND, table) * relaxation.rounds
        return (
            pivots / PIVOTS_PER_EFFORT
            + self.master.checks.spent
            + SEARCH_COST * self.master.searched
        )

    def _exhaust(self, aim: int) -> bool:
        """Decide every choice worth at least `aim`. False if the effort runs out first."""
        domain = self.subtree.domain(aim)
        if domain is None or any(cut.value(domain) < aim for cut in self.cuts):
            return True
        free = np.flatnonzero(self.master.choices & domain.free)
        if len(free) > SIEVE.most_free:
            return False
        ranks = np.round(np.abs(self.subtree.dual.gains[free]) / self.master.unit, 5)
        free = free[np.lexsort((-np.abs(self.master.profits[free]), -ranks))]
        sieve = Sieve(len(free), SIEVE.most_cuts + COUNT_CUTS + 2 * len(free))
        for cut in (*self.cuts[:2], *self._count_cuts(domain, aim), *self.cuts[2:]):
            _add_cut(sieve, cut, domain, free, aim)
        self._order_equals(sieve, free)
        while not sieve.finished:
            if self._steps <= 0:
                return False
            before = sieve.steps
            batch = sieve.advance(self._steps, SIEVE.batch, self.search.deadline.metered())
            self._steps -= sieve.steps - before + len(batch) * len(free)
            if not self._decide_batch(batch.astype(np.float64), sieve, domain, free, aim):
                return False
            if self.search.target > aim:
                return self.search.closed or self._exhaust(self.search.target)
        return True

    def _decide_batch(
        self, batch: Floats, sieve: Sieve, domain: Domain, free: Ints, aim: int
    ) -> bool:
        """Take the best choice left until all are cut off or checked."""
        master, point = self.master, domain.copy()
        point.upper[free] = 0
        values = master.offset + master.profits @ point.lower + _totals(batch, master.profits[free])
        left = np.argsort(-values, kind="stable")

        def apply(cut: Dual, left: Ints) -> Ints:
            self.cuts.append(cut)
            _add_cut(sieve, cut, domain, free, aim)
            return left[cut.value(point) + _totals(batch[left], cut.gains[free]) >= aim]

        while len(left) and values[left[0]] >= max(aim, self.search.target):
            if (
                self._work() > self._last_work
                or len(self.cuts) >= SIEVE.most_cuts
                or self.search.closed
            ):
                return False
            self.search.deadline.check()
            if self._work() >= self._next_pause:
                self._next_pause = self._work() + SIEVE.pause_period
                master.checks.meanwhile()
            if heard := self._shared.heard():
                for each in heard[: SIEVE.most_cuts - len(self.cuts)]:
                    left = apply(each, left)
                continue
            choice, place = point.copy(), self._next(batch, left)
            choice.lower[free] = choice.upper[free] = batch[taken := left[place]]
            left = np.delete(left, place)
            if values[taken] < self.search.target:
                continue
            if not master.propagate(choice):
                self._last_work -= EFFORT_PER_DOMINATED
                continue
            chosen = master.choice(choice.lower)
            cut = None if master.checks.knows(*chosen) else self._separate(choice, aim)
            if cut is None:
                master.checks.check(*chosen)
                continue
            self.search.stats["sieve_cuts"] += 1
            self._shared.tell(cut)
            left = apply(cut, left)
        return True

    def _next(self, batch: Floats, left: Ints) -> int:
        """The best choice's place. Further workers take one nearly as good, but most unlike it."""
        near = left[: 1 + SIEVE.choices_apart * self._shared.place]
        return int(np.abs(batch[near] - batch[left[0]]).sum(axis=1).argmax())

    def _separate(self, choice: Domain, aim: int) -> Dual | None:
        """A dual that rules the choice out, or None if the LP admits it."""
        master, choices = self.master, self.master.choices
        domain = self.subtree.branch.domain(master)
        mean_profit = np.abs(master.profits).sum() / max(1, choices.sum())
        direction = (2 * choice.lower - 1) * choices * mean_profit
        for pull in SIEVE.pulls:
            try:
                dual = master.relaxation.solve(
                    domain, master.profits + pull * direction, nudged=True
                )
            except Infeasible:
                return None
            if dual is None or dual.value(choice) < aim:
                return dual
            reached = master.relaxation.values[: len(choices)]
            if np.abs(reached - choice.lower)[choices].max(initial=0) < INTEGRAL:
                break
        return None

    def _count_cuts(self, domain: Domain, aim: int) -> list[Dual]:
        """The count keeps to its bounds, and so many items must not outweigh all capacity."""
        master, problem = self.master, self.search.problem
        (counter,), weights = master.counters, problem.weights[master.optional]
        fewest, most = int(domain.lower[counter]), int(domain.upper[counter])
        room = int(problem.capacities.sum() - problem.weights[problem.required].sum())
        # Σ (θ − w_j) t_j ≥ θ · fewest − room holds for any θ ≥ 0, and prunes best at this one.
        pivot = int(np.sort(weights)[fewest - 1]) if 0 < fewest <= len(weights) else 0
        cuts = []
        for gains, least in ((1, fewest), (-1, -most), (pivot - weights, pivot * fewest - room)):
            on_all = np.zeros(len(master.profits))
            on_all[master.t] = gains
            margin = ROUNDING * (np.abs(on_all).sum() + abs(least) + abs(aim))
            cuts.append(Dual(np.empty(0), on_all, aim - least + 0.5 + margin))
        return cuts

    def _order_equals(self, sieve: Sieve, free: Ints) -> None:
        """Of two that tie in kind or in profit, the one that dominates comes first."""
        master = self.master
        sides = (master.items, master.kinds.of_item), (master.knapsacks, master.kinds.of_knapsack)
        by_weight = self.search.problem.supports(Shortcut.LIGHTER_ITEMS)
        for (subjects, kind_of), across_kinds in zip(sides, (by_weight, False), strict=True):
            places = np.flatnonzero(subjects[free] >= 0)
            variables = free[places]
            kinds, profits = kind_of[subjects[variables]], master.profits[variables]
            pairs = _neighbours(np.lexsort((variables, -profits, kinds)), kinds)
            if across_kinds:
                pairs |= _neighbours(np.lexsort((variables, kinds, profits)), profits)
            for better, worse in pairs:
                coefficients = np.zeros(len(free), dtype=np.intc)
                coefficients[places[[better, worse]]] = 1, -1
                sieve.add(coefficients, 1)


def _neighbours(order: Ints, keys: Ints | Floats) -> dict[tuple[int, int], None]:
    """The pairs that follow each other in this order and have equal keys, as an ordered set."""
    return {(a, b): None for a, b in itertools.pairwise(order.tolist()) if keys[a] == keys[b]}


def _add_cut(sieve: Sieve, cut: Dual, domain: Domain, free: Ints, aim: int) -> None:
    """Give the sieve a cut in integers, with the losses rounded down and the slack up."""
    slack = cut.value(domain) - aim
    scale = SLACK_UNITS / max(slack, 1e-6)
    coefficients = np.clip(cut.gains[free] * scale, -2 * SLACK_UNITS, 2 * SLACK_UNITS)
    sieve.add(coefficients.astype(np.intc), -1 if slack < 0 else int(slack * scale) + 1)


def _totals(batch: Floats, gains: Floats) -> Floats:
    """batch @ gains, without waking the threads of the linear algebra library."""
    return np.einsum("ij,j->i", batch, gains)
