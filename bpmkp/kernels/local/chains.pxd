from libc.stdint cimport int64_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.local.layout cimport Layout


cdef class Chains:
    cdef Layout layout
    cdef const int64_t[:, ::1] favourites, suitors
    cdef vector[pair[int, int]] links  # a copy, and where it came from

    cdef bint attempt(self, int first, double temperature) noexcept
    cdef bint _close(self, int first, int last, double margin) noexcept
    cdef int _best_suitor(self, int knapsack, double noise) noexcept
    cdef bint _may_pull(self, int copy, int knapsack) noexcept
    cdef double _shift(self, int copy, int knapsack) noexcept
