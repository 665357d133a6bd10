"""MULKNAP (Pisinger, 1999), reconstructed from descriptions of it.

It searches MTM's tree. At each node the room in every knapsack is lowered to a subset sum, the
surrogate knapsack gives the upper bound, and its solution, split over the knapsacks by one subset
sum each and topped up, gives the lower bound. A bound test drops items. The branching item is one
that the split puts into the smallest open knapsack.
"""

import numpy as np

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport spend
from bpmkp.kernels.knapsack.ratios cimport wide


cdef class Mulknap(KnapsackByKnapsack):
    cdef vector[Py_ssize_t] heaviest_first, candidates
    cdef vector[int64_t] spare

    def __init__(self, profits, weights, capacities, host):
        KnapsackByKnapsack.__init__(self, profits, weights, capacities, host)
        host.check()
        self.heaviest_first = np.argsort(-weights, kind="stable").tolist()

    cdef int start(self) except -1:
        """The root is a node like any other."""
        return 0

    cdef bint advance(self) except -1:
        self.count_node()
        while self.current < self.num_knapsacks and self.first_admitted(False) == FREE:
            self.current += 1
            spend(&self.single.meter, self.num_items, self.single.check)
        cdef int64_t capacity = self.lifted_room()
        cdef int64_t upper = self.pooled(capacity, True), lower
        if self.nodes == 1:
            self.tighten(upper)
        if upper > self.floor:
            lower = self.split()
            self.offer(self.plan, lower + self.top_up())
        if upper <= self.floor:
            return False
        self.drop_hopeless(capacity)
        cdef Py_ssize_t item = self.first_admitted(True)
        if item == FREE:
            item = self.first_admitted(False)
        if item != FREE:
            self.decide(item, self.current)
        return True

    cdef Py_ssize_t first_admitted(self, bint planned) noexcept:
        """The best free item that may enter the current knapsack, or `FREE` if there is none."""
        cdef Py_ssize_t item, knapsack = self.current
        for item in range(self.num_items):
            if self.homes[item] == FREE and self.admits(knapsack, item, self.rooms[knapsack]):
                if not planned or self.plan[item] == knapsack:
                    return item
        return FREE

    cdef void list_candidates(self, bint pooled_only) noexcept:
        cdef Py_ssize_t item
        self.candidates.clear()
        for item in self.heaviest_first:
            if self.homes[item] == FREE and (not pooled_only or self.in_witness[item]):
                self.candidates.push_back(item)

    cdef bint subset_sum(self, Py_ssize_t knapsack) except -1:
        """Fill a knapsack with candidates, heavy ones for choice. Whether no fill is fuller."""
        cdef int64_t room = self.rooms[knapsack]
        cdef Py_ssize_t item
        for item in self.candidates:
            if self.plan[item] == FREE and self.admits(knapsack, item, room):
                self.single.add(item)
        spend(&self.single.meter, self.candidates.size(), self.single.check)
        return self.single.subset_sum(room)

    cdef int64_t lifted_room(self) except -1:
        cdef int64_t total = 0
        cdef Py_ssize_t knapsack
        self.plan = self.homes
        self.list_candidates(False)
        for knapsack in range(self.current, self.num_knapsacks):
            total += self.single.best if self.subset_sum(knapsack) else self.rooms[knapsack]
        return total

    cdef int64_t split(self) except -1:
        """Plan as much of the pooled solution as fits. The value of the plan."""
        cdef int64_t value = self.value
        cdef Py_ssize_t item, knapsack
        self.list_candidates(True)
        self.spare = self.rooms
        for knapsack in range(self.current, self.num_knapsacks):
            self.subset_sum(knapsack)
            self.spare[knapsack] -= self.single.best
            for item in self.single.chosen:
                self.plan[item] = knapsack
                value += self.profits[item]
        return value

    cdef int64_t top_up(self) except -1:
        """Add to the plan greedily. The profit added."""
        cdef int64_t profit = 0
        cdef Py_ssize_t item, knapsack
        for knapsack in range(self.current, self.num_knapsacks):
            if self.spare[knapsack] == 0:
                continue
            for item in range(self.num_items):
                if self.weights[item] <= self.spare[knapsack] and self.plan[item] == FREE:
                    self.plan[item] = knapsack
                    self.spare[knapsack] -= self.weights[item]
                    profit += self.profits[item]
            spend(&self.single.meter, self.num_items, self.single.check)
        return profit

    cdef void drop_hopeless(self, int64_t room) noexcept:
        """Dembo and Hammer's test: price what an item displaces at the critical item's ratio."""
        cdef int64_t missing = self.floor + 1 - self.value
        cdef Py_ssize_t item, critical = FREE
        for item in range(self.num_items):
            if self.homes[item] != FREE:
                continue
            if critical == FREE and self.weights[item] <= room:
                room -= self.weights[item]
                missing -= self.profits[item]
            elif critical == FREE:
                critical = item
            elif (
                <wide>(room - self.weights[item]) * self.profits[critical]
                < <wide>(missing - self.profits[item]) * self.weights[critical]
            ):
                self.decide(item, DROPPED)
