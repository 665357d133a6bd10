"""The greedy under a variant's rule, which it asks about each item that fits.

The rule may limit something that is unrelated to weight, and then light items are no bargain.
So the items go by profit / weight^a for several a, and the best packing is kept.
"""

import numpy as np

from bpmkp.common.arrays import UNPACKED, Ints, members
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline

EXPONENTS = (1.0, 0.5, 0.0)


def top_up_by_rule(problem: Problem, assignment: Ints, deadline: Deadline) -> Ints:
    """The assignment with more items. It may leave a required item out."""
    profits, weights, required = problem.profits, problem.weights, problem.required
    left = np.flatnonzero((assignment == UNPACKED) & (required | (profits > 0)))
    packings = []
    for exponent in EXPONENTS:
        ranks = np.where(required, weights, profits / (weights + 0.5) ** exponent)[left]
        order = left[np.lexsort((-ranks, ~required[left]))]
        packings.append(_filled(problem, assignment.copy(), order, deadline))
    return max(packings, key=lambda each: ((each[required] != UNPACKED).all(), problem.value(each)))


def _filled(problem: Problem, assignment: Ints, items: Ints, deadline: Deadline) -> Ints:
    rooms = problem.capacities - problem.loads(assignment)
    contents = members(assignment, problem.num_knapsacks)
    for knapsack in np.argsort(rooms, kind="stable").tolist():
        deadline.check()
        allows, room, inside = problem.rule_for(knapsack), rooms[knapsack], contents[knapsack]
        assert allows is not None
        items = items[assignment[items] == UNPACKED]
        for item, weight in zip(items.tolist(), problem.weights[items].tolist(), strict=True):
            if weight <= room and len(inside) < problem.cardinalities[knapsack]:
                deadline.check()
                if allows(more := np.append(inside, item)):
                    inside, room = more, room - weight
        pays = problem.profits[inside].sum() > problem.costs[knapsack]
        if pays or len(contents[knapsack]) or problem.required[inside].any():
            assignment[inside] = knapsack
    return assignment
