cimport cython
from libc.stdint cimport int64_t, uint8_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector

cdef enum:
    FREE = -1


@cython.final
cdef class Places:
    cdef Py_ssize_t num_items, num_knapsacks, num_resources
    cdef const int64_t[:, ::1] profits
    cdef const int64_t[:, :, ::1] uses
    cdef const int64_t[::1] costs, item_types, knapsack_types
    cdef const uint8_t[:, ::1] clashes
    cdef bint has_clashes
    cdef int64_t[:, ::1] rooms, listed, positions
    cdef vector[Py_ssize_t] lengths, options, homes, held
    cdef vector[pair[Py_ssize_t, Py_ssize_t]] trail
    cdef int64_t value

    cdef bint is_open(self, Py_ssize_t knapsack, Py_ssize_t item) noexcept
    cdef bint are_twins(self, Py_ssize_t first, Py_ssize_t second) noexcept
    cdef void ban(self, Py_ssize_t knapsack, Py_ssize_t item) noexcept
    cdef void put(self, Py_ssize_t knapsack, Py_ssize_t item) noexcept
    cdef bint propagate(self) noexcept
    cdef void undo(self, size_t mark) noexcept
    cdef void _book(self, Py_ssize_t knapsack, Py_ssize_t item, int sign) noexcept
    cdef bint _still_fits(self, Py_ssize_t knapsack, Py_ssize_t item, Py_ssize_t last) noexcept
