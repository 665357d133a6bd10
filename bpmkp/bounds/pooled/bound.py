"""The pooled bound as a step of a search."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bpmkp.bounds.pooled.cuts import violated_rows
from bpmkp.bounds.pooled.decomposition import PooledRelaxation, PricedBound
from bpmkp.bounds.pooled.lifting import lifted_row
from bpmkp.bounds.pooled.parameters import PARAMETERS
from bpmkp.bounds.pooled.pools import pools_of
from bpmkp.bounds.pooled.prices import KNOWN_PRICES, Prices, pooled_prices, prices_of, relaxation_of
from bpmkp.common.arrays import Ints, members, sum_by
from bpmkp.instance.features import Feature
from bpmkp.instance.keys.categories import NO_CATEGORY
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import AnySearch
from bpmkp.search.subsolver import Subsolver

WHOLE = 1e-4  # of a knapsack
FEATURES = (
    "costs cardinalities required counts resources allowed conflicts categories matrices "
    "rule penalty cuts min_loads min_quantities classes conditions"
)
"""Leaving a rule or a charge out only relaxes a problem."""


@Subsolver("pooled-lp", FEATURES)
def tighten_by_pooled_lp(search: AnySearch) -> None:
    """Bounds the value by the pooled LP, its cuts, and whole numbers of knapsacks."""
    _tighten(search, lifted=False)


@Subsolver("lifted-lp", FEATURES)
def tighten_by_lifted_lp(search: AnySearch) -> None:
    """Bounds the value by the pooled LP, with large items charged for the room beside them.

    That takes up to a few tenths of a second longer.
    """
    _tighten(search, lifted=True)


def _tighten(search: AnySearch, *, lifted: bool) -> None:
    typed = search.typed
    problem = _with_minimums_required(typed.problem)
    for bound in pooled_bounds(problem, typed.deadline, lambda: typed.target, lifted=lifted):
        typed.tighten(math.floor(max(bound, typed.value)))
        if typed.closed:
            return


def _with_minimums_required(problem: TypedProblem) -> TypedProblem:
    """A relaxation in which an item's minimum quantity is a required item beside the rest."""
    if Feature.MIN_QUANTITIES not in problem.features:
        return problem
    least = problem.needed * ~problem.required
    items = np.flatnonzero(least)
    plain = replace(problem, conflicts=None, variant=None, further_rules={})
    return replace(
        plain.select(np.append(np.arange(problem.num_items), items)),
        quantities=np.append(problem.quantities - least, least[items]),
        required=np.append(problem.required, least[items] > 0),
    )


def pooled_bounds(
    problem: TypedProblem, deadline: Deadline, target: Callable[[], float], *, lifted: bool = False
) -> Iterator[float]:
    """Ever tighter bounds on the solutions that are worth the target."""
    relaxation = relaxation_of(problem, pools_of(problem, deadline), deadline)
    if relaxation is None:
        yield pooled_prices(problem, deadline).bound
        return
    best = relaxation.solve(np.empty(0), target())
    if best.value >= target():
        KNOWN_PRICES.setdefault(problem, prices_of(relaxation, best))
    yield best.value
    if lifted and _add_lifted_rows(relaxation, prices_of(relaxation, best)):
        best = relaxation.solve(best.prices, target())
        yield best.value
    if problem.categories is not None and problem.required.any():
        _keep_categories_apart(relaxation, problem.categories)
        best = relaxation.solve(best.prices, target())
        yield best.value
    idle = 0
    for _ in range(PARAMETERS.cut_rounds):
        if idle >= PARAMETERS.idle_cut_rounds or not _add_cuts(relaxation):
            break
        before, best = best.value, relaxation.solve(best.prices, target())
        idle = idle + 1 if before - best.value < PARAMETERS.tolerance * abs(before) else 0
        yield best.value
    yield from _with_whole_knapsacks(relaxation, best, target)


