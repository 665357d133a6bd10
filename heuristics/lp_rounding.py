"""Aslan's heuristic for knapsacks with cardinalities (§3.1.2).

Keep the items that the linear relaxation puts wholly into one knapsack. Complete that greedily in
twelve ways, by three orders of the items and four choices of knapsack, and take the best. Then
trade a packed item for an unpacked one, always the most profitable trade, until none gains.
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from bpmkp.plugins import (
    UNPACKED,
    Deadline,
    Feature,
    Ints,
    Problem,
    ProblemHeuristic,
    Search,
    ratio_order,
    solve_linear,
    unpacked,
)

KnapsackRule = Callable[[Problem, Ints, Ints], Ints]
"""A rule scores each knapsack from the loads and the counts. The highest score gets the item."""

KNAPSACK_RULES: tuple[KnapsackRule, ...] = (
    lambda problem, loads, counts: problem.capacities - loads,
    lambda problem, loads, counts: -loads,
    lambda problem, loads, counts: problem.cardinalities - counts,
    lambda problem, loads, counts: -counts,
)


class LpRounding(ProblemHeuristic):
    """Rounds the linear relaxation down, completes it greedily and improves it by trades."""

    features = frozenset({Feature.CARDINALITIES})

    def assign(self, search: Search) -> Ints:
        problem, deadline = search.problem, search.deadline
        if Feature.CARDINALITIES in problem.features:
            linear = solve_linear(problem, deadline)
            search.tighten(linear.bound)
            start = linear.assignment
        else:
            start = _whole_items_in_sequence(problem, deadline)
        search.offer(start)
        best = max(completions(problem, start, deadline), key=problem.value)
        search.offer(best)
        return interchange(problem, best, deadline)


def completions(problem: Problem, start: Ints, deadline: Deadline) -> Iterator[Ints]:
    """The greedy completions by profit, by lightness and by ratio, each with the four knapsack
    rules."""
    profits, weights = problem.profits, problem.weights
    deadline.check()
    left = np.flatnonzero((start == UNPACKED) & (profits > 0))
    by_profit = left[np.lexsort((weights[left], -profits[left]))]
    deadline.check()
    by_weight = by_profit[np.argsort(weights[by_profit], kind="stable")]
    by_ratio = by_profit[ratio_order(profits[by_profit], weights[by_profit], deadline.check)]
    for order, rule in product((by_profit, by_weight, by_ratio), KNAPSACK_RULES):
        yield _complete(problem, start, order, rule, deadline)


def interchange(problem: Problem, assignment: Ints, deadline: Deadline) -> Ints:
    assignment = assignment.copy()
    profits, weights = problem.profits, problem.weights
    deadline.check()
    by_weight = np.argsort(weights, kind="stable")
    while True:
        deadline.check()
        packed = by_weight[assignment[by_weight] != UNPACKED]
        left = by_weight[assignment[by_weight] == UNPACKED]
        rooms = (problem.capacities - problem.loads(assignment))[assignment[packed]]
        fitting = np.searchsorted(weights[left], weights[packed] + rooms, side="right")
        gains = np.maximum.accumulate(np.append(0, profits[left]))[fitting] - profits[packed]
        if gains.max(initial=0) == 0:
            return assignment
        best = gains.argmax()
        entering = left[profits[left[: fitting[best]]].argmax()]
        assignment[entering], assignment[packed[best]] = assignment[packed[best]], UNPACKED


def _complete(
    problem: Problem, start: Ints, order: Ints, rule: KnapsackRule, deadline: Deadline
) -> Ints:
    assignment, loads, counts = start.copy(), problem.loads(start), problem.counts(start)
    while len(order):
        deadline.check()
        rooms = np.where(counts < problem.cardinalities, problem.capacities - loads, -1)
        fitting = np.flatnonzero(rooms >= problem.weights[order[0]])
        if len(fitting) == 0:
            order = order[problem.weights[order] <= rooms.max(initial=-1)]
            continue
        knapsack = fitting[rule(problem, loads, counts)[fitting].argmax()]
        assignment[order[0]] = knapsack
        loads[knapsack] += problem.weights[order[0]]
        counts[knapsack] += 1
        order = order[1:]
    return assignment


def _whole_items_in_sequence(problem: Problem, deadline: Deadline) -> Ints:
    """Without cardinalities, the relaxation pours the items into one knapsack after another."""
    order = ratio_order(problem.profits, problem.weights, deadline.check)
    ends, brims = np.cumsum(problem.weights[order]), np.cumsum(problem.capacities)
    knapsacks = np.searchsorted(brims, ends)
    starts_inside = ends - problem.weights[order] >= np.append(0, brims)[knapsacks]
    whole = starts_inside & (knapsacks < problem.num_knapsacks)
    assignment = unpacked(problem.num_items)
    assignment[order[whole]] = knapsacks[whole]
    return assignment
