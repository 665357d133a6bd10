# cython: cdivision=True
"""Trades under classes. A *bundle* is all the copies of one label in one knapsack.

Single copies seldom save a set-up, or make way for another label. A whole bundle does both.
"""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.randomness cimport random_below, random_bits
from bpmkp.kernels.local.layout cimport Layout
from bpmkp.kernels.local.ledger cimport Sparse

cdef enum:
    MOST_LOOKS = 48  # at the copies of one label, to find those that are outside
    MOST_TOPPED_UP = 3  # labels of a load, of which further copies may come in


cdef inline int any_entry(Layout layout, Sparse* sparse, int owner) noexcept:
    """One of an owner's entries at random, or −1."""
    cdef int first = sparse.starts[owner], size = sparse.starts[owner + 1] - first
    return sparse.entries[first + random_below(&layout.random, size)] if size else -1


cdef inline int home_of_a_mate(Layout layout, int copy) noexcept:
    """The knapsack of some copy that shares a label with this one."""
    cdef int label = any_entry(layout, &layout.ledger.held, copy)
    if label < 0:
        return random_below(&layout.random, layout.outside)
    return layout.homes[any_entry(layout, &layout.ledger.bearers, label)]


cdef inline bint bears(Layout layout, int copy, int label) noexcept:
    cdef Sparse* held = &layout.ledger.held
    cdef int k
    for k in range(held.starts[copy], held.starts[copy + 1]):
        if held.entries[k] == label:
            return True
    return False


cdef inline int any_label(Layout layout, int knapsack) noexcept:
    """A label of one of the knapsack's copies, or −1."""
    cdef int size = layout.members[knapsack].size()
    if size == 0:
        return -1
    size = layout.members[knapsack][random_below(&layout.random, size)]
    return any_entry(layout, &layout.ledger.held, size)


cdef inline void list_bundle(Layout layout, int knapsack, int label, vector[int]& copies) noexcept:
    copies.clear()
    if label >= 0:
        layout.meter.steps += layout.members[knapsack].size() // 3
        for copy in layout.members[knapsack]:
            if bears(layout, copy, label):
                copies.push_back(copy)


cdef inline void gather_label(
    Layout layout, int knapsack, int label, vector[double]& rooms, vector[int]& copies
) noexcept:
    """Add the copies of a label that are outside and fit the rooms, the best first, bar a few."""
    cdef Sparse* bearers = &layout.ledger.bearers
    cdef int k, r, copy, size = layout.resources
    cdef int first = bearers.starts[label], count = bearers.starts[label + 1] - first
    cdef uint64_t kept = random_bits(&layout.random) | random_bits(&layout.random)
    cdef bint fits
    kept |= random_bits(&layout.random)
    if count > MOST_LOOKS:
        first, count = first + random_below(&layout.random, count - MOST_LOOKS + 1), MOST_LOOKS
    layout.meter.steps += 3 + count // 2
    for k in range(count):
        copy = bearers.entries[first + k]
        fits = layout.homes[copy] == layout.outside and kept >> k & 1
        for r in range(size if fits else 0):
            fits &= layout.uses[knapsack][copy * size + r] <= rooms[r]
        for r in range(<int>copies.size() if fits else 0):
            fits &= copies[r] != copy
        if fits and (layout.profits[knapsack][copy] > 0 or layout.required[copy]):
            copies.push_back(copy)
            for r in range(size):
                rooms[r] -= layout.uses[knapsack][copy * size + r]


cdef inline void list_newcomers(
    Layout layout, int knapsack, int leaving, vector[int]& given, int label, vector[int]& copies
) noexcept:
    """Copies from outside for the room that the label `leaving` frees with the `given` copies.

    They are of one new label, and then of labels that the knapsack has.
    """
    cdef int r, other, size = layout.resources
    cdef vector[double]* rooms = &layout.scratch
    rooms.assign(&layout.rooms[knapsack * size], &layout.rooms[knapsack * size] + size)
    for copy in given:
        for r in range(size):
            rooms[0][r] += layout.uses[knapsack][copy * size + r]
    rooms[0][0] += layout.ledger.weights[leaving] if leaving >= 0 else 0
    copies.clear()
    if label >= 0 and label != leaving:
        if layout.ledger.holders[<size_t>knapsack * layout.ledger.labels + label] == 0:
            rooms[0][0] -= layout.ledger.weights[label]
        gather_label(layout, knapsack, label, rooms[0], copies)
    for _ in range(MOST_TOPPED_UP):
        other = any_label(layout, knapsack)
        if other >= 0 and other != leaving:
            gather_label(layout, knapsack, other, rooms[0], copies)
