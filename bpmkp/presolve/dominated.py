"""Dropping the knapsack types for which another type can always stand in.

That other type must cost no more, have no less of any resource and allow all the same items. It
must also have a knapsack for every copy, so that its count never binds. Every load of the dropped
type then moves there at no loss.
"""

from dataclasses import dataclass, replace

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.plan import Plan
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.search import TypedSearch
from bpmkp.search.subsolver import Subsolver

MOST_COMPARISONS = 20_000_000  # of types with each other, item by item; about 20 ms


def _has_types_to_compare(search: TypedSearch) -> bool:
    problem = search.problem
    plentiful = int(np.count_nonzero(problem.counts >= problem.quantities.sum()))
    each = problem.num_resources + (0 if problem.allowed is None else problem.num_items)
    return problem.num_types > 1 and 0 < plentiful * problem.num_types * each <= MOST_COMPARISONS


@Subsolver(
    "dominated-types",
    "costs required counts resources allowed conflicts categories cuts",
    when=_has_types_to_compare,
)
def drop_dominated(search: TypedSearch) -> TypedSearch:
    """Drops the knapsack types that a plentiful one matches in every limit, at no more cost."""
    problem = search.problem
    stand_ins = own = np.arange(problem.num_types)
    for kind in np.flatnonzero(problem.counts >= problem.quantities.sum()).tolist():
        search.deadline.check()
        if stand_ins[kind] == kind:
            is_matched = problem.costs >= problem.costs[kind]
            is_matched &= (problem.capacities <= problem.capacities[kind]).all(axis=1)
            if problem.allowed is not None:
                is_matched &= (problem.allowed <= problem.allowed[kind]).all(axis=1)
            stand_ins = np.where(is_matched[stand_ins], kind, stand_ins)
    if (stand_ins == own).all():
        return search
    kept, places = np.unique(stand_ins, return_inverse=True)
    return search.reduced(_FewerTypes(problem.select(types=kept), kept, places)).typed


@dataclass(frozen=True, eq=False)
class _FewerTypes:
    """A problem without the dominated types, and the way back."""

    problem: TypedProblem
    kept: Ints
    """For each type here, this is its number in the whole."""
    places: Ints
    """For each type of the whole, this is the type here that stands in for it."""
    offset: int = 0

    def restore(self, plan: Plan) -> Plan:
        return replace(plan, types=self.kept[plan.types])

    def project(self, plan: Plan) -> Plan:
        return replace(plan, types=self.places[plan.types])
