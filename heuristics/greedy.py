"""The greedy of Martello and Toth (Knapsack Problems, §6.6), from empty knapsacks.

A problem with keys that the book does not know gets the greedy on types.
"""

from bpmkp.plugins import (
    Feature,
    Ints,
    Plan,
    Problem,
    ProblemHeuristic,
    Search,
    TypedSearch,
    greedy_plan,
    top_up,
    unpacked,
)


class Greedy(ProblemHeuristic):
    """Fills the knapsacks from the smallest up, with the items by falling profit per weight."""

    features = Feature.named(
        "costs cardinalities required counts resources allowed conflicts categories together "
        "matrices rule penalty cuts min_loads min_quantities classes conditions"
    )

    def assign(self, search: Search | TypedSearch) -> Ints | Plan:
        problem = search.problem
        if isinstance(problem, Problem):
            return top_up(problem, unpacked(problem.num_items), search.deadline)
        return greedy_plan(problem, search.deadline)
