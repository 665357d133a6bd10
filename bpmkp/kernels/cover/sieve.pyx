# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Depth-first enumeration of the 0-1 vectors that satisfy a growing set of cuts a·t ≥ b.

A cut's slack at a node is its best completion less b. A step down costs one subtraction for
each cut, in a loop that the compiler vectorises.
"""

from libc.stdint cimport int64_t

import numpy as np

cdef int64_t STEPS_PER_CHECK = 1 << 17
cdef enum:
    BLOCK = 32  # cuts tested together; most nodes fail in their first block


cdef inline bint subtract(
    int* after, const int* before, const int* losses, int64_t count
) noexcept nogil:
    cdef int signs = 0
    cdef int64_t cut
    for cut in range(count):
        after[cut] = before[cut] - losses[cut]
        signs |= after[cut]
    return signs >= 0


cdef class Sieve:
    cdef int[:, :, ::1] losses  # by depth, value and cut
    cdef int[:, ::1] slacks  # by depth and cut
    cdef signed char[::1] tried  # at each depth, the value being explored; -1 before any
    cdef int64_t size, cuts, depth
    cdef readonly int64_t steps
    cdef readonly bint finished

    def __init__(self, int64_t size, int64_t most_cuts):
        self.size = size
        self.losses = np.zeros((size + 1, 2, most_cuts + BLOCK), dtype=np.intc)
        self.slacks = np.zeros((size + 1, most_cuts + BLOCK), dtype=np.intc)
        self.tried = np.full(size + 1, -1, dtype=np.int8)

    def add(self, const int[::1] coefficients, int slack):
        cdef int64_t depth, cut = self.cuts
        if cut + BLOCK >= self.slacks.shape[1] or coefficients.shape[0] != self.size:
            raise ValueError("the sieve has no room for this cut")
        self.cuts += 1
        for depth in range(self.size):
            self.losses[depth, 0, cut] = max(coefficients[depth], 0)
            self.losses[depth, 1, cut] = max(-coefficients[depth], 0)
        for depth in range(self.depth + 1):  # back up to where the new cut holds
            self.slacks[depth, cut] = slack
            if slack < 0:
                self.depth = depth - 1
                break
            if depth < self.depth:
                slack -= self.losses[depth, self.tried[depth], cut]

    cdef inline bint descend(self, int64_t depth, int value) noexcept:
        cdef int64_t block, first
        for block in range((self.cuts + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            self.steps += 1
            if not subtract(
                &self.slacks[depth + 1, first],
                &self.slacks[depth, first],
                &self.losses[depth, value, first],
                BLOCK,
            ):
                return False
        return True

    def advance(self, int64_t steps, int64_t most, check):
        cdef signed char[:, ::1] found = np.empty((most, self.size), dtype=np.int8)
        cdef int64_t count = 0, depth = self.depth
        cdef int64_t last_step = self.steps + steps, next_check = self.steps + STEPS_PER_CHECK
        while depth >= 0 and self.steps < last_step and count < most:
            if self.tried[depth] == 1 or (depth == self.size and self.tried[depth] == 0):
                depth -= 1
                continue
            self.tried[depth] += 1
            if depth == self.size:
                found[count, :] = self.tried[: self.size]
                count += 1
            elif self.descend(depth, self.tried[depth]):
                depth += 1
                self.tried[depth] = -1
            if self.steps >= next_check:
                next_check = self.steps + STEPS_PER_CHECK
                check()
        self.depth, self.finished = depth, depth < 0
        return np.asarray(found)[:count].astype(np.bool_)