def _keep_categories_apart(relaxation: PooledRelaxation, categories: Ints) -> None:
    """The required items of each category need whole knapsacks, which no other can share."""
    problem = relaxation.problem
    needed = np.flatnonzero(problem.required & (categories != NO_CATEGORY))
    labels, of_item = np.unique(categories[needed], return_inverse=True)
    totals = problem.uses.min(axis=0)[needed] * problem.quantities[needed, None]
    fewest = [
        -(-sum_by(of_item, uses, len(labels)) // max(1, capacity))
        for uses, capacity in zip(totals.T, problem.capacities.max(axis=0), strict=True)
    ]
    relaxation.demand(np.ones_like(problem.costs), int(np.max(fewest, axis=0).sum()))
    if np.ptp(problem.costs) == 0 or len(labels) > PARAMETERS.categories:
        return
    costs_alone = replace(
        problem, profits=0 * problem.profits, categories=None, variant=None, further_rules={}
    )
    most, least = int(problem.costs @ problem.counts), 0
    for items in members(of_item, len(labels)):
        part = costs_alone.select(needed[items])
        bound = min(pooled_bounds(part, relaxation.deadline, lambda: -most))
        least -= math.floor(max(bound, -most)) // part.step * part.step
    relaxation.demand(problem.costs, min(least, most))


def _add_lifted_rows(relaxation: PooledRelaxation, prices: Prices) -> bool:
    """Add the lifted rows, and say if there were any. Only a pool of one type knows the room beside
    an item."""
    problem, rows = relaxation.problem, []
    visits = PARAMETERS.lifting_visits // len(relaxation.pools)
    for place, pool in enumerate(relaxation.pools):
        if len(pool.types) == 1:
            kind = int(pool.types[0])
            copies, own = problem.most_copies(kind), prices.resources[kind]
            if row := lifted_row(pool, copies, own, prices.items, visits, relaxation.deadline):
                rows.append((place, row))
    if rows:
        relaxation.add_rows(rows)
    return bool(rows)


def _add_cuts(relaxation: PooledRelaxation) -> bool:
    """Add the cuts that the pools overfill, and say whether there were any."""
    room = PARAMETERS.entries // len(relaxation.order) - len(relaxation.row_pools)
    if not relaxation.is_solved or room <= 0:
        return False
    problem, opened, rows = relaxation.problem, relaxation.opened(), []
    for place, (pool, held) in enumerate(zip(relaxation.pools, relaxation.contents(), strict=True)):
        relaxation.deadline.check()
        violated = violated_rows(problem, pool, held, opened[pool.types], relaxation.deadline)
        rows += [(place, row) for row in violated]
    rows = rows[:room]
    if rows:
        relaxation.add_rows(rows)
    return bool(rows)


def _with_whole_knapsacks(
    relaxation: PooledRelaxation, root: PricedBound, target: Callable[[], float]
) -> Iterator[float]:
    """Branch on how many knapsacks of a type open, always at the node of the highest bound."""
    costs, ties = relaxation.problem.costs, itertools.count()
    if not relaxation.is_solved:
        return
    nodes = [
        (-root.value, next(ties), root, relaxation.opened(), relaxation.fewest, relaxation.most)
    ]
    for _ in range(PARAMETERS.nodes // 2):
        *_, parent, opened, fewest, most = heapq.heappop(nodes)
        distances = np.abs(opened - np.rint(opened))
        if distances.max() < WHOLE:
            return
        split = ((distances >= WHOLE) * costs).argmax()
        fewer, more = most.copy(), fewest.copy()
        fewer[split], more[split] = math.floor(opened[split]), math.ceil(opened[split])
        for limits in (fewest, fewer), (more, most):
            relaxation.limit_counts(*limits)
            best = relaxation.solve(parent.prices, target())
            opened = relaxation.opened() if relaxation.is_solved else np.zeros(len(costs))
            heapq.heappush(nodes, (-best.value, next(ties), best, opened, *limits))
        yield -nodes[0][0]
