"""The records of the expanding core, and the tests on them."""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from bpmkp.kernels.knapsack.ratios cimport Item, wide

cdef struct Trail:
    # Which of the latest 64 flips a state made, and where the history keeps those before.
    uint64_t made
    int64_t earlier

cdef struct State:
    int64_t weight
    int64_t profit
    Trail trail

cdef struct Flip:
    # Copies that enter the break solution together, or leave it if the amounts are negative.
    int64_t weight
    int64_t profit
    int64_t position
    int64_t copies

cdef struct Outsider:
    # An item outside the core. `removable` is the weight that those before it can take out.
    wide loss
    uint64_t tie
    int64_t position
    int64_t removable

cdef struct Frame:
    # A set of outsiders. Its children add one of those from `next` up to `end`.
    wide loss
    int64_t weight
    int64_t profit
    size_t next
    size_t end


cdef inline wide surplus(int64_t profit, int64_t weight, const Item& rate) noexcept:
    """The profit less the weight's price at this item's ratio, times this item's weight."""
    return <wide>profit * rate.weight - <wide>weight * rate.profit


cdef inline bint loses_less(const Outsider& a, const Outsider& b) noexcept:
    return a.loss < b.loss or (a.loss == b.loss and a.tie < b.tie)


cdef inline State* best_within(vector[State]& states, int64_t room) noexcept:
    """The most profitable state that weighs at most `room`, or NULL."""
    cdef State* first = states.data()
    cdef size_t count = states.size(), half
    if count == 0 or first.weight > room:
        return NULL
    while count > 1:
        half = count // 2
        first += half if first[half].weight <= room else 0
        count -= half
    return first
