from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef struct Copies:
    # Some copies that leave one knapsack together.
    int* first
    int size


cdef struct Sparse:
    # Owner k has the entries from `starts[k]` to `starts[k + 1]`.
    vector[int] starts, entries
    vector[double] factors


cdef class Ledger:
    cdef int outside, labels, groupings, minimums
    cdef object arrays
    # The labels of each copy, the copies of each label by falling merit, and the terms of the rows.
    cdef Sparse held, bearers, copy_terms, row_copies, knapsack_terms
    # By label.
    cdef vector[int] grouping_of, stamps
    cdef vector[double] weights, costs
    # By knapsack. `holders` is by label too, `vacancies` by grouping and `lacking` by minimum.
    cdef vector[const double*] counted
    cdef vector[int] sizes, holders, limits, vacancies, crowding
    cdef vector[double] lacking, shortfalls, setups, charges, prices, pressures
    # By minimum, and by row.
    cdef vector[double] units, rooms, row_units, row_prices, row_pressures
    # A breach is a load under its minimum, or a broken row.
    cdef int breaches, stamp
    cdef double worth, row_trouble

    cdef double count(self, int copy, int knapsack, int sign) noexcept
    cdef double most_saved(self, int knapsack, Copies leaving, double price) noexcept
    cdef double most_freed(self, int knapsack, Copies leaving) noexcept
    cdef double least_added(self, int knapsack, Copies coming) noexcept
    cdef double charge_for(self, int knapsack, Copies load, double room) noexcept
    cdef bint may_open(self, int knapsack, int closing) noexcept
    cdef bint has_too_many(self) noexcept
    cdef void set_prices(self, double surcharge, double growth, double decay) noexcept
