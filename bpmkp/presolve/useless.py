"""Dropping the items and knapsacks that some optimum does without.

Item k dominates item j if w_k ≤ w_j and p_k ≥ p_j, with ties by index. A solution has at most
Σ K_i items. So if that many dominate j, one of them is unpacked and can take j's place.

Of knapsacks that hold alike, a solution uses the cheapest, and no more than there are items that
fit them. The others are spare.
"""

import heapq
from dataclasses import replace

import numpy as np

from bpmkp.common.arrays import Ints, Mask, rank_within, stable_order, unpacked
from bpmkp.instance.features import Feature
from bpmkp.problem.listed import Part, Problem, Shortcut
from bpmkp.search.deadline import Deadline
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver

ITEMS_PER_CHECK = 4096


@Subsolver("useless", "costs cardinalities required rule")
def drop_useless(search: Search) -> Search:
    """Drops the items and knapsacks that some optimum does without."""
    problem, totals = search.problem, search.problem.totals
    everything_fits = (
        totals.heaviest <= totals.largest_capacity and totals.lightest <= totals.smallest_capacity
    )
    if everything_fits and totals.least_profit > 0 and not problem.features:
        return search
    usable = problem.cardinalities > 0
    fitting = problem.weights <= problem.capacities[usable].max(initial=-1)
    if (problem.required & ~fitting).any():
        search.close()
        return search
    items = (fitting & ((problem.profits > 0) | problem.required)).nonzero()[0]
    lightest = problem.weights[items].min(initial=np.iinfo(np.int64).max)
    knapsacks = (usable & (problem.capacities >= lightest)).nonzero()[0]
    whole = (len(items), len(knapsacks)) == (problem.num_items, problem.num_knapsacks)
    smaller = problem if whole else problem.select(items, knapsacks)
    if Feature.CARDINALITIES in smaller.features:
        kept, smaller = _within_cardinalities(smaller, search.deadline)
        items = items[kept]
    if Feature.COSTS in smaller.features and len(needed := _needed(smaller)) < len(knapsacks):
        knapsacks, smaller = knapsacks[needed], smaller.select(knapsacks=needed)
    if smaller is problem:
        return search
    return search.reduced(Part(smaller, items, knapsacks, unpacked(problem.num_items), 0))


def _needed(problem: Problem) -> Ints:
    """The knapsacks that are not spare."""
    if np.count_nonzero(problem.weights <= problem.capacities.min()) >= problem.num_knapsacks:
        return np.arange(problem.num_knapsacks)
    fitting = np.searchsorted(np.sort(problem.weights), problem.capacities, side="right")
    order = np.argsort(problem.costs, kind="stable")
    return np.sort(order[rank_within(problem.knapsack_kinds[order]) < fitting[order]])


def _within_cardinalities(problem: Problem, deadline: Deadline) -> tuple[Ints, Problem]:
    """The items that stay, and their problem, with each K_i capped by what fits."""
    limits = problem.most_items
    kept = np.arange(problem.num_items)
    if problem.supports(Shortcut.LIGHTER_ITEMS):
        kept = kept[problem.required | _dominated_by_fewer(problem, int(limits.sum()), deadline)]
    if len(kept) == problem.num_items and (limits == problem.cardinalities).all():
        return kept, problem
    return kept, replace(problem.select(kept), cardinalities=limits)


def _dominated_by_fewer(problem: Problem, count: int, deadline: Deadline) -> Mask:
    """The items that fewer than `count` ≥ 1 others dominate."""
    order = stable_order(problem.weights, -problem.profits)
    kept = np.zeros(problem.num_items, dtype=np.bool_)
    kept[order[:count]] = True
    highest = np.sort(problem.profits[order[:count]]).tolist()
    for start in range(count, problem.num_items, ITEMS_PER_CHECK):
        deadline.check()
        block = order[start : start + ITEMS_PER_CHECK]
        for item, profit in zip(block.tolist(), problem.profits[block].tolist(), strict=True):
            if profit > highest[0]:
                heapq.heapreplace(highest, profit)
                kept[item] = True
    return kept
