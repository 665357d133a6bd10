"""A pass that empties a few of a plan's patterns, and fills the same knapsacks anew.

It takes again and again the load that can be used most often within the waste that is left. That
gives few patterns, and leaves the free room in the last knapsacks, where it is an offcut.
"""

import random
from collections import Counter

from bpmkp.instance.instance import exact_resources
from bpmkp.planning.criteria import Criterion, Patterns
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.planner import Planner
from bpmkp.planning.setting import Draft, Items, Load

MOST_BITS = 50_000  # of a set of reachable weights; finer weights are rounded up to this
MOST_LOADS = 10  # in one refill


class Refill:
    """A walk over plans that are no worse, one refill at a time."""

    def __init__(self, planner: Planner, aim: Criterion) -> None:
        self._planner, self._aim, self._setting = planner, aim, planner.setting
        self._random = random.Random(planner.search.seed())
        self._weight = exact_resources(self._setting.instance, spaced=True)[0]
        self._sizes: dict[int, tuple[list[int], int]] = {}

    def run(self, effort: float) -> bool:
        """Refill for so much effort. More may always help."""
        planner, aim, deadline = self._planner, self._aim, self._planner.deadline
        end = deadline.effort + PARAMETERS.refill_share * effort
        patience = PARAMETERS.refill_patience * len(planner.best or ()) ** 2
        while deadline.effort < end and planner.best and not planner.is_proven(aim) and patience:
            deadline.spend(PARAMETERS.load_effort)
            deadline.check()
            old = self._chosen(planner.best)
            new, patience = self._refilled(old), patience - 1
            if new is not None and new != old:
                draft = planner.best - old + new
                is_whole = isinstance(aim, Patterns)
                before, after = (planner.best, draft) if is_whole else (old, new)
                if aim.of_draft(after) <= aim.of_draft(before):
                    deadline.spend(PARAMETERS.load_effort * (2 + len(draft) / 4))
                    planner.offer(draft, if_equal=True)
        return True

    def _chosen(self, draft: Draft) -> Draft:
        """A few loads, each of which mostly shares an item with those before it."""
        loads, choose = list(draft), self._random.choice
        chosen = [min(choose(loads), choose(loads), key=draft.__getitem__)]
        items = set(chosen[0][1])
        for _ in range(
            min(len(loads), self._random.randint(2, self._random.randint(3, MOST_LOADS))) - 1
        ):
            others = [
                load
                for load in self._random.sample(loads, min(len(loads), 12))
                if load not in chosen
            ]
            near = [load for load in others if not items.isdisjoint(load[1])]
            if others:
                chosen.append(near[0] if near and self._random.random() < 0.8 else others[0])
                items.update(chosen[-1][1])
        most = None if isinstance(self._aim, Patterns) else self._random.randint(1, 3)
        return Counter({load: min(draft[load], most or draft[load]) for load in chosen})

    def _sizes_in(self, row: int) -> tuple[list[int], int]:
        """The weights and the capacity of a row with the spacing, in units not too fine."""
        kind = self._setting.kinds[row]
        if kind not in self._sizes:
            weights = self._weight.weights_in(kind)
            capacity = int(self._weight.capacities[kind] * 10**weights.decimals)
            largest = int(self._weight.capacities.largest() * 10**weights.decimals)
            unit = largest // MOST_BITS + 1
            self._sizes[kind] = [-(-it // unit) for it in weights.digits.tolist()], capacity // unit
        return self._sizes[kind]

    def _refilled(self, old: Draft) -> Draft | None:
        """The same copies in no more knapsacks of each row, if the rule of thumb finds a way."""
        copies, knapsacks, slack = Counter[int](), Counter[int](), 0
        for (row, items), times in old.items():
            sizes, capacity = self._sizes_in(row)
            knapsacks[row] += times
            slack += times * (capacity - sum(sizes[item] for item in items))
            for item in items:
                copies[item] += times
        new: Draft = Counter()
        is_scrap = not isinstance(self._aim, Patterns)
        while copies:
            if not knapsacks or (len(new) >= len(old) and not is_scrap):
                return None
            if (step := self._next_load(copies, knapsacks, slack)) is None:
                return None
            (row, items), times, waste = step
            new[row, items] += times
            slack -= times * waste
            knapsacks -= Counter({row: times})
            copies -= Counter({item: times * there for item, there in Counter(items).items()})
        return new

    def _next_load(
        self, copies: Counter[int], knapsacks: Counter[int], slack: int
    ) -> tuple[Load, int, int] | None:
        """A valid load, the times that it can be used, and its waste."""
        row = self._random.choice(list(knapsacks))
        (sizes, capacity), left = self._sizes_in(row), knapsacks.total()
        order = self._random.sample(list(copies), len(copies))
        if self._random.random() < 0.5:
            order.sort(key=lambda item: sizes[item] * self._random.uniform(0.5, 1))
        boldness = self._random.random() ** (1 if isinstance(self._aim, Patterns) else 4)
        options = {there // each for there in copies.values() for each in range(1, 13)}
        for times in sorted({min(it, knapsacks[row]) for it in options - {0}}, reverse=True):
            share = 1 if times in (1, left) else min(1, boldness * (times / left) ** 0.5 * 1.5)
            least = capacity - int(share * slack / times)
            there = [(item, copies[item] // times) for item in order if copies[item] >= times]
            self._planner.deadline.spend(PARAMETERS.load_effort / 10)
            if sum(sizes[item] * most for item, most in there) < least:
                continue
            items, weight = self._fullest(there, sizes, capacity)
            if items and weight >= least and self._setting.worth(row, items) is not None:
                return (row, items), times, capacity - weight
        return None

    def _fullest(
        self, there: list[tuple[int, int]], sizes: list[int], capacity: int
    ) -> tuple[Items, int]:
        """The heaviest load of at most so many copies, with as many of the last items as can be."""
        reachable, mask = [1], (1 << capacity + 1) - 1
        for item, most in there:
            sums, step, most = reachable[-1], 1, min(most, capacity // max(sizes[item], 1))
            while most:
                sums |= sums << min(step, most) * sizes[item] & mask
                most, step = most - min(step, most), 2 * step
            reachable.append(sums)
        self._planner.deadline.spend(PARAMETERS.load_effort * len(there) / 10)
        weight = left = reachable.pop().bit_length() - 1
        items: list[int] = []
        for item, most in reversed(there):
            sums, size = reachable.pop(), sizes[item]
            most = min(most, left // size) if size else most
            taken = next(it for it in range(most, -1, -1) if sums >> left - it * size & 1)
            items, left = items + [item] * taken, left - taken * size
        return tuple(sorted(items)), weight
