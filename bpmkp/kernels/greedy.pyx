# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Greedy filling: each knapsack in turn takes every item that still fits, in a fixed order.

A tree of least weights over that order finds the next item that fits in O(log n).
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.meter cimport Meter, spend
from bpmkp.kernels.ratios cimport Item, sort_by_ratio


@cython.final
@cython.auto_pickle(False)
cdef class _LeastWeights:
    """Node k has the children 2k and 2k + 1. There is a spare leaf after the last item."""

    cdef vector[int64_t] least
    cdef size_t leaves

    def __cinit__(self, const int64_t[:] weights):
        cdef size_t node
        self.leaves = 1
        while self.leaves <= <size_t>weights.shape[0]:
            self.leaves *= 2
        self.least.assign(2 * self.leaves, INT64_MAX)
        for node in range(<size_t>weights.shape[0]):
            self.least[self.leaves + node] = weights[node]
        for node in range(self.leaves - 1, 0, -1):
            self.least[node] = min(self.least[2 * node], self.least[2 * node + 1])

    cdef int64_t next_within(self, size_t start, int64_t room) noexcept:
        """The first item from `start` on that fits the room, or −1."""
        cdef size_t node = self.leaves + start
        while self.least[node] > room:
            while node & 1:
                node >>= 1
            if node == 0:
                return -1
            node += 1
        while node < self.leaves:
            node = 2 * node + (self.least[2 * node] > room)
        return node - self.leaves

    cdef void remove(self, size_t item) noexcept:
        cdef size_t node = self.leaves + item
        self.least[node] = INT64_MAX
        while node > 1:
            node >>= 1
            self.least[node] = min(self.least[2 * node], self.least[2 * node + 1])


def fill_in_order(
    const int64_t[:] profits, const int64_t[:] weights, int64_t required,
    const int64_t[:] rooms, const int64_t[:] slots, const int64_t[:] costs, check,
):
    cdef _LeastWeights tree = _LeastWeights(weights)
    cdef vector[int64_t] taken
    cdef int64_t knapsack, room, gain, item
    cdef Meter meter = Meter(0, 0)
    result = np.full(weights.shape[0], -1, dtype=np.int64)
    cdef int64_t[::1] homes = result
    for knapsack in range(rooms.shape[0]):
        room, gain = rooms[knapsack], -costs[knapsack]
        taken.clear()
        item = tree.next_within(0, room)
        while item >= 0 and <int64_t>taken.size() < slots[knapsack]:
            taken.push_back(item)
            room -= weights[item]
            gain += profits[item]
            item = tree.next_within(item + 1, room)
        if not taken.empty() and (gain > 0 or taken[0] < required):
            for item in taken:
                homes[item] = knapsack
                tree.remove(item)
        spend(&meter, 8 * (taken.size() + 1), check)
    return result


def ratio_order(const int64_t[:] profits, const int64_t[:] weights, check):
    cdef vector[Item] items
    cdef Py_ssize_t j
    items.reserve(weights.shape[0])
    for j in range(weights.shape[0]):
        if profits[j] > 0:
            items.push_back(Item(profits[j], weights[j], j, j))
    sort_by_ratio(items.data(), items.data() + items.size(), check)
    result = np.empty(items.size(), dtype=np.int64)
    cdef int64_t[::1] order = result
    for j in range(order.shape[0]):
        order[j] = items[j].index
    return result
