from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.knapsack.depth_first cimport SingleKnapsack

cdef enum:
    FREE = -1  # as an item's home: not decided. It is also `UNPACKED`.
    DROPPED = -2
    POOL = -3  # as a knapsack: all of them together

cdef struct Decision:
    Py_ssize_t item
    Py_ssize_t current  # the current knapsack when it was made
    Py_ssize_t was_barred_from


cdef class Enumeration:
    cdef readonly int64_t nodes, backtracks
    cdef Py_ssize_t num_items, num_knapsacks
    cdef vector[int64_t] profits, weights, rooms
    cdef vector[Py_ssize_t] homes, barred_from
    cdef int64_t value, load, floor, ceiling
    cdef vector[char] in_witness
    cdef int64_t witness_value, witness_load
    cdef SingleKnapsack single
    cdef object host

    cdef void place_item(self, Py_ssize_t item, Py_ssize_t home) noexcept
    cdef void release(self, Py_ssize_t item) noexcept
    cdef void add_free_items(self, int64_t room, Py_ssize_t knapsack) noexcept
    cdef int64_t pooled(self, int64_t capacity, bint exact) except? -1
    cdef bint promising(self, int64_t capacity) except -1
    cdef int64_t room_from(self, Py_ssize_t first) noexcept
    cdef int tighten(self, int64_t bound) except -1
    cdef int offer(self, vector[Py_ssize_t]& homes, int64_t value) except -1
    cdef int count_node(self) except -1
    cdef int start(self) except -1
    cdef bint advance(self) except -1
    cdef bint backtrack(self) except -1


cdef class KnapsackByKnapsack(Enumeration):
    cdef Py_ssize_t current
    cdef vector[Py_ssize_t] plan
    cdef vector[Decision] trail

    cdef inline bint admits(self, Py_ssize_t knapsack, Py_ssize_t item, int64_t room) noexcept:
        return self.weights[item] <= room and self.barred_from[item] != knapsack

    cdef inline bint equal(self, Py_ssize_t a, Py_ssize_t b) noexcept:
        return self.weights[a] == self.weights[b] and self.profits[a] == self.profits[b]

    cdef void decide(self, Py_ssize_t item, Py_ssize_t home) noexcept
    cdef void bar_with_copies(self, Py_ssize_t item) noexcept
