"""The form that the classical algorithms assume (Martello and Toth, (6.5), (6.6), (6.9), (6.29)).

Profits and weights are positive, and every item fits the largest knapsack. Items come by falling
ratio of profit to weight, with equal items side by side, and knapsacks by rising capacity.
"""

import numpy as np

from bpmkp.common.arrays import UNPACKED, stable_order
from bpmkp.kernels.common.passes import ratio_order
from bpmkp.problem.listed import Part
from bpmkp.search.search import Search


def standard_form(search: Search) -> Part:
    """The part of a plain problem that is left to decide."""
    problem = search.problem
    useful = (problem.profits > 0) & (problem.weights <= problem.capacities.max(initial=-1))
    settled = np.where(useful & (problem.weights == 0), 0, UNPACKED)
    items = np.flatnonzero(useful & (problem.weights > 0))
    check = search.deadline.check
    check()
    items = items[stable_order(-problem.weights[items])]
    check()
    items = items[ratio_order(problem.profits[items], problem.weights[items], check)]
    check()
    return Part.of(problem, items, np.argsort(problem.capacities, kind="stable"), settled)
