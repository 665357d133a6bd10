"""Yamada and Takeoka's heuristic for knapsacks with costs (§2.2).

The knapsacks go by falling capacity per cost. Each gets the better of Pisinger's two greedy
solutions, unless that earns less than it costs. With b the critical item, the forward solution is
the items before b and the best later one that fits. The backward one is the items up to b, less
the cheapest one that makes them fit.
"""

import numpy as np

from bpmkp.plugins import Feature, Ints, ProblemHeuristic, Search, ratio_order, unpacked


class ExtendedPisinger(ProblemHeuristic):
    """Opens the knapsacks that pay for themselves, and fills each by Pisinger's greedy."""

    features = frozenset({Feature.COSTS})

    def assign(self, search: Search) -> Ints:
        problem, check = search.problem, search.deadline.check
        assignment = unpacked(problem.num_items)
        left = ratio_order(problem.profits, problem.weights, check)
        profits, weights = problem.profits[left], problem.weights[left]
        prices = problem.costs / np.maximum(problem.capacities, 1)
        for knapsack in np.argsort(prices, kind="stable"):
            check()
            capacity = problem.capacities[knapsack]
            fitting = np.flatnonzero(weights <= capacity)
            taken = fitting[_pisinger_greedy(profits[fitting], weights[fitting], capacity)]
            if profits[taken].sum() >= problem.costs[knapsack]:
                assignment[left[taken]] = knapsack
                left, profits, weights = (np.delete(a, taken) for a in (left, profits, weights))
        return assignment


def _pisinger_greedy(profits: Ints, weights: Ints, capacity: int) -> Ints:
    """Pisinger's greedy choice among items by falling ratio, each of which fits alone."""
    critical = int(np.searchsorted(np.cumsum(weights), capacity, side="right"))
    before = np.arange(critical)
    if critical == len(weights):
        return before
    room = capacity - weights[:critical].sum()
    solutions = [before]
    if len(later := critical + np.flatnonzero(weights[critical:] <= room)):
        solutions.append(np.append(before, later[profits[later].argmax()]))
    if len(earlier := np.flatnonzero(weights[:critical] >= weights[critical] - room)):
        solutions.append(np.append(np.delete(before, earlier[profits[earlier].argmin()]), critical))
    return max(solutions, key=lambda items: profits[items].sum())
