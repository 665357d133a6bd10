"""What the knapsacks of a solution hold, in the user's numbering."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints, sum_by
from bpmkp.instance.plan import Plan


class Content(NamedTuple):
    """What a knapsack of a solution holds, and how many of its knapsacks hold just that."""

    place: int
    """The first knapsack with this content has this place in the solution's list."""
    type: int
    items: Ints
    times: int


@dataclass(eq=False)
class Contents:
    """The contents that hold something, by columns, so that one array operation serves all."""

    places: list[int]
    types: list[int]
    times: list[int]
    bounds: list[int]
    """Content k has `items[bounds[k] : bounds[k + 1]]`."""
    items: Ints

    @classmethod
    def of(cls, contents: Iterable[Content]) -> "Contents":
        held = [each for each in contents if len(each.items)]
        return cls(
            [each.place for each in held],
            [each.type for each in held],
            [each.times for each in held],
            [0, *accumulate(len(each.items) for each in held)],
            np.concatenate([np.empty(0, dtype=np.int64), *(each.items for each in held)]),
        )

    @classmethod
    def of_plan(cls, plan: Plan) -> "Contents":
        """The contents of a plan of the user's items. Each load takes one place."""
        bounds = [0, *np.cumsum(sum_by(plan.loads, plan.copies, len(plan))).tolist()]
        items = np.repeat(plan.items, plan.copies)
        return cls(list(range(len(plan))), plan.types.tolist(), plan.times.tolist(), bounds, items)

    def __len__(self) -> int:
        return len(self.types)

    def __getitem__(self, number: int) -> Content:
        items = self.items[self.bounds[number] : self.bounds[number + 1]]
        return Content(self.places[number], self.types[number], items, self.times[number])

    def __iter__(self) -> Iterator[Content]:
        runs = (self.items[start:end] for start, end in pairwise(self.bounds))
        return map(Content, self.places, self.types, runs, self.times)

    def plan(self) -> Plan:
        """The same loads, as a plan of the user's items."""
        types, times = (np.array(each, dtype=np.int64) for each in (self.types, self.times))
        homes = np.repeat(np.arange(len(self)), np.diff(self.bounds))
        return Plan.from_homes(types, self.items, homes, times)

    def lists(self) -> list[list[int]]:
        """The items of each content."""
        items = self.items.tolist()
        return [items[start:end] for start, end in pairwise(self.bounds)]
