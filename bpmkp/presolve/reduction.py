"""Instance reduction (Lalonde, Côté and Gendron, §3.8).

Let I_k be the k smallest knapsacks without cost, and J_k the worthwhile items that fit one of
them. If all of J_k packs into I_k, some optimum does just that, and both can be set aside.

For l < k the items of J_k outside J_l fit no knapsack of I_l. So k can only succeed if the slack
c(I_k) − w(J_k) is at least that of every l, and likewise for the number of items. And once l has
succeeded, only those items and the knapsacks after l are left to pack.
"""

import numpy as np

from bpmkp.common.arrays import UNPACKED, Ints, Mask, stable_order, unpacked
from bpmkp.kernels.common.passes import roomy_prefixes
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer
from bpmkp.problem.listed import Part
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver

MOST_FAILURES = 4
"""The reduction gives up after so many failures, since each may cost the whole effort."""
MOST_PREFIXES = 256


@Subsolver("reduction", "costs cardinalities required")
def reduce_instance(search: Search, packer: Packer, effort: int) -> Search:
    """Sets the smallest knapsacks aside, if they can hold all items that fit them.

    It tries the largest candidate first, and then bisects.
    """
    problem = search.problem
    # Every J_k has the items that fit all knapsacks.
    if problem.totals.portable_weight > problem.totals.capacity:
        return search
    # I_k is `knapsacks[:k]`, and J_k is `items[:ends[k]]`.
    items = _increasing(problem.weights, (problem.profits > 0) | problem.required)
    knapsacks = _increasing(problem.capacities, problem.costs == 0)
    limits = problem.capacities[knapsacks], problem.cardinalities[knapsacks]
    ends, sizes = roomy_prefixes(problem.weights[items], *limits, MOST_PREFIXES)
    settled = unpacked(problem.num_items)
    done, failures, position = 0, 0, len(sizes) - 1
    while sizes and failures < MOST_FAILURES:
        size = sizes[position]
        added = items[ends[done] : ends[size]]
        answer = packer.pack(search, added, knapsacks[done:size], effort)
        if answer.verdict is Verdict.FITS and answer.assignment is not None:
            settled[added] = answer.assignment[added]
            done, sizes = size, sizes[position + 1 :]
        else:
            failures, sizes = failures + 1, sizes[:position]
        position = len(sizes) // 2
    if done == 0:
        return search
    is_used = np.zeros(problem.num_knapsacks, dtype=np.bool_)
    is_used[knapsacks[:done]] = True
    left = (settled == UNPACKED).nonzero()[0], (~is_used).nonzero()[0]
    return search.reduced(Part.of(problem, *left, settled))


def _increasing(values: Ints, among: Mask) -> Ints:
    positions = among.nonzero()[0]
    return positions[stable_order(values[positions])]
