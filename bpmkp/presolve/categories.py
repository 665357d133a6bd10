"""A knapsack type becomes one type for each category, so that a tree can count those apart.

Each category needs whole knapsacks of its own. An LP over patterns shares knapsacks out between
categories in fractions, and no branching on pairs of items finds that out soon.
"""

from dataclasses import dataclass, replace

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.features import Feature
from bpmkp.instance.keys.categories import NO_CATEGORY
from bpmkp.instance.plan import Plan
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import TypedSearch
from bpmkp.search.subsolver import Subsolver

MOST_TYPES = 64  # each is priced by itself


def _has_categories_and_costs(search: TypedSearch) -> bool:
    return search.problem.features >= {Feature.CATEGORIES, Feature.COSTS}


@Subsolver(
    "category-types",
    "costs required counts resources allowed conflicts categories matrices rule penalty cuts",
    when=_has_categories_and_costs,
)
def split_by_category(search: TypedSearch) -> TypedSearch:
    """Gives each category knapsack types of its own, so that the tree can count those apart.

    It does so only where no count binds, since the new types would have to share it.
    """
    problem = search.problem
    assert problem.categories is not None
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
    """Each item's category has this place. An item without a category has the first."""
    size: int
    offset: int = 0

    def restore(self, plan: Plan) -> Plan:
        return replace(plan, types=plan.types // self.size)

    def project(self, plan: Plan) -> Plan:
        places = np.zeros(len(plan), dtype=np.int64)
        np.maximum.at(places, plan.loads, self.places[plan.items])
        return replace(plan, types=plan.types * self.size + places)
