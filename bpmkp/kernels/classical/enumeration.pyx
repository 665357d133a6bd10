# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""What the classical depth-first searches share: the partial solution and the surrogate bound.

The problem is in standard form. The surrogate bound pools the room that is left into a single
knapsack. It is computed parametrically: a *witness* is a pooled solution that beats the best one
known, and no knapsack problem needs solving for as long as the decisions agree with it.
"""

import numpy as np

from libc.stdint cimport INT64_MAX

from bpmkp.kernels.common.meter cimport spend


cdef class Enumeration:
    """A subclass defines `advance` and `backtrack`, which keep a stack of their own."""

    def __init__(self, profits, weights, capacities, host):
        self.profits, self.weights = profits.tolist(), weights.tolist()
        self.rooms = capacities.tolist()
        self.num_items, self.num_knapsacks = len(weights), len(capacities)
        self.homes.assign(self.num_items, FREE)
        self.barred_from = self.homes
        self.single = SingleKnapsack(self.num_items, host.check)
        self.single.profits, self.single.weights = self.profits.data(), self.weights.data()
        self.host, self.floor, self.ceiling = host, host.floor, host.ceiling

    def explore(self, steps=None, backtracks=None):
        cdef int64_t most_steps = INT64_MAX if steps is None else min(steps, INT64_MAX)
        cdef int64_t most = INT64_MAX if backtracks is None else min(backtracks, INT64_MAX)
        self.start()
        while self.floor < self.ceiling:
            if not self.advance():
                if self.floor >= self.ceiling or not self.backtrack():
                    break
                self.backtracks += 1
            if self.backtracks > most or self.single.meter.steps > most_steps:
                return False
        return True

    cdef int start(self) except -1:
        """Prepare the root."""
        return self.tighten(self.pooled(self.room_from(0), True))

    cdef bint advance(self) except -1:
        """Work on the current node, and go down to a child unless there is no need."""
        raise NotImplementedError

    cdef bint backtrack(self) except -1:
        """Go to the next open node, if there is one."""
        raise NotImplementedError

    cdef void place_item(self, Py_ssize_t item, Py_ssize_t home) noexcept:
        """Put a free item into a knapsack, or drop it."""
        self.homes[item] = home
        if home != DROPPED:
            self.rooms[home] -= self.weights[item]
            self.load += self.weights[item]
            self.value += self.profits[item]
        if self.witness_value and self.in_witness[item] != (home != DROPPED):
            self.witness_value = 0

    cdef void release(self, Py_ssize_t item) noexcept:
        if self.homes[item] >= 0:
            self.rooms[self.homes[item]] += self.weights[item]
            self.load -= self.weights[item]
            self.value -= self.profits[item]
        self.homes[item] = FREE

    cdef void add_free_items(self, int64_t room, Py_ssize_t knapsack) noexcept:
        """List those that may enter, without a branch: the processor could not predict it."""
        cdef Py_ssize_t* listed = self.single.items.data()
        cdef Py_ssize_t item, size = 0, num_items = self.num_items
        for item in range(num_items):
            listed[size] = item
            size += (
                (self.homes[item] == FREE)
                & (self.weights[item] <= room)
                & (self.barred_from[item] != knapsack)
            )
        self.single.size = size
        self.single.meter.steps += num_items

    cdef int64_t pooled(self, int64_t capacity, bint exact) except? -1:
        """The surrogate bound, or `floor` if that is more. Its solution becomes the witness.

        Unless `exact`, any value above `floor` will do.
        """
        cdef int64_t needed = max(0, self.floor - self.value), gain
        cdef Py_ssize_t item
        self.add_free_items(capacity, POOL)
        gain = self.single.solve(capacity, needed, INT64_MAX if exact else needed + 1)
        if self.value + gain > self.floor:
            self.witness_value, self.witness_load = self.value + gain, self.load
            self.in_witness.resize(self.num_items)
            for item in range(self.num_items):
                self.in_witness[item] = self.homes[item] >= 0
            for item in self.single.chosen:
                self.in_witness[item] = True
                self.witness_load += self.weights[item]
        return self.value + gain

    cdef bint promising(self, int64_t capacity) except -1:
        """Whether the surrogate bound beats the best solution, with this much room left."""
        if self.witness_value > max(self.floor, 0) and self.witness_load - self.load <= capacity:
            return True
        return self.pooled(capacity, False) > self.floor

    cdef int64_t room_from(self, Py_ssize_t first) noexcept:
        cdef int64_t total = 0
        cdef Py_ssize_t knapsack
        for knapsack in range(first, self.num_knapsacks):
            total += self.rooms[knapsack]
        return total

    cdef int tighten(self, int64_t bound) except -1:
        self.ceiling = min(self.ceiling, bound)
        self.host.tighten(bound)
        return 0

    cdef int offer(self, vector[Py_ssize_t]& homes, int64_t value) except -1:
        if value <= self.floor:
            return 0
        cdef int64_t[::1] assignment = np.empty(self.num_items, dtype=np.int64)
        cdef Py_ssize_t item
        for item in range(self.num_items):
            assignment[item] = max(homes[item], <Py_ssize_t>FREE)
        self.host.offer(assignment.base)
        self.floor = self.host.floor
        return 0

    cdef int count_node(self) except -1:
        self.nodes += 1
        return spend(&self.single.meter, self.num_knapsacks + 1, self.single.check)


cdef class KnapsackByKnapsack(Enumeration):
    """The tree of MTM and MULKNAP: an item goes into the current knapsack, or is barred from it.

    Earlier knapsacks are closed, and later ones empty. `plan` is a heuristic completion.
    """

    cdef void decide(self, Py_ssize_t item, Py_ssize_t home) noexcept:
        """Pack, drop or (with the home `FREE`) bar an item, in a way that `backtrack` undoes."""
        self.trail.push_back(Decision(item, self.current, self.barred_from[item]))
        if home == FREE:
            self.barred_from[item] = self.current
        else:
            self.place_item(item, home)

    cdef bint backtrack(self) except -1:
        cdef Decision last
        cdef bint packed
        while not self.trail.empty():
            last = self.trail.back()
            self.trail.pop_back()
            packed = self.homes[last.item] >= 0
            self.release(last.item)
            self.current, self.barred_from[last.item] = last.current, last.was_barred_from
            if packed:
                self.bar_with_copies(last.item)
                return True
        return False

    cdef void bar_with_copies(self, Py_ssize_t item) noexcept:
        """A copy in this item's place would repeat the branch just searched."""
        cdef Py_ssize_t copy = item
        while copy > 0 and self.equal(copy - 1, item):
            copy -= 1
        while copy < self.num_items and self.equal(copy, item):
            if self.homes[copy] == FREE:
                self.decide(copy, FREE)
            copy += 1


# The searches are part of this module, since each further module adds a second to the build.
include "hung_fisk.pxi"
include "martello_toth.pxi"
include "mtm.pxi"
include "mulknap.pxi"
