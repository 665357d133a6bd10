cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.assignment.best_load cimport BestLoad
from bpmkp.kernels.common.meter cimport Meter
from bpmkp.kernels.assignment.places cimport Places


@cython.final
cdef class ItemPrices:
    cdef Places places
    cdef BestLoad loads
    cdef vector[double] prices, trial, direction, drops
    cdef vector[Py_ssize_t] free, takers, wishes, inside
    cdef double[:, ::1] losses, shares
    cdef vector[vector[Py_ssize_t]] chosen
    cdef double bound, turnover, pace
    cdef int64_t patience, failures, averaged, loss_steps
    cdef bint is_solution
    cdef Meter meter
    cdef object check

    cdef int restart(self, double pace, int patience) except -1
    cdef int improve(self, double reach) except -1
    cdef int find_losses(self, double aim) except -1
    cdef double _evaluate(self, const double* prices) except? -1
    cdef double _slope(self, Py_ssize_t item, double price) noexcept
    cdef void _average(self, double weight) noexcept
    cdef double _opened(self, Py_ssize_t knapsack, double gain) noexcept
    cdef double _cost(self, Py_ssize_t knapsack) noexcept
    cdef int _find_losses_in(self, Py_ssize_t knapsack, double gap, int64_t last) except -1
