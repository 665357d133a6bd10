import numpy as np

import bpmkp
from bpmkp import plugins


class BestItemFirst(plugins.ProblemHeuristic):
    def assign(self, search):
        problem = search.problem
        start = plugins.unpacked(problem.num_items)
        if problem.num_items and problem.num_knapsacks:
            start[problem.profits.argmax()] = problem.capacities.argmax()
        return plugins.top_up(problem, start, search.deadline)


instance = bpmkp.Instance(profits=[9, 8, 6, 5], weights=[4, 4, 3, 3], capacities=[8, 3])
assert bpmkp.verify(instance, BestItemFirst().find(instance)) == 23
assert bpmkp.solve(instance, heuristics=[BestItemFirst()]).objective == 23


class BigItems(plugins.Stage):
    """Items of more than half the largest capacity need a knapsack each."""

    def pack(self, problem, effort, seed, deadline):
        big = np.count_nonzero(2 * problem.weights > problem.capacities.max())
        refuted = big > problem.num_knapsacks
        return plugins.Answer(
            plugins.Verdict.DOES_NOT_FIT if refuted else plugins.Verdict.UNDECIDED
        )


instance = bpmkp.Instance(profits=[7, 8, 9], weights=[6, 6, 6], capacities=[10, 10])
assert bpmkp.solve(instance, stages=[BigItems()]).objective == 17
