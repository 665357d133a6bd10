"""The greedy of Martello and Toth (Knapsack Problems, §6.6), from empty knapsacks."""

from bpmkp.model.arrays import Ints, unpacked
from bpmkp.model.search import Search
from bpmkp.packing.top_up import top_up
from bpmkp.tree.heuristic import ProblemHeuristic


class Greedy(ProblemHeuristic):
    """Fills the knapsacks from the smallest up, with the items by falling profit per weight."""

    def assign(self, search: Search) -> Ints:
        return top_up(search.problem, unpacked(search.problem.num_items), search.deadline)
