# cython: cdivision=True
"""A knapsack's resources, weighed into one more that every load respects: their mix.

Each resource counts by the share of its capacity that an item takes, times a multiplier. The
multipliers add up to 1, and are chosen to make Dantzig's bound low. An item's *size* is its use of
the mix. A single resource is its own mix.
"""

from libc.math cimport INFINITY, exp
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend

cdef extern from *:
    const int64_t MIX_CAPACITY "(1LL << 40)"
    const double LEAST_MULTIPLIER "1e-3"  # a smaller one would take too many rounds to grow

cdef enum:
    WEIGHING_ROUNDS = 12
    SORTING_STEPS = 16  # for each item

ctypedef vector[pair[double, int64_t]] Order  # of items, each after the key that sorts it

cdef struct Mix:
    int64_t resources
    const int64_t* uses  # by item and resource
    const int64_t* capacities
    const int64_t* copies
    vector[double] multipliers


cdef inline double share_of(Mix* mix, int64_t item, int64_t resource) noexcept:
    """The share of a capacity that one copy takes."""
    return mix.uses[item * mix.resources + resource] / <double>max(mix.capacities[resource], 1)


cdef inline int64_t size_of(Mix* mix, int64_t item) noexcept:
    """An item's size, rounded down by more than the arithmetic can err, so that no load is lost."""
    cdef double total = 0
    cdef int64_t resource
    if mix.resources == 1:
        return mix.uses[item]
    for resource in range(mix.resources):
        total += mix.multipliers[resource] * share_of(mix, item, resource)
    return <int64_t>(total * (MIX_CAPACITY - 1))


cdef inline int64_t mean_with(Mix* mix, int64_t item, int64_t size, int64_t resource) noexcept:
    """An item's use of the mean of the mix and one resource, which has the mix's capacity."""
    return (size + <int64_t>(share_of(mix, item, resource) * (MIX_CAPACITY - 1))) // 2


cdef inline int sort_by_ratio(
    Mix* mix, const double* values, Order& order, Meter* meter, object check
) except -1:
    """Sort the items by falling value for their size."""
    cdef int64_t place, size
    cdef double value
    for place in range(<int64_t>order.size()):
        value, size = values[order[place].second], size_of(mix, order[place].second)
        order[place].first = -value if value <= 0 else -value / size if size else -INFINITY
    sort(order.begin(), order.end())
    return spend(meter, SORTING_STEPS * order.size(), check)


cdef inline double fractional_load(
    Mix* mix, const double* values, Order& order, vector[double]& used
) noexcept:
    """Dantzig's bound for sorted items. `used` gets the share of each capacity that it takes."""
    cdef double bound = 0, left = MIX_CAPACITY, copies
    cdef int64_t place, item, resource
    used.assign(mix.resources, 0)
    for place in range(<int64_t>order.size()):
        item = order[place].second
        if left <= 0 or values[item] <= 0:
            break
        copies = min(mix.copies[item], left / (size_of(mix, item) + 1e-9))
        left -= copies * (size_of(mix, item) + 2e-9)
        bound += copies * values[item]
        for resource in range(mix.resources):
            used[resource] += copies * share_of(mix, item, resource)
    return bound


cdef inline int weigh_resources(
    Mix* mix, const double* values, Order& order, Meter* meter, object check
) except -1:
    """Shift the multipliers, ever less, towards the resources that the fractional load overuses."""
    cdef vector[double] used, kept = mix.multipliers
    cdef double bound, least = INFINITY, total
    cdef int64_t attempt, resource
    for attempt in range(WEIGHING_ROUNDS):
        sort_by_ratio(mix, values, order, meter, check)
        bound = fractional_load(mix, values, order, used)
        if bound < least:
            least, kept = bound, mix.multipliers
        total = 0
        for resource in range(mix.resources):
            mix.multipliers[resource] = max(mix.multipliers[resource], LEAST_MULTIPLIER) * exp(
                min(2 * (used[resource] - 1), 1) * 2 / (attempt + 2)
            )
            total += mix.multipliers[resource]
        for resource in range(mix.resources):
            mix.multipliers[resource] /= total
    mix.multipliers = kept
    return 0
