from libc.math cimport fabs
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter
from bpmkp.kernels.local.ledger cimport Copies, Ledger

ctypedef const double* Row

cdef enum:
    DRAWS = 1024


cdef class Layout:
    # The copy `blank` stands for no copy, and the knapsack `outside` holds those left out.
    cdef int blank, outside, resources
    cdef Meter meter
    cdef uint64_t random
    cdef double[DRAWS] exponential
    cdef object check, judge, arrays

    # By knapsack. A row has the entries of all copies.
    cdef vector[Row] uses, profits
    cdef vector[const uint8_t*] allowed
    cdef vector[int64_t] types
    cdef vector[double] costs, penalties
    cdef vector[vector[int]] members

    # By knapsack and resource: capacity less load, the LP's price, and the price of overload.
    cdef vector[double] rooms, lp_prices, prices

    # By copy.
    cdef vector[int] homes, places
    cdef vector[int64_t] items, categories, conflict_slots
    cdef vector[uint8_t] required, single

    cdef const uint64_t[:, ::1] conflicts
    cdef bint has_clashes
    cdef Ledger ledger  # None without classes, minimum loads and rows
    cdef vector[double] scratch
    cdef unordered_map[uint64_t, double] verdicts

    # The cost may not rise above the budget. A defect is a missing copy or a refused load.
    cdef double profit, cost, defect
    cdef public double budget
    cdef readonly int overloads
    cdef int missing, refused

    cdef void move(self, int copy, int knapsack) noexcept
    cdef void set_penalty(self, int knapsack, double penalty) noexcept
    cdef bint overloaded(self, int knapsack) noexcept
    cdef bint fits(self, int knapsack, Copies leaving, Copies coming) noexcept
    cdef bint admits(self, int knapsack, Copies leaving, Copies coming) noexcept
    cdef double gain(self, int knapsack, Copies leaving, Copies coming) noexcept
    cdef double penalty_after(self, int knapsack, Copies leaving, Copies coming) except -1
    cdef double loss_under_rules(self, int home, Copies given, int other, Copies got) noexcept


cdef inline Copies nothing() noexcept:
    return Copies(NULL, 0)


cdef inline bint is_valid(Layout layout) noexcept:
    if layout.overloads or layout.missing or layout.refused:
        return False
    return layout.ledger is None or layout.ledger.breaches == 0


cdef inline double excess(double room) noexcept:
    """The overload at so much room, without a branch."""
    return 0.5 * (fabs(room) - room)


cdef inline double draw(Layout layout, uint64_t start, int count) noexcept:
    """One of a series of exponential variates, which begins at a random start."""
    return layout.exponential[(start + 397 * count) & (DRAWS - 1)]


cdef inline double dearer(Layout layout, int knapsack, int more) noexcept:
    """What opening or closing adds to the cost, if a knapsack gets so many more copies."""
    cdef int size = layout.members[knapsack].size()
    return layout.costs[knapsack] * ((size == 0) - (size + more == 0))


cdef inline bint clash(Layout layout, int one, int other) noexcept:
    """Whether two copies must not share a knapsack."""
    cdef int64_t first = layout.categories[one], second = layout.categories[other]
    if first != second and first >= 0 and second >= 0:
        return True
    if layout.items[one] == layout.items[other]:
        return layout.single[one]
    first, second = layout.conflict_slots[one], layout.conflict_slots[other]
    return (first | second) >= 0 and layout.conflicts[first, second >> 6] >> (second & 63) & 1


cdef inline bint holds(Copies copies, int copy) noexcept:
    cdef int k
    for k in range(copies.size):
        if copies.first[k] == copy:
            return True
    return False
