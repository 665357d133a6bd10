"""Fisk and Hung's heuristic (1979; Martello and Toth, Knapsack Problems, §6.6.2).

Put the items of the pooled optimum, the heaviest first, into random knapsacks. When one fits
nowhere, exchange items between two knapsacks (one for one, two for one, or one for two) so that
one of them is exactly full, which gathers their room in the other. Last, top up greedily.
"""

import random
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from bpmkp.plugins import Ints, ProblemHeuristic, Search, pooled_optimum, top_up, unpacked


@dataclass
class FiskHung(ProblemHeuristic):
    """Deals the pooled optimum out to the knapsacks, with exchanges to make room."""

    pooled_steps: int = 50_000_000
    """The pooled optimum gets so many steps, about half a second. Then a near-optimum has to do."""
    exchange_steps: int = 200_000
    """Exchanges look at so many groups of items in all, since they take quadratic time."""
    movable_items: int = 40
    """Only the latest so many items of a knapsack may move. Their pairs offer some 800 weights."""

    features = frozenset()

    def assign(self, search: Search) -> Ints | None:
        problem = search.problem
        pooled = pooled_optimum(problem, search.deadline, self.pooled_steps)
        if pooled is None or problem.num_knapsacks == 0:
            return None
        search.tighten(pooled.bound)
        dealer = _Dealer(search, self.exchange_steps, self.movable_items)
        for item in pooled.items[np.argsort(-problem.weights[pooled.items], kind="stable")]:
            search.deadline.check()
            while not dealer.insert(int(item)) and dealer.exchange():
                pass
        assignment = unpacked(problem.num_items)
        for knapsack, items in enumerate(dealer.contents):
            assignment[items] = knapsack
        return top_up(problem, assignment, search.deadline)


class _Dealer:
    """A packing under construction, which takes items and makes room for them."""

    def __init__(self, search: Search, most_steps: int, movable_items: int) -> None:
        self.most_steps, self.movable_items = most_steps, movable_items
        self.weights: list[int] = search.problem.weights.tolist()
        self.rooms = search.problem.capacities.copy()
        self.contents: list[list[int]] = [[] for _ in self.rooms]
        self.random, self.check = random.Random(search.seed()), search.deadline.check
        self.steps = 0
        self.stuck = False  # whether all exchanges have failed since the last insertion

    def insert(self, item: int) -> bool:
        knapsack = self.random.randrange(len(self.rooms))
        if self.rooms[knapsack] < self.weights[item]:
            knapsack = int(np.argmax(self.rooms >= self.weights[item]))
        if self.rooms[knapsack] < self.weights[item]:
            return False
        self.stuck = False
        self.contents[knapsack].append(item)
        self.rooms[knapsack] -= self.weights[item]
        return True

    def exchange(self) -> bool:
        """Fill one more knapsack exactly, if some exchange does."""
        if self.stuck or self.steps > self.most_steps:
            return False
        for filled, other in permutations(np.flatnonzero(self.rooms).tolist(), 2):
            self.check()
            if self.steps > self.most_steps:
                break
            for sizes in ((1, 1), (2, 1), (1, 2)):
                if self._exchange_groups(filled, other, *sizes):
                    return True
        self.stuck = True
        return False

    def _exchange_groups(self, filled: int, other: int, leaving: int, entering: int) -> bool:
        offered, room = self._groups(other, entering), int(self.rooms[filled])
        for weight, group in self._groups(filled, leaving).items():
            if weight + room in offered:
                self._move(group, filled, other)
                self._move(offered[weight + room], other, filled)
                return True
        return False

    def _groups(self, knapsack: int, size: int) -> dict[int, tuple[int, ...]]:
        """Groups of so many of a knapsack's items, by their weight."""
        groups = list(combinations(self.contents[knapsack][-self.movable_items :], size))
        self.steps += len(groups) + 1
        return {sum(map(self.weights.__getitem__, group)): group for group in groups}

    def _move(self, items: tuple[int, ...], source: int, target: int) -> None:
        for item in items:
            self.contents[source].remove(item)
            self.contents[target].append(item)
            self.rooms[source] += self.weights[item]
            self.rooms[target] -= self.weights[item]
