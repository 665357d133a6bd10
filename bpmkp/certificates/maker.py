"""The making of a certificate's tree, in a plain second run that knows the bound to prove.

It has no presolve, no dominance and no heuristic, since the checker would need a rule for each. A
node tries a price on weight, all knapsacks as one, and the LP of loads. Failing these, it is split.
"""

import bisect
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.certificates import checker
from bpmkp.certificates.checker import MOST_DEPTH, Budget, Leaf, Problem, TooLarge
from bpmkp.certificates.merged import LARGEST_SUM, Merged, NoProof, Path, Prices, Split
from bpmkp.certificates.relaxation import Load, Relaxation, is_row, variable_of
from bpmkp.certificates.splitting import split_of
from bpmkp.kernels.knapsack.expanding_core import bounded_knapsack
from bpmkp.lp.generation import Ending
from bpmkp.search.deadline import Deadline

STEPS_PER_EFFORT = 1_000_000
POOLED_STEPS = 2_000_000
MOST_POOLED_COPIES = 100_000


def budget_of(deadline: Deadline) -> Budget:
    """A checker's budget that also obeys the deadline."""

    def tick(steps: int) -> None:
        deadline.spend(steps / STEPS_PER_EFFORT)
        deadline.check()

    return Budget(tick)


class Maker:
    """Proves that no plan reaches the target, or for None that there is no plan."""

    def __init__(
        self, problem: Problem, target: int | None, plan: Iterable[Load], deadline: Deadline
    ) -> None:
        self.problem, self.target, self.deadline = problem, target, deadline
        self.merged = merged = Merged(problem)
        self._budget = budget_of(deadline)
        self._pools = True
        self._relaxations: list[Relaxation] = []
        type_of = {i: kind for kind, members in enumerate(merged.types) for i in members}
        self._plan = [
            (type_of[i], tuple(sorted(merged.kind_of[list(items)].tolist())))
            for i, items in dict.fromkeys(plan)
            if items
        ]

    def nodes(self) -> Iterator[dict[str, Any]]:
        """The nodes of the tree, in the order of the format.

        Raises:
            NoProof: If a node can be neither closed nor split.
        """
        waiting: list[Path] = [()]
        while waiting:
            path = waiting.pop()
            found = self._cheap_leaf(path) or self._by_lp(path)
            if isinstance(found, Leaf):
                fields = found._asdict()
                yield {k: v for k, v in fields.items() if k == "scale" or (v and k != "path")}
            else:
                items, types, _, limit = self.merged.decision(found)
                node = {"items": items, "types": types, "at_most": limit}
                yield {key: value for key, value in node.items() if value is not None}
                waiting += [(*path, found.opposite), (*path, found)]

    def _cheap_leaf(self, path: Path) -> Leaf | None:
        try:
            return next(filter(self._closes, self._cheap_leaves(path)), None)
        except TooLarge:  # all knapsacks as one are too much for the checker, but the LP may do
            self._pools = False
            return None

    def _closes(self, leaf: Leaf) -> bool:
        return checker.closes(self.problem, leaf, self.target, self._budget)

    def _cheap_leaves(self, path: Path) -> Iterator[Leaf]:
        if not path:
            yield Leaf((), 0, [], 1, None, pooled=False)  # the required items outweigh all room
            rate = self._weight_price()
            yield Leaf((), rate.denominator, [], rate.numerator, None, pooled=False)
        if self.target is not None and self._pools:
            yield from self._pooled_leaves(path, self.target)

    def _weight_price(self) -> Fraction:
        """The price of Dantzig's bound, at which the knapsacks that gain just hold the items."""
        merged = self.merged
        gains = np.append(merged.profits, merged.costs)
        sizes = np.append(merged.weights, merged.capacities)
        gains, sizes = np.append(0, gains[sizes > 0]), np.append(1, sizes[sizes > 0])
        order = np.argsort(np.maximum(gains, 0) / sizes, kind="stable")

        def has_room(k: int) -> bool:
            rate = max(0, gains[k]) / sizes[k] * (1 + 1e-12)
            copies = np.where(merged.profits > rate * merged.weights, merged.most, merged.least)
            counts = merged.counts * (rate * merged.capacities >= merged.costs)
            return bool(merged.capacities @ counts.astype(float) >= merged.weights @ (1.0 * copies))

        k = order[min(bisect.bisect_left(order, True, key=has_room), len(order) - 1)]
        return Fraction(max(0, int(gains[k])), int(sizes[k]))

    def _pooled_leaves(self, path: Path, target: int) -> Iterator[Leaf]:
        """The leaf of all knapsacks as one, unless a quick solve shows that it will not close.

        Its goods are the copies that are packed and the knapsacks that are left unused. A split
        that takes all of one good, or none, gets a price that no choice would pay.
        """
        merged, items = self.merged, len(self.merged.items)
        worths = np.append(merged.profits, merged.costs)
        sizes = np.append(merged.weights, merged.capacities)
        least = np.append(merged.least, np.zeros_like(merged.counts))
        most = np.append(merged.most, merged.counts)
        total = (np.abs(worths) + sizes) @ (1.0 * most)
        if (most * (worths > 0)).sum() > MOST_POOLED_COPIES or total > LARGEST_SUM / MOST_DEPTH:
            return
        prices, forbidding = [0] * len(path), 2 * int(np.abs(worths) @ most) + 1
        for place, split in enumerate(path):
            if is_row(split):
                continue
            k, sign, limit = variable_of(split, items), split.sign, abs(split.limit)
            if k >= items:
                sign, limit = -sign, merged.counts[k - items] - limit
            if sign > 0 and limit == least[k]:
                most[k], prices[place] = limit, max(0, int(worths[k]))
            elif sign < 0 and limit == most[k]:
                least[k], prices[place] = limit, forbidding
        room = max(0, int(merged.capacities @ merged.counts - sizes @ least))
        spare = (most - least) * (worths > 0)
        profits, weights = np.repeat(worths, spare), np.repeat(sizes, spare)
        taken, _ = bounded_knapsack(profits, weights, room, POOLED_STEPS, self.deadline.metered())
        if profits @ taken + worths @ least - merged.costs @ merged.counts < target:
            yield Leaf(self._decisions(path), 1, prices, 0, None, pooled=True)

    def _by_lp(self, path: Path) -> Leaf | Split:
        relaxation = self._relaxation(path)
        prices = relaxation.prices(path, -math.inf if self.target is None else self.target)
        if prices is not None:
            if leaf := next(filter(self._closes, self._rounded_leaves(path, prices)), None):
                return leaf
            raise NoProof("the numbers are too large for the LP to price them exactly")
        if relaxation.ending is Ending.FAILED:
            raise NoProof("the LP solver failed")
        if len(path) >= MOST_DEPTH:
            raise NoProof(f"the proof needs more than {MOST_DEPTH} splits in a row")
        return split_of(self.merged, path, relaxation)

    def _relaxation(self, path: Path) -> Relaxation:
        """The LP with the path's rows. A new one starts from the loads of the nearest one above."""
        stack, rows = self._relaxations, tuple(filter(is_row, path))
        while stack and stack[-1].rows != rows[: len(stack[-1].rows)]:
            stack.pop()
        if not stack or stack[-1].rows != rows:
            loads = [*self._plan, *(stack[-1].loads if stack else ())]
            stack.append(Relaxation(self.merged, rows, loads, self.deadline))
        return stack[-1]

    def _rounded_leaves(self, path: Path, prices: Prices) -> Iterator[Leaf]:
        """The prices at growing scales. Rounding costs at most 1 for each copy and each split."""
        digits = math.log10((self.problem.copies + len(path) + 1) / prices.slack)
        for extra in (0, 2, 5):
            factor = 10 ** (max(0, math.ceil(digits)) + extra)
            items, splits = self.merged.rounded(prices, factor)
            yield Leaf(self._decisions(path), prices.scale * factor, splits, 0, items, False)

    def _decisions(self, path: Path) -> tuple[checker.Decision, ...]:
        return tuple(map(self.merged.decision, path))
