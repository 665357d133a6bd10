"""The greedy on types, for every key of the model.

Each knapsack takes every item that still fits, and its load is repeated while the copies last. So
the time depends on the distinct loads, not on the quantities. The required items come first, by
falling size, and then the others by falling profit for their size. An item's *size* is what it
uses, at a price for each resource.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bpmkp.common.arrays import Floats, Ints, Mask, stable_order, sum_by
from bpmkp.instance.labels import Labels
from bpmkp.instance.plan import Plan
from bpmkp.kernels.local.filling import Filler
from bpmkp.primal.rules import Clashes, judge_of
from bpmkp.primal.steering import Steering
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline

TINY = 1e-12


def greedy_plan(
    problem: TypedProblem,
    deadline: Deadline,
    prices: Floats | None = None,
    *,
    balanced: bool = False,
    start: Plan | None = None,
) -> Plan:
    """A plan that fits, but may lack required items or break a condition or a cut.

    `prices` is by type and resource. Without it, a resource is priced by how scarce it is.
    A `balanced` load picks among the leading items, so that its resources run out together. That
    takes up to ten times as long, and is not done under a user's rule. The plan keeps all that a
    `start` holds.
    """
    prices = _scarcity(problem) if prices is None else prices
    start, balanced = start or problem.nothing, balanced and not problem.has_rule
    if problem.rows is None and not problem.has_cuts:
        return _filled(problem, prices, balanced, start, deadline)
    steering = Steering(problem, deadline)
    while True:
        plan = start
        for stage in steering.stages():
            plan = _filled(stage, prices, balanced, plan, deadline)
        if not steering.correct(plan):
            return plan


def _filled(
    problem: TypedProblem, prices: Floats, balanced: bool, start: Plan, deadline: Deadline
) -> Plan:
    for plan in _attempts(problem, prices, balanced, start, deadline):
        if not (plan.taken(problem.num_items) < problem.quantities)[problem.required].any():
            break
    deadline.check()
    return plan


def _attempts(
    problem: TypedProblem, prices: Floats, balanced: bool, start: Plan, deadline: Deadline
) -> Iterator[Plan]:
    """Plans that care ever more for room, and less for profit."""
    if problem.num_items == 0 or problem.num_types == 0:
        yield problem.nothing
        return
    sizes = _sizes(problem, prices)
    preferences: list[Any] = [problem.profits - sizes] if len(problem.profits) > 1 else []
    if len(problem.uses) > 1:
        preferences.append(-_sizes(problem, 1 / np.maximum(problem.capacities, 1)))
    for preference in preferences or [None]:
        deadline.check()
        order = _item_order(problem, sizes.min(axis=0))
        deadline.check()
        yield _Stock(problem, order, sizes, prices, balanced).filled(start, preference, deadline)


class _Stock:
    """What is still to be had. Its items are numbered in the order in which they are taken."""

    def __init__(
        self, whole: TypedProblem, order: Ints, sizes: Floats, prices: Floats, balances: bool
    ) -> None:
        self.balances = balances
        self.order, self.types = order, _type_order(whole, prices)
        self.problem = problem = whole.select(self.order)
        self.left, self.spare = problem.quantities.copy(), problem.counts.copy()
        self.clashes = Clashes.of(whole, self.order)
        self.allows, self.judge = problem.allows if problem.has_rule else None, judge_of(problem)
        worths = np.where(problem.required, sizes.min(axis=0)[self.order] + TINY, problem.profits)
        self.worths = np.ascontiguousarray(worths, dtype=np.float64)

    def filled(self, start: Plan, preference: Floats | None, deadline: Deadline) -> Plan:
        """Fill the knapsacks. With a `preference` by type and item, each item first tries its best
        type."""
        deadline.check()
        problem, plan = self.problem, start
        if len(start):
            plan = replace(start, items=np.argsort(self.order)[start.items])
            self.left -= plan.taken(problem.num_items)
            self.spare -= plan.used(problem.num_types)
        wanted = self.worths > 0 if problem.allowed is None else (self.worths > 0) & problem.allowed
        if preference is not None:
            ranks = np.where(wanted & (self.spare > 0)[:, None], preference[:, self.order], -np.inf)
            plan = self._added(plan, wanted & (ranks == ranks.max(axis=0)), deadline)
        plan = self._added(plan, wanted, deadline)
        deadline.check()
        size = problem.num_items
        keys, places = np.unique(plan.loads * size + self.order[plan.items], return_inverse=True)
        copies = sum_by(places, plan.copies, len(keys))
        return Plan(plan.types, plan.times, keys // size, keys % size, copies)

    def _added(self, plan: Plan, wanted: Mask, deadline: Deadline) -> Plan:
        deadline.check()
        filler = Filler(self, np.ascontiguousarray(wanted), deadline.metered())
        filler.top_up(plan)
        filler.open(self.types)
        return Plan(*filler.arrays())


def _scarcity(problem: TypedProblem) -> Floats:
    """Prices that rise steeply with the demand for a resource, in a unit like that of profit."""
    supply = np.maximum(problem.counts.astype(float) @ problem.capacities, 1)
    demand = problem.quantities @ problem.uses.mean(axis=0)
    prices = (demand / supply) ** 2 / supply
    return np.broadcast_to(prices / (prices @ demand + TINY), problem.capacities.shape)


def _sizes(problem: TypedProblem, prices: Floats) -> Floats:
    """The size of the items, by row and item."""
    if len(problem.uses) == len(problem.profits) == 1:
        return problem.uses @ prices.mean(axis=0)
    return (problem.uses @ prices[:, :, None])[:, :, 0]


def _item_order(problem: TypedProblem, sizes: Floats) -> Ints:
    """The order in which items are taken. Of the required ones, those with fewest places come
    first."""
    ranks = np.where(problem.required, sizes, problem.profits.max(axis=0) / (sizes + TINY))
    places = 0 if problem.allowed is None else problem.allowed.sum(axis=0)
    places = np.where(problem.required, places, problem.num_types + 1)
    if problem.labels is None:
        return stable_order(places, -ranks)
    return np.lexsort((-ranks, *_label_ranks(problem, problem.labels, sizes, ranks), places))


def _label_ranks(problem: TypedProblem, labels: Labels, sizes: Floats, ranks: Floats) -> list[Any]:
    """Keys that keep a label's items together, and put the labels in the order of their merit."""
    size, held = len(labels), labels.held
    first = np.where(held.lengths > 0, np.append(held.entries, 0)[held.starts], size)
    profits = np.maximum(problem.profits.max(axis=0), 0) * problem.quantities
    totals = np.bincount(first, sizes * problem.quantities, size + 1)
    gains = np.bincount(first, profits, size + 1) - np.append(labels.costs, 0)
    weights = np.bincount(first, problem.uses[0, :, 0] * problem.quantities, size + 1)
    ratios = gains / (totals * (1 + np.append(labels.weights, 0) / (weights + 1)) + TINY)
    merits = np.where(problem.required, totals[first], ratios[first])
    return [first, -np.where(first == size, ranks, merits)]


def _type_order(problem: TypedProblem, prices: Floats) -> Ints:
    """The types in order: the cheapest for their size first, and of those the smallest.

    Under categories it is the largest, while there is still enough of one category to fill it.
    """
    sizes = problem.capacities @ prices.mean(axis=0) + TINY
    return np.lexsort((sizes if problem.categories is None else -sizes, problem.costs / sizes))
