"""Hung and Fisk's branch-and-bound (1978; Martello and Toth, Knapsack Problems, §6.4.1).

Level j of the tree puts item j into each knapsack in turn, the largest first, and then leaves it
out. The bound is the surrogate one, over the knapsacks that still have room for some item.
"""

import numpy as np

from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef class HungFisk(Enumeration):
    cdef Py_ssize_t level
    cdef vector[int64_t] lightest_from

    def __init__(self, profits, weights, capacities, host):
        Enumeration.__init__(self, profits, weights, capacities, host)
        self.lightest_from = np.flip(np.minimum.accumulate(np.flip(weights))).tolist()

    cdef bint advance(self) except -1:
        self.count_node()
        if self.level == self.num_items:
            self.offer(self.homes, self.value)
            return False
        if not self.promising(self.usable_room()):
            return False
        self.place_before(self.num_knapsacks)
        return True

    cdef bint backtrack(self) except -1:
        cdef Py_ssize_t home
        while self.level > 0:
            self.level -= 1
            home = self.homes[self.level]
            self.release(self.level)
            if home != DROPPED:
                self.place_before(home)
                return True
        return False

    cdef void place_before(self, Py_ssize_t tried) noexcept:
        """Give this level's item the next knapsack that has room, or none, and go down."""
        cdef Py_ssize_t knapsack = tried - 1
        while knapsack >= 0 and self.rooms[knapsack] < self.weights[self.level]:
            knapsack -= 1
        self.place_item(self.level, knapsack if knapsack >= 0 else DROPPED)
        self.level += 1

    cdef int64_t usable_room(self) noexcept:
        cdef int64_t total = 0, room
        for room in self.rooms:
            if room >= self.lightest_from[self.level]:
                total += room
        return total
