"""A greedy for cardinalities, where the ratio of profit to weight is a poor guide.

With a price λ on weight, a knapsack takes its K items of greatest p − λ w. Bisection finds the
least price at which they fit. The knapsacks with the least capacity for each item go first.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.plugins import UNPACKED, Feature, Ints, ProblemHeuristic, Search, top_up, unpacked


@dataclass
class CountedGreedy(ProblemHeuristic):
    """Fills each knapsack with the items that are best at a price on weight, up to its count."""

    bisections: int = 12
    """The range of the price is halved so many times. Each costs a pass over the items."""
    most_work: int = 20_000_000
    """With more items times knapsacks than this, each knapsack sees only a random sample of the
    items."""
    sample_per_place: int = 4
    """A sample has at least so many items for each that the knapsack holds, to leave a choice."""

    features = frozenset({Feature.CARDINALITIES})

    def assign(self, search: Search) -> Ints | None:
        problem = search.problem
        if Feature.CARDINALITIES not in problem.features:
            return None
        limits = problem.most_items
        assignment, random = unpacked(problem.num_items), np.random.default_rng(search.seed())
        for knapsack in np.argsort(problem.capacities / np.maximum(limits, 1), kind="stable"):
            seen = max(
                self.most_work // problem.num_knapsacks, self.sample_per_place * limits[knapsack]
            )
            items = (
                np.arange(problem.num_items)
                if seen >= problem.num_items
                else random.choice(problem.num_items, seen, replace=False)
            )
            items = items[assignment[items] == UNPACKED]
            chosen = self._best(search, items, problem.capacities[knapsack], limits[knapsack])
            assignment[chosen] = knapsack
        return top_up(problem, assignment, search.deadline)

    def _best(self, search: Search, items: Ints, capacity: int, count: int) -> Ints:
        items = items[search.problem.weights[items] <= capacity]
        profits, weights = search.problem.profits[items], search.problem.weights[items]
        best = items[:0]
        if count == 0 or len(items) == 0:
            return best
        # The price is unit · s / (1 − s), so that a bisection on s covers all prices.
        unit, low, high = np.abs(profits).mean() / max(weights.mean(), 1), 0.0, 1.0
        for _ in range(self.bisections):
            search.deadline.check()
            middle = (low + high) / 2
            gains = profits - unit * middle / (1 - middle) * weights
            top = np.argpartition(-gains, min(count, len(items)) - 1)[:count]
            top = top[gains[top] > 0]
            if weights[top].sum() <= capacity:
                best, high = items[top], middle
            else:
                low = middle
        return best
