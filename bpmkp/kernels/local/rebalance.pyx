# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Packing under cardinalities, by annealing on the overload.

Every item always has a knapsack, and no count is ever exceeded. A move trades up to two items of
one knapsack for up to two of another. The temperature falls and is raised again in cycles.
"""

from libc.math cimport log
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.randomness cimport random_below, random_bits, random_fraction

import numpy as np

cdef int64_t MOVES_PER_CHECK = 1 << 15
cdef int64_t MOVES_PER_STAGE = 1 << 10
cdef double HOTTEST = 0.005  # of the heaviest weight
cdef double COLDEST = 0.0005
cdef double COOLING = 0.95


cdef class Rebalance:
    cdef const int64_t[::1] weights, cardinalities
    cdef vector[vector[int]] contents
    cdef vector[int64_t] rooms
    cdef int64_t overload
    cdef int knapsacks
    cdef uint64_t random

    def __init__(self, weights, capacities, cardinalities, start, uint64_t seed):
        cdef int item
        cdef int64_t room
        cdef const int64_t[::1] homes = start
        self.weights, self.cardinalities, self.random = weights, cardinalities, seed
        self.rooms, self.knapsacks = capacities, len(capacities)
        self.contents.resize(self.knapsacks)
        for item in range(len(weights)):
            self.contents[homes[item]].push_back(item)
            self.rooms[homes[item]] -= self.weights[item]
        for room in self.rooms:
            self.overload += max(0, -room)

    def run(self, int64_t moves, check):
        cdef int64_t move
        cdef int focus = 0
        cdef double heaviest = np.max(self.weights), temperature = HOTTEST
        for move in range(moves):
            if self.overload == 0:
                break
            if move % MOVES_PER_STAGE == 0:
                temperature = temperature * COOLING if temperature > COLDEST else HOTTEST
                if move % MOVES_PER_CHECK == 0:
                    check()
            if move % 16 == 0:
                focus = self.next_overloaded(focus)
            self.try_move(
                focus if move & 1 else random_below(&self.random, self.knapsacks),
                random_below(&self.random, self.knapsacks),
                temperature * heaviest,
            )
        return self.overload == 0, self.assignment()

    cdef int next_overloaded(self, int knapsack) noexcept:
        while True:
            knapsack = (knapsack + 1) % self.knapsacks
            if self.rooms[knapsack] < 0:
                return knapsack

    cdef int try_move(self, int one, int other, double temperature) except -1:
        cdef uint64_t bits = random_bits(&self.random)
        cdef int giving = min(<int>self.contents[one].size(), 2 if bits & 3 == 0 else 1)
        cdef int taking = 0 if bits & 28 == 0 else 2 if bits & 28 == 4 else 1
        taking = min(taking, <int>self.contents[other].size())
        if (
            one == other
            or <int>self.contents[one].size() - giving + taking > self.cardinalities[one]
            or <int>self.contents[other].size() + giving - taking > self.cardinalities[other]
        ):
            return 0
        cdef int64_t shift = self.draw(one, giving) - self.draw(other, taking)
        cdef int64_t change = (
            max(0, -self.rooms[one] - shift) - max(0, -self.rooms[one])
            + max(0, shift - self.rooms[other]) - max(0, -self.rooms[other])
        )
        if change > 0 and (
            change > 10 * temperature
            or change > -temperature * log(1 - random_fraction(&self.random))
        ):
            return 0
        self.rooms[one] += shift
        self.rooms[other] -= shift
        self.overload += change
        return self.trade(one, giving, other, taking)

    cdef inline int64_t draw(self, int knapsack, int count) noexcept:
        """Bring so many random items to the end of the knapsack's list, and weigh them."""
        cdef int* items = self.contents[knapsack].data()
        cdef int last, place, size = self.contents[knapsack].size()
        cdef int64_t weight = 0
        for last in range(size - 1, size - 1 - count, -1):
            place = random_below(&self.random, last + 1)
            items[place], items[last] = items[last], items[place]
            weight += self.weights[items[last]]
        return weight

    cdef int trade(self, int one, int giving, int other, int taking) except -1:
        cdef int[2] given
        cdef int k, _k
        for k in range(giving):
            given[k] = self.contents[one].back()
            self.contents[one].pop_back()
        for _k in range(taking):
            self.contents[one].push_back(self.contents[other].back())
            self.contents[other].pop_back()
        for k in range(giving):
            self.contents[other].push_back(given[k])
        return 0

    cdef assignment(self):
        """Without some items of each overloaded knapsack."""
        cdef int64_t[::1] homes = np.empty(self.weights.shape[0], dtype=np.int64)
        cdef int knapsack, item
        cdef int64_t room
        for knapsack in range(self.knapsacks):
            room = self.rooms[knapsack]
            for item in self.contents[knapsack]:
                homes[item] = knapsack
                if room < 0:
                    homes[item] = -1
                    room += self.weights[item]
        return np.asarray(homes)
