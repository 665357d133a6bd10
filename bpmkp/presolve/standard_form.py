"""The form that the classical algorithms assume (Martello and Toth, (6.5), (6.6), (6.9), (6.29)).

Profits and weights are positive, and every item fits the largest knapsack. Items come by falling
ratio of profit to weight, with equal items side by side, and knapsacks by rising capacity.
"""

import numpy as np

from bpmkp.kernels.mthm import by_ratio
from bpmkp.model.arrays import UNPACKED
from bpmkp.model.problem import Part
from bpmkp.model.search import Search


def standard_form(search: Search) -> Part:
    """The part of a plain problem that is left to decide."""
    problem = search.problem
    useful = (problem.profits > 0) & (problem.weights <= problem.capacities.max(initial=-1))
    settled = np.where(useful & (problem.weights == 0), 0, UNPACKED)
    items = np.flatnonzero(useful & (problem.weights > 0))
    items = items[by_ratio(problem.profits[items], problem.weights[items], search.deadline.check)]
    search.deadline.check()
    return Part.of(problem, items, np.argsort(problem.capacities, kind="stable"), settled)
