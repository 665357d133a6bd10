"""Pegging (Yamada and Takeoka, §3).

To go against the sign of θ_j or η_i costs the Lagrangian bound z that gain. So wherever
|θ_j| or |η_i| exceeds z − target, every solution worth the target follows the sign.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bpmkp.bounds.lagrangian import Lagrangian, lagrangian
from bpmkp.bounds.pooled.prices import pooled_prices
from bpmkp.common.arrays import Mask, unpacked
from bpmkp.problem.listed import Part, Problem
from bpmkp.problem.merging import Listed, Merged
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver


class Pegs(NamedTuple):
    """The paper's I_0, I_1, K_0 and K_1. Required items are in neither."""

    items_out: Mask
    items_in: Mask
    knapsacks_closed: Mask
    knapsacks_open: Mask


def pegs(problem: Problem, relaxation: Lagrangian, target: int) -> Pegs:
    """What all solutions worth at least `target` share. The target must not exceed the bound."""
    gap, optional = relaxation.scaled_gap(target), ~problem.required
    items, knapsacks = relaxation.scaled_item_gains, relaxation.scaled_knapsack_gains
    return Pegs(
        optional & (items < -gap),
        optional & (items > gap),
        knapsacks < -gap,
        knapsacks > gap,
    )


@Subsolver("pegging", "costs cardinalities required rule")
def peg(search: Search) -> Search:
    """Fixes the items and knapsacks that the Lagrangian bound decides.

    What is pegged to 0 is dropped. Items pegged to 1 become required, and knapsacks are prepaid.
    """
    problem = search.problem
    relaxation = lagrangian(problem)
    search.tighten(relaxation.bound)
    if search.closed:
        return search
    return _pegged(search, pegs(problem, relaxation, search.target))


@Subsolver("lp-pegging", "costs cardinalities required rule")
def peg_by_pooled_lp(search: Search) -> Search:
    """Fixes the items that the prices of the pooled LP decide, which knows the cardinalities."""
    prices = pooled_prices(search.typed.problem, search.deadline)
    search.tighten(math.floor(max(prices.bound, search.value)))
    if search.closed:
        return search
    gap, optional = prices.bound - search.target, ~search.problem.required
    none = np.zeros(search.problem.num_knapsacks, dtype=np.bool_)
    merged = Merged.of(Listed.of(search.problem).problem, search.deadline.check)
    gains = prices.gains[merged.items.labels]
    return _pegged(search, Pegs(optional & (gains < -gap), optional & (gains > gap), none, none))


def _pegged(search: Search, fixed: Pegs) -> Search:
    problem, (items_out, items_in, closed, opened) = search.problem, fixed
    prepaid = int(problem.costs @ opened)
    if not (prepaid or items_out.any() or items_in.any() or closed.any()):
        return search
    items, knapsacks = np.flatnonzero(~items_out), np.flatnonzero(~closed)
    pegged = replace(problem, required=problem.required | items_in, costs=problem.costs * ~opened)
    smaller = pegged.select(items, knapsacks)
    return search.reduced(Part(smaller, items, knapsacks, unpacked(problem.num_items), -prepaid))
