"""A knapsack type becomes one type for each category, so that a tree can count those apart.

Each category needs whole knapsacks of its own. An LP over patterns shares knapsacks out between
categories in fractions, and no branching on pairs of items finds that out soon.
"""

from dataclasses import dataclass, replace

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.lists import NO_CATEGORY
from bpmkp.instance.plan import Plan
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import TypedSearch

MOST_TYPES = 64  # each is priced by itself


def split_by_category(search: TypedSearch) -> TypedSearch:
    """Only where no count binds, since the new types of one knapsack would have to share it."""
    problem = search.problem
    if problem.categories is None or not problem.costs.any():
        return search
    labels = np.unique(problem.categories[problem.categories != NO_CATEGORY])
    is_free = (problem.counts >= problem.quantities.sum()).all()
    if not (is_free and 1 < len(labels) <= MOST_TYPES // problem.num_types):
        return search
    split = problem.select(types=np.repeat(np.arange(problem.num_types), len(labels)))
    serves = np.tile(labels, problem.num_types)[:, None]
    allowed = (problem.categories == serves) | (problem.categories == NO_CATEGORY)
    if split.allowed is not None:
        allowed &= split.allowed
    places = np.searchsorted(labels, problem.categories)
    return search.reduced(
        _Split(replace(split, allowed=allowed, categories=None), places, len(labels))
    )


@dataclass(frozen=True, eq=False)
class _Split:
    """A problem with a type for each category, and the way back.

    Type k of the whole and the category in place c are type k · `size` + c here.
    """

    problem: TypedProblem
    places: Ints
    """Of each item's category. An item without one has the first."""
    size: int
    offset: int = 0

    def restore(self, plan: Plan) -> Plan:
        return replace(plan, types=plan.types // self.size)

    def project(self, plan: Plan) -> Plan:
        places = np.zeros(len(plan), dtype=np.int64)
        np.maximum.at(places, plan.loads, self.places[plan.items])
        return replace(plan, types=plan.types * self.size + places)
