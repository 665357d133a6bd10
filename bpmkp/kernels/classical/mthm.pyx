# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The steps of MTHM (Martello and Toth, Knapsack Problems, §6.6.2).

Items come by falling ratio of profit to weight, and knapsacks by rising capacity.
"""

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend

cdef enum:
    NONE = -1


cdef class Rooms:
    """The room left in each knapsack, as the leaves of a tree of maxima."""

    cdef vector[int64_t] tree
    cdef Py_ssize_t leaves

    def __init__(self, const int64_t[::1] capacities):
        cdef Py_ssize_t knapsack
        self.leaves = 1 << len(capacities).bit_length()
        self.tree.assign(2 * self.leaves, 0)
        for knapsack in range(capacities.shape[0]):
            self.add(knapsack, capacities[knapsack])

    cdef inline int64_t of(self, Py_ssize_t knapsack) noexcept:
        return self.tree[self.leaves + knapsack]

    cdef void add(self, Py_ssize_t knapsack, int64_t amount) noexcept:
        cdef Py_ssize_t node = self.leaves + knapsack
        self.tree[node] += amount
        while node > 1:
            node //= 2
            self.tree[node] = max(self.tree[2 * node], self.tree[2 * node + 1])

    cdef Py_ssize_t first_fit(self, int64_t weight, Py_ssize_t start) noexcept:
        """The first knapsack with room for a positive weight, going round from `start`."""
        cdef Py_ssize_t node = self.leaves + start
        if self.tree[1] < weight:
            return NONE
        while self.tree[node] < weight:
            while node % 2:
                node //= 2
            node += 1
        while node < self.leaves:
            node = 2 * node + (self.tree[2 * node] < weight)
        return node - self.leaves


cdef class Loading:
    cdef const int64_t[::1] profits, weights
    cdef int64_t[::1] homes
    cdef Py_ssize_t size
    cdef Rooms rooms
    cdef Meter meter
    cdef object check

    def __init__(self, profits, weights, capacities, check):
        self.profits, self.weights, self.size, self.check = profits, weights, len(weights), check
        self.homes = np.full(self.size, NONE, dtype=np.int64)
        self.rooms = Rooms(capacities)

    @property
    def assignment(self):
        return np.array(self.homes)

    def fill(self):
        cdef Py_ssize_t item
        for item in range(self.size):
            spend(&self.meter, 4, self.check)
            if self.homes[item] == NONE:
                self.move(item, self.rooms.first_fit(self.weights[item], 0))

    def rearrange(self):
        cdef vector[Py_ssize_t] packed
        cdef Py_ssize_t item, start = 0
        for item in reversed(range(self.size)):
            spend(&self.meter, 4, self.check)
            if self.homes[item] != NONE:
                packed.push_back(item)
                self.move(item, NONE)
        for item in packed:
            spend(&self.meter, 4, self.check)
            self.move(item, self.rooms.first_fit(self.weights[item], start))
            if self.homes[item] != NONE:
                start = self.homes[item] + 1
        self.fill()

    def interchange(self, int64_t steps):
        cdef int64_t end = self.meter.steps + steps, lightest = self.lightest_unpacked()
        cdef Py_ssize_t first, second
        for first in range(self.size):
            if self.homes[first] == NONE:
                continue
            for second in range(first + 1, self.size):
                if self.meter.steps > end:
                    return
                if self.swap_admits_item(first, second, lightest):
                    lightest = self.lightest_unpacked()
                    spend(&self.meter, 2 * self.size, self.check)
            spend(&self.meter, self.size - first, self.check)

    def replace(self, int64_t steps):
        cdef int64_t end = self.meter.steps + steps
        cdef Py_ssize_t item
        cdef bint improved = True
        while improved:
            improved = False
            for item in reversed(range(self.size)):
                if self.homes[item] != NONE and self.meter.steps <= end:
                    improved |= self.replace_item(item)

    cdef void move(self, Py_ssize_t item, Py_ssize_t knapsack) noexcept:
        if self.homes[item] != NONE:
            self.rooms.add(self.homes[item], self.weights[item])
        if knapsack != NONE:
            self.rooms.add(knapsack, -self.weights[item])
        self.homes[item] = knapsack

    cdef int64_t lightest_unpacked(self) noexcept:
        cdef int64_t lightest = INT64_MAX
        cdef Py_ssize_t item
        for item in range(self.size):
            if self.homes[item] == NONE:
                lightest = min(lightest, self.weights[item])
        return lightest

    cdef Py_ssize_t best_unpacked(self, int64_t room) noexcept:
        cdef Py_ssize_t item, best = NONE
        for item in range(self.size):
            if self.homes[item] == NONE and self.weights[item] <= room:
                if best == NONE or self.profits[item] > self.profits[best]:
                    best = item
        return best

    cdef inline bint swap_admits_item(
        self, Py_ssize_t heavy, Py_ssize_t light, int64_t lightest
    ) noexcept:
        if self.weights[heavy] < self.weights[light]:
            heavy, light = light, heavy
        cdef Py_ssize_t relieved = self.homes[heavy], burdened = self.homes[light]
        cdef int64_t shift = self.weights[heavy] - self.weights[light]
        if relieved == NONE or burdened == NONE or relieved == burdened:
            return False
        if shift > self.rooms.of(burdened) or self.rooms.of(relieved) + shift < lightest:
            return False
        self.move(heavy, burdened)
        self.move(light, relieved)
        self.move(self.best_unpacked(self.rooms.of(relieved)), relieved)
        return True

    cdef bint replace_item(self, Py_ssize_t leaving) except -1:
        cdef Py_ssize_t item, knapsack = self.homes[leaving]
        cdef int64_t room = self.rooms.of(knapsack) + self.weights[leaving], profit = 0
        cdef vector[Py_ssize_t] entering
        spend(&self.meter, self.size, self.check)
        for item in range(self.size):
            if self.homes[item] == NONE and self.weights[item] <= room:
                entering.push_back(item)
                room -= self.weights[item]
                profit += self.profits[item]
        if profit <= self.profits[leaving]:
            return False
        self.move(leaving, NONE)
        for item in entering:
            self.move(item, knapsack)
        return True
