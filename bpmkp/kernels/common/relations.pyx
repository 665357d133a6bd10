# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""From lists of items, kept end to end, to the groups or the conflicts that they stand for."""

import numpy as np

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector


cdef inline int64_t _root(int64_t* parents, int64_t item) noexcept:
    while parents[item] != item:
        parents[item] = parents[parents[item]]
        item = parents[item]
    return item


def leaders(const int64_t[::1] entries, const int64_t[::1] lengths, Py_ssize_t items):
    """For each item, the lowest item that it is tied to, through any chain of lists."""
    result = np.arange(items, dtype=np.int64)
    cdef int64_t[::1] parents = result
    cdef int64_t one, other
    cdef Py_ssize_t number, place, start = 0
    for number in range(lengths.shape[0]):
        for place in range(start + 1, start + lengths[number]):
            one, other = _root(&parents[0], entries[start]), _root(&parents[0], entries[place])
            parents[max(one, other)] = min(one, other)
        start += lengths[number]
    for place in range(items):
        parents[place] = parents[parents[place]]  # a parent is lower, and so already has its root
    return result


cdef void _join(uint64_t* bits, size_t words, const vector[int64_t]& members,
                const uint64_t* row) noexcept:
    """Give each member the bits of all, which `row` holds: singly or by words, as is less work."""
    cdef size_t one, other, word
    cdef uint64_t* own
    for one in range(members.size()):
        own = bits + members[one] * words
        if 4 * members.size() < words:
            for other in range(members.size()):
                own[members[other] // 64] |= row[members[other] // 64]
        else:
            for word in range(words):
                own[word] |= row[word]


def conflict_bits(const int64_t[::1] entries, const int64_t[::1] lengths, Py_ssize_t items):
    """A bit for each two items that share a list, and for each item whether a list repeats it."""
    cdef size_t words = (items + 63) // 64
    matrix, repeated = np.zeros((items, words), dtype=np.uint64), np.zeros(items, dtype=np.uint8)
    cdef uint64_t[:, ::1] bits = matrix
    cdef unsigned char[::1] twice = repeated
    cdef vector[uint64_t] row = vector[uint64_t](words)
    cdef vector[int64_t] members
    cdef int64_t item
    cdef Py_ssize_t number, place, start = 0
    for number in range(lengths.shape[0]):
        members.clear()
        for place in range(start, start + lengths[number]):
            item = entries[place]
            if row[item // 64] >> item % 64 & 1:
                twice[item] = True
            else:
                row[item // 64] |= <uint64_t>1 << item % 64
                members.push_back(item)
        if members.size() > 1:
            _join(&bits[0, 0], words, members, row.data())
        for item in members:
            row[item // 64] = 0
        start += lengths[number]
    for item in range(items):
        bits[item, item // 64] &= ~(<uint64_t>1 << item % 64)
    return matrix, repeated.view(np.bool_)
