from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter

cdef struct Entry:
    int64_t profit
    int64_t weight
    int64_t profit_before  # running totals, of which only differences matter
    int64_t weight_before
    int64_t lightest  # of this entry and all later ones


cdef class SingleKnapsack:
    cdef const int64_t* profits
    cdef const int64_t* weights
    cdef vector[Py_ssize_t] items, chosen
    cdef vector[Entry] entries
    cdef vector[Py_ssize_t] path
    cdef Py_ssize_t size
    cdef int64_t best
    cdef Meter meter
    cdef object check

    cdef inline void add(self, Py_ssize_t item) noexcept:
        self.items[self.size] = item
        self.size += 1

    cdef int64_t solve(self, int64_t capacity, int64_t floor, int64_t enough) except? -1
    cdef bint subset_sum(self, int64_t capacity) except -1
    cdef void prepare(self, const int64_t* profits, int64_t floor) noexcept
    cdef void conclude(self) noexcept
    cdef bint branch(self, int64_t room, int64_t enough) except -1
    cdef int expand_core(self, int64_t capacity, int64_t enough) except -1
