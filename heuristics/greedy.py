"""The greedy of Martello and Toth (Knapsack Problems, §6.6), from empty knapsacks."""

from bpmkp.plugins import Ints, ProblemHeuristic, Search, top_up, unpacked


class Greedy(ProblemHeuristic):
    """Fills the knapsacks from the smallest up, with the items by falling profit per weight."""

    def assign(self, search: Search) -> Ints:
        return top_up(search.problem, unpacked(search.problem.num_items), search.deadline)
