"""What subset-row cuts charge a load as it grows: a price for each pair of a cut's members."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef struct Membership:
    int64_t cut, members  # that one copy of the item stands for

cdef struct Charges:
    vector[double] prices
    vector[int64_t] held  # the members of each cut in the load
    vector[int64_t] starts  # of each item's memberships
    vector[Membership] memberships


cdef inline int set_charges(Charges* charges, object given, int64_t items) except -1:
    """`given` is None, or the cuts' prices and a matrix of members by cut and item."""
    cdef const int64_t[:, :] members
    cdef int64_t item, cut
    charges.prices.clear()
    if given is None:
        return 0
    charges.prices, members = given
    if members.shape[0] != <int64_t>charges.prices.size() or members.shape[1] != items:
        raise ValueError("the charges need a row for each cut, and a column for each item")
    charges.starts.assign(1, 0)
    charges.memberships.clear()
    for item in range(items):
        for cut in range(members.shape[0]):
            if members[cut, item]:
                charges.memberships.push_back(Membership(cut, members[cut, item]))
        charges.starts.push_back(charges.memberships.size())
    return 0


cdef inline void start_charges(Charges* charges) noexcept:
    """Begin with an empty load."""
    charges.held.assign(charges.prices.size(), 0)


cdef inline double charge(Charges* charges, int64_t item, int64_t copies) noexcept:
    """Count so many more copies of an item, or fewer, and return what that adds to the charge."""
    cdef double total = 0
    cdef int64_t place, cut, before
    if charges.prices.empty():
        return 0
    for place in range(charges.starts[item], charges.starts[item + 1]):
        cut = charges.memberships[place].cut
        before = charges.held[cut]
        charges.held[cut] += copies * charges.memberships[place].members
        total += charges.prices[cut] * ((charges.held[cut] >> 1) - (before >> 1))
    return total
