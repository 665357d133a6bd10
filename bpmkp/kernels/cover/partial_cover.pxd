from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

cdef enum Outcome:
    REFUTED = 0
    COVERED = 1
    OUT_OF_STEPS = 2

# A search gives up where its path would hold more memory. The charge for a level also keeps the
# recursion within the stack.
cdef enum:
    MOST_PATH_BYTES = 1 << 28
    LEVEL_BYTES = 1 << 15


cdef class PartialCover:
    cdef const int[::1] starts, entries
    cdef const double[:, ::1] losses
    cdef vector[int] demands, chosen, root
    cdef vector[double] budgets, best
    cdef int rows, exact_owners, num_budgets
    cdef uint64_t random
    cdef object check
    cdef readonly int64_t steps
    cdef int64_t last_step, next_check
    cdef bint refuted

    cdef int copy_from(self, PartialCover other) except -1
    cdef int poll(self) except -1
    cdef int take(self, int column) except -1
    cdef void give_back(self, size_t depth) noexcept
    cdef bint fits(self, int column) noexcept
    cdef void keep_fitting(self, vector[int]& active) noexcept
    cdef double best_total(self, vector[int]& active, double* scores) except? -1
    cdef answer(self, int outcome)
