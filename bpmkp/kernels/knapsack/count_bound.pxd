"""A knapsack bound from the number of items (after Martello and Toth, 1997).

If the linear relaxation takes b whole items, a solution has at most b or at least b + 1. With D
the Dantzig bound, the first kind is worth at most D(p − μ) + μ b, and the second at most
D(p + μ) − μ (b + 1), for any μ ≥ 0. Both are convex in μ, and minimised by crossing tangents.
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from bpmkp.kernels.knapsack.ratios cimport SORTED_AT_ONCE, Item, select_break, wide

cdef struct Tangent:
    int64_t multiplier
    wide bound
    long double value
    long double slope

cdef struct Side:
    int64_t capacity
    int64_t count
    int sign  # 1 for at most `count` items, −1 for at least

cdef enum:
    MOST_TANGENTS = 24


cdef inline Tangent tangent_at(
    vector[Item]& items, Side side, int64_t multiplier, object check
) except *:
    cdef vector[Item] shifted
    cdef Item item
    cdef wide whole = <wide>multiplier * side.sign * side.count
    cdef int64_t room = side.capacity
    cdef long double share = 0, part = 0
    cdef size_t taken, j
    if items.size() > SORTED_AT_ONCE:
        check()
    shifted.reserve(items.size())
    for item in items:
        item.profit -= side.sign * multiplier
        item.tie = 0
        if item.profit > 0:
            shifted.push_back(item)
    taken = select_break(shifted, room)
    for j in range(taken):
        whole += shifted[j].profit
        room -= shifted[j].weight
    if taken < shifted.size():
        item = shifted[taken]
        share = <long double>room / item.weight
        whole += <wide>room * item.profit // item.weight
        part = <long double>(<wide>room * item.profit % item.weight) / item.weight
    cdef long double slope = side.sign * (side.count - <int64_t>taken - share)
    return Tangent(multiplier, whole, <long double>whole + part, slope)


cdef inline int64_t side_bound(
    vector[Item]& items, Side side, int64_t enough, object check
) except? -1:
    """A bound for one side. The search ends once it is as low as `enough`."""
    cdef Tangent left = tangent_at(items, side, 0, check), right = left, middle
    cdef wide best = left.bound
    cdef long double crossing
    # Where profit rises with ratio, the break item's profit is the best μ for the first side.
    cdef int64_t multiplier = items[side.count - (side.sign < 0)].profit
    for _ in range(MOST_TANGENTS if left.slope < 0 else 0):
        middle = tangent_at(items, side, multiplier, check)
        best = min(best, middle.bound)
        if middle.slope >= 0:
            right = middle
        else:
            left = middle
        if best <= enough or middle.slope == 0:
            break
        if right.slope < 0:
            if multiplier >> 56:
                break
            multiplier *= 16
            continue
        if right.multiplier - left.multiplier < 2:
            break
        crossing = left.value - right.value + right.slope * (right.multiplier - left.multiplier)
        multiplier = left.multiplier + <int64_t>(crossing / (right.slope - left.slope) + 0.5)
        multiplier = min(max(multiplier, left.multiplier + 1), right.multiplier - 1)
    return <int64_t>max(best, <wide>enough)


cdef inline bint so_many_fit(vector[Item]& items, size_t count, int64_t capacity) except -1:
    cdef vector[int64_t] weights
    cdef size_t j
    weights.reserve(items.size())
    for j in range(items.size()):
        weights.push_back(items[j].weight)
    nth_element(weights.begin(), weights.begin() + count - 1, weights.end())
    for j in range(count):
        capacity -= weights[j]
    return capacity >= 0


cdef inline int64_t count_bound(
    vector[Item]& items, int64_t capacity, int64_t taken, int64_t known, object check
) except? -1:
    """A bound for items by ratio, given b = `taken` and a solution worth `known`."""
    cdef int64_t bound = side_bound(items, Side(capacity, taken, 1), known, check)
    if so_many_fit(items, taken + 1, capacity):
        return side_bound(items, Side(capacity, taken + 1, -1), bound, check)
    return bound
