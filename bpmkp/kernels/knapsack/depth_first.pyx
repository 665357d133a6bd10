# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The 0-1 knapsack on items that are already sorted by ratio, for use at every node of a tree.

It is Horowitz and Sahni's depth-first search with Dantzig's bound, which needs next to no set-up.
Correlated or equal items make that search explode, so it hands those to the expanding core.
"""

import numpy as np

from bpmkp.kernels.knapsack.expanding_core import bounded_knapsack

from libc.stdint cimport INT64_MAX

from bpmkp.kernels.common.meter cimport spend
from bpmkp.kernels.knapsack.ratios cimport wide

# The search gives up after about twice the time that the expanding core would need.
cdef enum:
    MOVES_AT_LEAST = 4000
    MOVES_PER_ITEM = 16
    FIRST_BUDGET = 50000
    BUDGET_GROWTH = 8


cdef inline bint can_gain(const Entry& entry, int64_t room, int64_t deficit) noexcept:
    """Whether the room, at this entry's ratio, is worth a whole unit more than the deficit."""
    return <wide>room * entry.profit >= <wide>(deficit + 1) * entry.weight


cdef class SingleKnapsack:
    """Point it to positive `profits` and `weights`, `add` items by falling ratio, and `solve`."""

    def __init__(self, Py_ssize_t most_items, check):
        self.entries.resize(most_items + 1)
        self.items.resize(most_items)
        self.path.resize(most_items)
        self.check = check

    cdef int64_t solve(self, int64_t capacity, int64_t floor, int64_t enough) except? -1:
        """The optimum if it beats `floor` ≥ 0, with its items in `chosen`. Otherwise `floor`.

        It may settle for any solution that is worth `enough`. The added items are then forgotten.
        """
        self.prepare(self.profits, floor)
        if not self.branch(capacity, enough):
            self.expand_core(capacity, enough)
        self.conclude()
        return self.best

    cdef bint subset_sum(self, int64_t capacity) except -1:
        """Seek the heaviest subset, early items for choice. Whether `best` is proven to be it."""
        self.prepare(self.weights, 0)
        cdef bint finished = self.branch(capacity, capacity)
        self.conclude()
        return finished

    cdef void prepare(self, const int64_t* profits, int64_t floor) noexcept:
        cdef Entry* entries = self.entries.data()
        cdef Entry entry = Entry(0, 0, 0, 0, INT64_MAX)
        cdef Py_ssize_t j
        entries[self.size] = entry
        for j in reversed(range(self.size)):
            entry.profit, entry.weight = profits[self.items[j]], self.weights[self.items[j]]
            entry.profit_before -= entry.profit
            entry.weight_before -= entry.weight
            entry.lightest = min(entry.lightest, entry.weight)
            entries[j] = entry
        self.best = floor
        self.chosen.clear()

    cdef void conclude(self) noexcept:
        cdef size_t j
        for j in range(self.chosen.size()):
            self.chosen[j] = self.items[self.chosen[j]]
        self.size = 0

    cdef bint branch(self, int64_t room, int64_t enough) except -1:
        """Whether the search came to an end within its moves."""
        cdef Entry* entries = self.entries.data()
        cdef Py_ssize_t* path = self.path.data()
        cdef Py_ssize_t size = self.size, first = 0, critical = 0, depth = 0, recorded = 0, j
        cdef int64_t most_moves = MOVES_AT_LEAST + MOVES_PER_ITEM * size, moves = 0
        cdef int64_t best = self.best, value = 0, reach, reached, left
        while moves < most_moves and best < enough:
            moves += 1
            if room >= entries[first].lightest and can_gain(entries[first], room, best - value):
                if entries[first].weight > room:
                    first += 1
                    continue
                reach = entries[first].weight_before + room
                while entries[critical].weight_before > reach:
                    critical, moves = critical - 1, moves + 1
                while critical < size and entries[critical + 1].weight_before <= reach:
                    critical, moves = critical + 1, moves + 1
                reached = value + entries[critical].profit_before - entries[first].profit_before
                left = reach - entries[critical].weight_before
                if reached > best or (
                    critical < size and can_gain(entries[critical], left, best - reached)
                ):
                    for j in range(first, critical):
                        path[depth] = j
                        depth += 1
                    first, value, room = critical, reached, left
                    if value > best:
                        best = value
                        self.chosen.resize(depth)
                        for j in range(recorded, depth):
                            self.chosen[j] = path[j]
                        recorded = depth
                    continue
            if depth == 0:
                break
            depth -= 1
            recorded = min(recorded, depth)
            first = path[depth] + 1
            value -= entries[first - 1].profit
            room += entries[first - 1].weight
        self.best = best
        spend(&self.meter, moves + size + 1, self.check)
        return moves < most_moves

    cdef int expand_core(self, int64_t capacity, int64_t enough) except -1:
        """With growing budgets, which tell roughly how many steps it took."""
        cdef int64_t[:, ::1] columns = np.empty((2, self.size), dtype=np.int64)
        cdef Py_ssize_t j
        for j in range(self.size):
            columns[0, j], columns[1, j] = self.entries[j].profit, self.entries[j].weight
        profits, weights = columns.base
        cdef int64_t budget = FIRST_BUDGET, value, bound = INT64_MAX
        while self.best < min(bound, enough):
            taken, bound = bounded_knapsack(profits, weights, capacity, budget, self.check)
            value = profits @ taken
            if value > self.best:
                self.best, self.chosen = value, np.flatnonzero(taken).tolist()
            spend(&self.meter, budget, self.check)
            budget *= BUDGET_GROWTH
        return 0
