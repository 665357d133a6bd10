cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.assignment.places cimport Places

cdef struct Candidate:
    double ratio
    double gain
    double size
    Py_ssize_t item


@cython.final
cdef class BestLoad:
    cdef Places places
    cdef const double[:, ::1] sizes, mixes
    cdef Py_ssize_t knapsack
    cdef vector[Candidate] candidates, core
    cdef vector[double] core_gains, core_sizes
    cdef vector[Py_ssize_t] path, load
    cdef vector[int64_t] rooms
    cdef double room, best, price, ceiling
    cdef int64_t steps, last_step, most_steps

    cdef double solve(self, Py_ssize_t knapsack, const double* prices) noexcept
    cdef double with_item(self, Py_ssize_t item, double gain, double floor) noexcept
    cdef double without_item(self, Py_ssize_t item, double floor) noexcept
    cdef void _empty(self) noexcept
    cdef double _dantzig(self, double room, Py_ssize_t skipped, double* price) noexcept
    cdef double _search(self, double gain, double room, Py_ssize_t skipped) noexcept
    cdef void _branch(self, size_t first, size_t end, double gain, double room) noexcept
    cdef bint _fits(self, Py_ssize_t item) noexcept
    cdef void _take(self, Py_ssize_t item) noexcept
    cdef void _give_back(self) noexcept
