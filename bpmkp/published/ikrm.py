"""IKRM, the reduction of Ingargiola and Korsh (1975; Martello and Toth, Knapsack Problems, §6.5).

Item j dominates a later item k if j, together with some items that it already dominates, weighs no
more than k and is worth no less. Trading k for them loses nothing and favours an earlier item, so
the lexicographically first optimum leaves out all of D_j whenever it leaves out j. Then:

    J1, the items without which, and without whose D_j, too little profit is left, are packed;
    J0, the items that do not fit beside J1 and all that dominate them, are not.
"""

import numpy as np

from bpmkp.common.arrays import Mask, unpacked
from bpmkp.presolve.standard_form import standard_form
from bpmkp.problem.listed import Part, Problem
from bpmkp.search.search import Search

MOST_ITEMS = 2000  # the dominance relation takes quadratic time and memory


def reduce_by_ikrm(search: Search) -> Search:
    """The search of a plain problem without J0."""
    if search.closed or search.problem.num_items > MOST_ITEMS:
        return search
    search = search.reduced(standard_form(search))
    problem = search.problem
    _, excluded = fixed_items(search)
    kept, knapsacks = np.flatnonzero(~excluded), np.arange(problem.num_knapsacks)
    return search.reduced(Part.of(problem, kept, knapsacks, unpacked(problem.num_items)))


def fixed_items(search: Search) -> tuple[Mask, Mask]:
    """J1 and J0 of a problem in standard form. They hold if any solution reaches the target."""
    problem = search.problem
    implied = np.eye(problem.num_items, dtype=np.bool_)  # row j: what is left out with j
    for item in range(problem.num_items):
        search.deadline.check()
        implied[item, item + 1 :] = _dominated(problem, item)
    packed = ~implied @ problem.profits < search.target
    room = problem.capacities.sum() - problem.weights[packed].sum()
    return packed, ~packed & (problem.weights[~packed] @ implied[~packed] > room)


def _dominated(problem: Problem, item: int) -> Mask:
    """D_j among the later items. The companions tried are the best of D_j by ratio."""
    weights, profits = problem.weights[item + 1 :], problem.profits[item + 1 :]
    spare = weights - problem.weights[item]
    missing = profits - problem.profits[item]
    dominated = (spare >= 0) & (missing <= 0)
    while True:
        companions = np.searchsorted(np.cumsum(weights[dominated]), spare, side="right")
        gains = np.append(0, np.cumsum(profits[dominated]))[companions]
        found = ~dominated & (spare >= 0) & (gains >= missing)
        if not found.any():
            return dominated
        dominated |= found
