"""Items by falling ratio of profit to weight, compared exactly."""

from libc.stdint cimport int64_t, uint32_t
from libcpp.algorithm cimport nth_element, sort
from libcpp.vector cimport vector

cdef extern from "compiler.h" namespace "bpmkp":
    ctypedef long long wide  # of 128 bits

cdef struct Item:
    int64_t profit
    int64_t weight
    uint32_t tie
    uint32_t index

cdef enum:
    SORTED_AT_ONCE = 16384  # about a millisecond


cdef inline bint precedes(const Item& a, const Item& b) noexcept nogil:
    cdef wide lead = <wide>a.profit * b.weight - <wide>b.profit * a.weight
    return lead > 0 or (lead == 0 and a.tie < b.tie)


cdef inline int sort_by_ratio(Item* first, Item* last, object check) except -1:
    """No item may have both profit and weight 0."""
    cdef Item* middle = first + (last - first) // 2
    if last - first <= SORTED_AT_ONCE:
        sort(first, last, precedes)
        return 0
    check()
    nth_element(first, middle, last, precedes)
    sort_by_ratio(first, middle, check)
    return sort_by_ratio(middle, last, check)


cdef inline size_t select_break(vector[Item]& items, int64_t room) noexcept:
    """The position of the first item by ratio that does not fit, in linear time.

    It moves the better items in front of that one. If all fit, the answer is their number.
    """
    cdef Item* data = items.data()
    cdef size_t low = 0, high = items.size(), middle, j
    cdef int64_t weight
    while low < high:
        middle = (low + high) // 2
        nth_element(data + low, data + middle, data + high, precedes)
        weight = 0
        for j in range(low, middle + 1):
            weight += data[j].weight
        if weight <= room:
            room -= weight
            low = middle + 1
        else:
            high = middle
    return low
