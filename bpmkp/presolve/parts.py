"""Independent parts of a problem, each of which has a search of its own.

Two items are in one part if they could share a knapsack, or could compete for a type whose count
binds. A solution is then any solution of each part, and the bounds of the parts add up. Each of
those is rounded by itself, which a search of the whole would have to find out by branching.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from bpmkp.common.arrays import Ints, members
from bpmkp.instance.keys.categories import NO_CATEGORY
from bpmkp.instance.plan import Plan
from bpmkp.kernels.common.relations import leaders
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import TypedSearch
from bpmkp.search.subsolver import Subsolver

MOST_PAIRS = 5_000_000  # of an item and a type, all of which are visited
MOST_PARTS = 1000  # each takes a few milliseconds to start
REPORTS_PER_SWEEP = 20  # joining the plans takes as long as the whole is large


class Parts:
    """The searches of the parts, whose solutions and bounds are joined for that of the whole."""

    def __init__(self, whole: TypedSearch, items: list[Ints], types: list[Ints]) -> None:
        """Each part has its items and its types, in rising order."""
        self._whole, self._items, self._types = whole, items, types
        self.searches: list[TypedSearch] = []
        for own_items, own_types in zip(items, types, strict=True):
            whole.deadline.check()
            self.searches.append(whole.beside(_part(whole.problem, own_items, own_types)))
        self._changes = 0
        self._joined: list[Plan | None] = []
        self._share_out(whole.incumbent)
        for search in self.searches:
            search.on_change = partial(self.report, only_if_due=True)

    def report(self, *, only_if_due: bool = False) -> None:
        """Pass on to the whole what the parts have found."""
        self._changes += 1
        if only_if_due and self._changes * REPORTS_PER_SWEEP < len(self.searches):
            return
        self._changes, plans = 0, [search.solution for search in self.searches]
        if plans != self._joined and None not in plans:
            self._joined = plans
            self._whole.offer(self._join())
        if any(search.closed and search.solution is None for search in self.searches):
            self._whole.close()
        self._whole.tighten(sum(search.bound for search in self.searches))

    def _share_out(self, plan: Plan | None) -> None:
        """Offer each part its own loads of a plan of the whole."""
        if plan is None:
            return
        part_of = np.empty(self._whole.problem.num_items, dtype=np.int64)
        for number, items in enumerate(self._items):
            part_of[items] = number
        owners = part_of[plan.items[np.searchsorted(plan.loads, np.arange(len(plan)))]]
        for number, loads in enumerate(members(owners, len(self._items))):
            self._whole.deadline.check()
            own = plan.select(loads, plan.times[loads])
            types = np.searchsorted(self._types[number], own.types)
            items = np.searchsorted(self._items[number], own.items)
            self.searches[number].offer(replace(own, types=types, items=items))

    def _join(self) -> Plan:
        columns, first = [], 0
        for plan, items, types in zip(self._joined, self._items, self._types, strict=True):
            assert plan is not None
            loads, first = plan.loads + first, first + len(plan)
            columns.append((types[plan.types], plan.times, loads, items[plan.items], plan.copies))
        return Plan(*map(np.concatenate, zip(*columns, strict=True)))


def _may_fall_apart(search: TypedSearch) -> bool:
    problem = search.problem
    has_borders = problem.allowed is not None or problem.categories is not None
    return has_borders and 0 < problem.num_items * problem.num_types <= MOST_PAIRS


@Subsolver(
    "parts",
    "costs required counts resources allowed conflicts categories matrices rule penalty "
    "min_loads min_quantities classes",
    when=_may_fall_apart,
)
def independent_parts(search: TypedSearch) -> Parts | None:
    """Solves the parts of a problem one by one, where no knapsack can serve two of them."""
    lists = [(kind, items) for kind, items in _bound_to_each_other(search) if len(items)]
    entries = np.concatenate([np.empty(0, dtype=np.int64), *(items for _, items in lists)])
    lengths = np.array([len(items) for _, items in lists], dtype=np.int64)
    lowest = leaders(entries, lengths, search.problem.num_items)
    firsts, labels = np.unique(lowest, return_inverse=True)
    if not 1 < len(firsts) <= MOST_PARTS:
        return None
    kinds = np.array([kind for kind, _ in lists], dtype=np.int64)
    owners = labels[entries[np.cumsum(lengths) - lengths]]
    types = [np.unique(kinds[places]) for places in members(owners, len(firsts))]
    return Parts(search, members(labels, len(firsts)), types)


def _bound_to_each_other(search: TypedSearch) -> Iterator[tuple[int, Ints]]:
    """Each type with lists of the items that it can take, where each list lies in one part."""
    problem = search.problem
    for kind in range(problem.num_types):
        search.deadline.check()
        items = np.flatnonzero(problem.most_copies(kind))
        is_plentiful = problem.counts[kind] >= problem.quantities[items].sum()
        if (
            problem.categories is None
            or not is_plentiful
            or NO_CATEGORY in problem.categories[items]
        ):
            yield kind, items
        else:
            labels, places = np.unique(problem.categories[items], return_inverse=True)
            yield from ((kind, items[each]) for each in members(places, len(labels)))


def _part(whole: TypedProblem, items: Ints, types: Ints) -> TypedProblem:
    """The problem of these items and types, without the rules that no longer bind."""
    problem = whole.select(items, types)
    problem = replace(problem, counts=np.minimum(problem.counts, problem.quantities.sum()))
    if problem.allowed is not None and problem.allowed.all():
        problem = replace(problem, allowed=None)
    if problem.categories is not None and len(set(problem.categories) - {NO_CATEGORY}) < 2:
        problem = replace(problem, categories=None)
    return problem
