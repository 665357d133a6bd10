# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Simulated annealing over the order in which a greedy packer meets the items."""

import numpy as np

from libc.math cimport exp
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.common.randomness cimport scrambled

# The paper gives no schedule. This one starts by accepting a tenth of an average item's weight,
# and is about 150 times colder after 2,500 swaps.
cdef double FIRST_TEMPERATURE = 0.1
cdef double COOLING = 0.998


cdef class Annealer:
    cdef vector[int64_t] weights, capacities, homes
    cdef vector[Py_ssize_t] order, left
    cdef int64_t most_steps
    cdef uint64_t draws
    cdef Meter meter
    cdef object check

    def __init__(self, weights, capacities, uint64_t seed, check):
        self.weights, self.capacities = weights.tolist(), capacities.tolist()
        self.order = range(len(weights))
        self.homes.resize(len(weights))
        self.draws, self.check = scrambled(seed), check

    def pack(self, int64_t swaps, int64_t steps):
        self.most_steps = self.meter.steps + steps
        cdef int64_t current = self.greedy(), tried
        cdef double temperature = FIRST_TEMPERATURE * np.mean(self.weights)
        cdef Py_ssize_t first, second
        while not self.left.empty() and swaps > 0 and self.meter.steps < self.most_steps:
            first, second = self.position(), self.position()
            self.swap(first, second)
            tried = self.greedy()
            if tried <= current or self.uniform() < exp((current - tried) / temperature):
                current = tried
            else:
                self.swap(first, second)
            temperature *= COOLING
            swaps -= 1
        return np.array(self.homes, dtype=np.int64) if self.left.empty() else None

    cdef int64_t greedy(self) except -1:
        """Fill the knapsacks in turn. The weight of the items that are `left`."""
        cdef Py_ssize_t knapsack, position, item
        cdef int64_t room, weight = 0
        self.left = self.order
        for knapsack in range(<Py_ssize_t>self.capacities.size()):
            room = self.capacities[knapsack]
            while self.meter.steps < self.most_steps:
                spend(&self.meter, self.left.size() + 1, self.check)
                position = self.choose(room)
                if position < 0:
                    break
                item = self.left[position]
                self.left.erase(self.left.begin() + position)
                self.homes[item] = knapsack
                room -= self.weights[item]
        for item in self.left:
            weight += self.weights[item]
        return weight

    cdef Py_ssize_t choose(self, int64_t room) noexcept:
        """The place of the first item that fills the room, or else of the first that fits."""
        cdef Py_ssize_t position, size = self.left.size()
        for position in range(size):
            if self.weights[self.left[position]] == room:
                return position
        for position in range(size):
            if self.weights[self.left[position]] < room:
                return position
        return -1

    cdef void swap(self, Py_ssize_t first, Py_ssize_t second) noexcept:
        self.order[first], self.order[second] = self.order[second], self.order[first]

    cdef double uniform(self) noexcept:
        self.draws += 1
        return <double>(scrambled(self.draws) >> 11) / (1ULL << 53)

    cdef Py_ssize_t position(self) noexcept:
        return <Py_ssize_t>(self.uniform() * self.order.size())
