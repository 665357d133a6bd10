from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.meter cimport Meter

cdef struct Entry:
    int64_t profit
    int64_t weight
    int64_t profit_before
    int64_t weight_before
    int64_t lightest  # of this entry and all later ones
    Py_ssize_t item


cdef class SingleKnapsack:
    cdef vector[Py_ssize_t] chosen
    cdef vector[Entry] entries
    cdef vector[Py_ssize_t] path
    cdef Py_ssize_t size
    cdef int64_t best
    cdef Meter meter
    cdef object check

    cdef inline void add(self, Py_ssize_t item, int64_t profit, int64_t weight) noexcept:
        cdef Entry* entry = &self.entries[self.size]
        entry.item, entry.profit, entry.weight = item, profit, weight
        entry[1].profit_before = entry.profit_before + profit
        entry[1].weight_before = entry.weight_before + weight
        self.size += 1

    cdef int64_t solve(self, int64_t capacity, int64_t floor, int64_t enough) except? -1
    cdef bint attempt(self, int64_t capacity, int64_t enough) except -1
    cdef void prepare(self, int64_t floor) noexcept
    cdef void conclude(self) noexcept
    cdef bint branch(self, int64_t room, int64_t enough) except -1
    cdef int expand_core(self, int64_t capacity) except -1
