"""The pooled LP without cuts, and what its duals say that resources and items are worth."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from bpmkp.bounds.pooled.decomposition import PooledRelaxation, PricedBound
from bpmkp.bounds.pooled.parameters import PARAMETERS
from bpmkp.bounds.pooled.pools import Pool, pools_of
from bpmkp.common.arrays import Floats
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline


@dataclass(frozen=True, eq=False)
class Prices:
    """What the pooled LP says that things are worth, in the problem's unit of profit."""

    resources: Floats
    """One unit of a resource has this price, by type and resource."""
    gains: Floats
    """An item gains its profit less the price of what it uses, at best, or −inf if it fits
    nowhere."""
    items: Floats
    """The dual value of an item's row is its gain, but no less than 0 unless it is required."""
    bound: float
    """No solution is worth more. It is −inf if a required item fits nowhere."""


KNOWN_PRICES: WeakKeyDictionary[TypedProblem, Prices] = WeakKeyDictionary()
"""A problem's prices are kept here, since several steps of one solve ask for them."""


def pooled_prices(problem: TypedProblem, deadline: Deadline) -> Prices:
    """The prices of the pooled LP without cuts, so that they are on the resources alone."""
    if problem not in KNOWN_PRICES:
        relaxation = relaxation_of(problem, pools_of(problem, deadline), deadline)
        if relaxation is None:
            needed = (problem.required & (problem.quantities > 0)).any()
            resources, items = np.zeros(problem.capacities.shape), np.zeros(problem.num_items)
            return Prices(resources, items - np.inf, items, -math.inf if needed else 0)
        KNOWN_PRICES[problem] = prices_of(relaxation, relaxation.solve(np.empty(0), -math.inf))
    return KNOWN_PRICES[problem]


def pooled_solution(
    problem: TypedProblem, deadline: Deadline
) -> tuple[Floats, Floats, Prices] | None:
    """The LP's copies of each item, open knapsacks and prices, with a pool for each type.

    None if the LP has no solution, or is too large to be solved.
    """
    if problem.num_items * problem.capacities.size > PARAMETERS.entries:
        return None
    pools = [Pool.of(problem, kind) for kind in np.arange(problem.num_types)[:, None]]
    relaxation = relaxation_of(problem, pools, deadline)
    if relaxation is None:
        return None
    best = relaxation.solve(np.empty(0), -math.inf)
    if not relaxation.is_solved:
        return None
    return relaxation.contents(), relaxation.opened(), prices_of(relaxation, best)


def prices_of(relaxation: PooledRelaxation, best: PricedBound) -> Prices:
    problem = relaxation.problem
    resources, gains = np.zeros(problem.capacities.shape), np.full(problem.num_items, -np.inf)
    by_pool = (best.prices * relaxation.row_scales).reshape(len(relaxation.pools), -1)
    for pool, prices in zip(relaxation.pools, by_pool, strict=True):
        resources[pool.types] = prices
    gains[relaxation.order] = best.gains
    items = np.where(problem.required & (gains > -np.inf), gains, np.maximum(gains, 0))
    return Prices(resources, gains, items, best.value)


def relaxation_of(
    problem: TypedProblem, pools: list[Pool], deadline: Deadline
) -> PooledRelaxation | None:
    """The pooled LP, or None if no item fits anywhere or a required one fits nowhere."""
    placeable = np.any([np.zeros_like(problem.required), *(pool.takes for pool in pools)], axis=0)
    if not placeable.any() or problem.quantities[problem.required & ~placeable].any():
        return None
    relaxation = PooledRelaxation(problem, pools, deadline)
    resources = range(problem.capacities.shape[1])
    relaxation.add_rows(
        [(place, pool.resource_row(each)) for place, pool in enumerate(pools) for each in resources]
    )
    return relaxation
