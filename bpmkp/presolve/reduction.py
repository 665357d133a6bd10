"""Instance reduction (Lalonde, Côté and Gendron, §3.8).

Let I_k be the k smallest knapsacks without cost, and J_k the worthwhile items that fit one of
them. If all of J_k packs into I_k, some optimum does just that, and both can be set aside.

For l < k the items of J_k outside J_l fit no knapsack of I_l. So k can only succeed if the slack
c(I_k) − w(J_k) is at least that of every l, and likewise for the number of items. And once l has
succeeded, only those items and the knapsacks after l are left to pack.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.model.arrays import UNPACKED, Ints, Mask, stable_order, unpacked
from bpmkp.model.problem import Part, Problem
from bpmkp.model.search import Search
from bpmkp.packing.answer import Verdict
from bpmkp.packing.packer import Packer

MOST_FAILURES = 4
"""Each may cost the whole effort."""
MOST_PREFIXES = 256


@dataclass(frozen=True, eq=False)
class _Prefixes:
    """The k smallest knapsacks and the items that fit them, for each k.

    I_k is `knapsacks[:k]`, and J_k is `items[:ends[k]]`.
    """

    items: Ints
    weights: Ints
    knapsacks: Ints
    capacities: Ints
    ends: Ints

    @classmethod
    def of(cls, problem: Problem) -> "_Prefixes":
        items = _increasing(problem.weights, (problem.profits > 0) | problem.required)
        knapsacks = _increasing(problem.capacities, problem.costs == 0)
        weights, capacities = problem.weights[items], problem.capacities[knapsacks]
        ends = np.append(0, np.searchsorted(weights, capacities, side="right"))
        return cls(items, weights, knapsacks, capacities, ends)

    def candidates(self, cardinalities: Ints) -> list[int]:
        """The values of k that weights and counts allow, in increasing order."""
        loads = np.append(0, np.cumsum(self.weights))[self.ends]
        slots = np.minimum(cardinalities[self.knapsacks], self.ends[1:])
        allowed = _records(np.append(0, np.cumsum(self.capacities)) - loads)
        allowed &= _records(np.append(0, np.cumsum(slots)) - self.ends)
        sizes = np.flatnonzero(allowed)[1:][-MOST_PREFIXES:].tolist()
        return [size for size in sizes if self._places_large_items(size)]

    def _places_large_items(self, size: int) -> bool:
        """Items above half the largest capacity need a knapsack each."""
        first = self.weights.searchsorted(self.capacities[size - 1] // 2, side="right")
        large = self.weights[first : self.ends[size]]
        return len(large) <= size and bool(
            (large <= self.capacities[size - len(large) : size]).all()
        )


def reduce_instance(search: Search, packer: Packer, effort: int) -> Search:
    """Tries the largest candidate first, and then bisects."""
    problem = search.problem
    if problem.rule is not None:
        return search
    prefixes = _Prefixes.of(problem)
    sizes = prefixes.candidates(problem.cardinalities)
    settled = unpacked(problem.num_items)
    done, failures, position = 0, 0, len(sizes) - 1
    while sizes and failures < MOST_FAILURES:
        size = sizes[position]
        items = prefixes.items[prefixes.ends[done] : prefixes.ends[size]]
        answer = packer.pack(search, items, prefixes.knapsacks[done:size], effort)
        if answer.verdict is Verdict.FITS and answer.assignment is not None:
            settled[items] = answer.assignment[items]
            done, sizes = size, sizes[position + 1 :]
        else:
            failures, sizes = failures + 1, sizes[:position]
        position = len(sizes) // 2
    if done == 0:
        return search
    knapsacks = np.delete(np.arange(problem.num_knapsacks), prefixes.knapsacks[:done])
    return search.reduced(Part.of(problem, np.flatnonzero(settled == UNPACKED), knapsacks, settled))


def _increasing(values: Ints, among: Mask) -> Ints:
    positions = among.nonzero()[0]
    return positions[stable_order(values[positions])]


def _records(values: Ints) -> Mask:
    return values == np.maximum.accumulate(values)
