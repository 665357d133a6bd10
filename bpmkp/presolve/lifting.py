"""Capacity lifting: each capacity falls to the most that its knapsack can be made to hold.

That is at most the largest subset sum within it (Martello and Toth, §6.2), and at most the weight
of the K_i heaviest items that fit it. Every packing stays one, and none is added.
"""

from dataclasses import replace

import numpy as np

from bpmkp.common.arrays import Ints, unpacked
from bpmkp.instance.features import Feature
from bpmkp.kernels.knapsack.subset_sum import largest_sums
from bpmkp.problem.listed import Part, Problem
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver


@Subsolver("lifting", "costs cardinalities required rule")
def lift_capacities(search: Search) -> Search:
    """Lowers each capacity to the most that its knapsack can be made to hold.

    It also divides weights and capacities by the weights' greatest common divisor.
    """
    problem = search.problem
    capacities = problem.capacities
    if Feature.CARDINALITIES in problem.features:
        capacities = np.minimum(capacities, _heaviest_loads(problem))
    unit, weights = problem.totals.weight_divisor or 1, problem.weights
    if unit > 1:
        weights, capacities = weights // unit, capacities // unit
    capacities = largest_sums(weights, capacities, search.deadline.metered())
    if unit == 1 and capacities.tobytes() == problem.capacities.tobytes():
        return search
    lifted = replace(problem, weights=weights, capacities=capacities)
    items, knapsacks = np.arange(problem.num_items), np.arange(problem.num_knapsacks)
    return search.reduced(Part(lifted, items, knapsacks, unpacked(problem.num_items), 0))


def _heaviest_loads(problem: Problem) -> Ints:
    weights = np.sort(problem.weights)
    loads = np.append(0, np.cumsum(weights))
    fitting = np.searchsorted(weights, problem.capacities, side="right")
    return loads[fitting] - loads[np.maximum(fitting - problem.cardinalities, 0)]
