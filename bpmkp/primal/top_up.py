"""The greedy of Martello and Toth (Knapsack Problems, §6.6), from any partial packing.

The knapsacks go by increasing room, and each takes every item that still fits: the required ones
by falling weight, then the others by falling ratio of profit to weight. Under a user's rule, the
greedy on types does the same, since it can ask the rule.
"""

import numpy as np

from bpmkp.common.arrays import UNPACKED, Ints
from bpmkp.kernels.common.passes import fill_in_order, ratio_order
from bpmkp.primal.greedy import greedy_plan
from bpmkp.problem.listed import Problem
from bpmkp.problem.merging import Listed
from bpmkp.search.deadline import Deadline


def top_up(problem: Problem, assignment: Ints, deadline: Deadline) -> Ints:
    """The assignment with more items. It may leave a required item out."""
    if problem.rule is not None:
        typed = Listed.of(problem)
        return typed.restore(greedy_plan(typed.problem, deadline, start=typed.project(assignment)))
    profits, weights = problem.profits, problem.weights
    left = assignment == UNPACKED
    required = np.flatnonzero(left & problem.required)
    optional = ratio_order(profits * (left & ~problem.required), weights, deadline.check)
    items = np.concatenate((required[np.argsort(-weights[required], kind="stable")], optional))
    rooms, counts = problem.capacities - problem.loads(assignment), problem.counts(assignment)
    knapsacks = np.argsort(rooms, kind="stable")
    homes = fill_in_order(
        profits[items],
        weights[items],
        len(required),
        rooms[knapsacks],
        (problem.cardinalities - counts)[knapsacks],
        (problem.costs * (counts == 0))[knapsacks],
        deadline.check,
    )
    fuller = assignment.copy()
    fuller[items] = np.append(knapsacks, UNPACKED)[homes]
    return fuller
