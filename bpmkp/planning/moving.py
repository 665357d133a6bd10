"""Quick guesses under a limit on moves, none of which has the limit as a condition.

One puts a price on moves, and bisects it towards the price at which plans have just the moves
allowed. Another lets only so many copies move, and pins all others. The loads of all their plans
are then mixed.
"""

import math
import random
from collections import Counter
from fractions import Fraction

from bpmkp.planning.criteria import Criterion, Figure
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.planner import Planner
from bpmkp.planning.setting import Draft, Load

Pair = tuple[int, int]
"""A pair is a row and an item, and stands for that item's earlier copies there."""


class Moving:
    """The guesses of one stage, whose aim is the moves or a criterion under their limit."""

    def __init__(self, planner: Planner, aim: Criterion) -> None:
        self._planner, self._aim, self._homes = planner, aim, planner.setting.homes
        self._random = random.Random(planner.search.seed())
        self._price: float | None = None
        self._factor, self._were_many = PARAMETERS.price_factor, False
        self._is_large = planner.moves.copies > PARAMETERS.fresh_copies
        self._last: Draft | None = None
        self._pool: dict[Load, None] = dict.fromkeys(planner.setting.earlier_draft())
        self._were_moved = Counter[Pair]()

    def run(self, effort: float) -> bool:
        """Make a round of guesses, and say whether another is worth while."""
        planner, end = (
            self._planner,
            self._planner.deadline.effort + PARAMETERS.moving_share * effort,
        )
        kept = planner.loss if self._aim is planner.moves else self._aim
        if kept not in planner.order:
            return False
        weights, own = planner.weights(kept), PARAMETERS.guess_effort * math.sqrt(effort)
        if self._price is None:
            sizes = (
                abs(planner.figure(it) if planner.best else it.least) * weights[it]
                for it in weights
            )
            self._price = (
                float(max(sum(sizes), 1)) / max(planner.moves.copies, 1) / PARAMETERS.first_price
            )
            if free := self._cheapest_to_empty():
                self._guess(weights, 0, effort, free)
        while planner.deadline.effort < end and not planner.is_proven(self._aim):
            self._try_price(weights, own)
            if planner.best is not None and not planner.is_proven(self._aim):
                self._guess(weights, self._price / 4, own, self._some_free(planner.best))
        if planner.best is not None and not planner.is_proven(self._aim):
            loads = dict.fromkeys([*planner.best, *list(self._pool)[-PARAMETERS.pool :]])
            valid = [load for load in loads if planner.setting.worth(*load) is not None]
            planner.ask_listed(self._aim, valid, effort / 2)
        return effort < PARAMETERS.idle_effort

    @property
    def _limit(self) -> Figure:
        planner = self._planner
        is_aim = self._aim is planner.moves
        return planner.figure(self._aim) - 1 if is_aim else planner.limits[planner.moves]

    def _try_price(self, weights: dict[Criterion, int], effort: float) -> None:
        assert self._price is not None
        self._guess(weights, self._price, effort)
        if self._last is not None:
            moved = self._moved(self._last)
            are_many = moved.total() > self._limit
            if are_many != self._were_many:
                self._factor = max(math.sqrt(self._factor), PARAMETERS.least_price_factor)
            self._price *= self._factor if are_many else 1 / self._factor
            self._price, self._were_many = min(max(self._price, 1e-3), 1e12), are_many
            if moved.total() <= 2 * self._limit:
                self._were_moved.update(moved.keys())

    def _guess(
        self,
        weights: dict[Criterion, int],
        price: float,
        effort: float,
        free: set[Pair] | None = None,
    ) -> None:
        """Search with a price on each move, and perhaps with all copies pinned but the free."""
        planner, moves = self._planner, self._planner.moves
        rate = Fraction(price).limit_denominator(PARAMETERS.price_steps)
        priced = {it: weight * rate.denominator for it, weight in weights.items()}
        priced |= {moves: priced.get(moves, 0) + rate.numerator} if rate else {}
        limits = {it: most for it, most in planner.limits.items() if it is not moves}
        shape = planner.shape()
        if free is not None:
            pairs = ((row, item) for row, home in self._homes.items() for item in home)
            shape.pinned = frozenset(pair for pair in pairs if pair not in free)
        start = planner.best if free is not None or self._is_large else None
        planner.ask_priced(
            priced, limits, effort, shape=shape, start=start, hear=self._hear, is_guess=True
        )

    def _hear(self, draft: Draft) -> None:
        self._last = draft
        self._pool |= dict.fromkeys(draft)
        if self._planner.moves.of_draft(draft) <= self._limit or self._aim is self._planner.moves:
            self._planner.offer(draft)

    def _moved(self, draft: Draft) -> Counter[Pair]:
        loads = {row: Counter(items) for row, items in draft if row in self._homes}
        gone = ((row, home - loads.get(row, Counter())) for row, home in self._homes.items())
        return Counter({(row, item): copies for row, left in gone for item, copies in left.items()})

    def _some_free(self, draft: Draft) -> set[Pair]:
        """The pairs that a draft moves, and some that priced plans moved, to about the limit."""
        free = set(self._moved(draft))
        others = [pair for pair in self._were_moved if pair not in free]
        others.sort(key=lambda pair: -self._were_moved[pair] * self._random.random() ** 2)
        room = self._limit - sum(self._homes[row][item] for row, item in free)
        return free | set(others[: max(0, room) + self._random.randint(0, 2 + len(free) // 8)])

    def _cheapest_to_empty(self) -> set[Pair]:
        """The pairs of the knapsacks that cost the most among those that the moves can empty."""
        setting, limit = self._planner.setting, self._limit
        best: dict[int, tuple[float, tuple[int, ...]]] = {0: (0, ())}
        for row, home in self._homes.items():
            self._planner.deadline.check()
            cost = setting.instance.costs[setting.kinds[row]]
            if cost and not any((row, item) in setting.held for item in home):
                for moves, (saved, rows) in list(best.items()):
                    after = moves + home.total()
                    if after <= limit and saved + cost > best.get(after, (0, ()))[0]:
                        best[after] = saved + cost, (*rows, row)
        return {(row, item) for row in max(best.values())[1] for item in self._homes[row]}
