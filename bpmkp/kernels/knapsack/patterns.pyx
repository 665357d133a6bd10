# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Pricing: the best pattern, or all good ones, for any capacity, from one table.

table[j][r][c] is the most value that the kinds from j on can add within weight c and room r,
where room is a second resource such as the item count. A depth-first search that is bounded by
the table finds the patterns. Where the table would be too large, weights and sizes are rounded
down: it is then a relaxation, and the search stays exact.
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from bpmkp.kernels.common.results cimport as_array
from bpmkp.kernels.common.vectors cimport relax

import numpy as np

cdef int64_t MOST_CELLS = 4_000_000  # 32 MB
cdef int64_t MOST_WIDTH = 8192  # finer rows cost more time than they save the search
cdef int64_t MOST_LAYERED_WIDTH = 16384
cdef int64_t MOST_LEVELS = 10_000  # of the recursion, one for each kind taken: 2 MB of stack
cdef int64_t STEPS_PER_CHECK = 1 << 17
cdef int64_t STEPS_PER_CALLBACK = 64  # most answers come from a memory
cdef double RELATIVE_ERROR = 1e-13  # of a sum of values, in any order


cdef class PatternTable:
    cdef vector[int64_t] kinds, weights, sizes, copies
    cdef vector[double] values
    cdef double[:, ::1] table
    cdef int64_t num, width, layers, weight_unit, size_unit, most_weight, most_room
    cdef object check, allows
    cdef bint by_weight
    # The state of one search.
    cdef vector[int64_t] taken, best_taken, found, lengths
    cdef double threshold, best_value, error
    cdef readonly int64_t steps
    cdef int64_t next_check, last_step, most_waste, most_found, level
    cdef bint collecting

    def __init__(
        self,
        values,
        weights,
        copies,
        int64_t capacity,
        check,
        sizes=None,
        int64_t room=0,
        ranks=None,
    ):
        kinds = np.flatnonzero((copies > 0) & (weights <= capacity))
        self.by_weight = ranks is None
        kinds = kinds[np.argsort(-(weights if self.by_weight else ranks)[kinds], kind="stable")]
        self.num = len(kinds)
        self.kinds = kinds.tolist()
        self.values = values[kinds].tolist()
        self.weights = weights[kinds].tolist()
        self.copies = copies[kinds].tolist()
        self.sizes = [0] * self.num if sizes is None else sizes[kinds].tolist()
        self.most_weight, self.most_room, self.check = capacity, room, check
        self.choose_units()
        self.table = np.empty((self.num + 1, self.layers * self.width))
        self.fill()

    cdef void choose_units(self) noexcept:
        cdef int64_t cells = MOST_LAYERED_WIDTH if self.most_room else MOST_WIDTH
        cells = max(4, min(cells, MOST_CELLS // (self.num + 1)))
        cdef int64_t layers = max(<int64_t>sqrt(cells) // 2, cells // (self.most_weight + 1))
        self.size_unit = self.most_room // layers + 1
        self.layers = self.most_room // self.size_unit + 1
        self.weight_unit = self.most_weight // (cells // self.layers) + 1
        self.width = self.most_weight // self.weight_unit + 1

    cdef int fill(self) except -1:
        cdef int64_t j, left, batch, cells = self.layers * self.width
        cdef vector[double] before
        self.table[self.num, :] = 0
        for j in range(self.num - 1, -1, -1):
            memcpy(&self.table[j, 0], &self.table[j + 1, 0], cells * sizeof(double))
            if self.values[j] <= 0:
                continue
            self.add(j, 1, &self.table[j + 1, 0])
            left = self.fitting(j, self.most_weight, self.most_room, self.copies[j]) - 1
            batch = 1
            while left > 0:
                batch = min(2 * batch, left)
                before.assign(&self.table[j, 0], &self.table[j, 0] + cells)
                self.add(j, batch, before.data())
                left -= batch
        return 0

    cdef void add(self, int64_t j, int64_t copies, const double* before) noexcept:
        """Let row j take so many more copies of its kind, or none."""
        cdef int64_t weight = self.weights[j] * copies // self.weight_unit
        cdef int64_t size = self.sizes[j] * copies // self.size_unit
        cdef int64_t layer
        for layer in range(size, self.layers):
            relax(
                &self.table[j, layer * self.width + weight],
                before + (layer - size) * self.width,
                self.values[j] * copies,
                self.width - weight,
            )

    cdef inline int64_t fitting(
        self, int64_t j, int64_t space, int64_t room, int64_t count
    ) noexcept:
        count = min(count, self.copies[j])
        if self.weights[j]:
            count = min(count, space // self.weights[j])
        if self.sizes[j]:
            count = min(count, room // self.sizes[j])
        return count

    cdef inline int64_t cell(self, int64_t space, int64_t room) noexcept:
        if self.weight_unit > 1:
            space //= self.weight_unit
        if self.size_unit > 1:
            room //= self.size_unit
        return room * self.width + space

    cdef inline int64_t first_within(self, int64_t low, int64_t space) noexcept:
        cdef int64_t middle, high = self.num
        while self.by_weight and low < high:
            middle = (low + high) // 2
            if self.weights[middle] > space:
                low = middle + 1
            else:
                high = middle
        return low

    cdef int extend(
        self, int64_t first, double value, int64_t space, int64_t room, int64_t count
    ) except -1:
        """Visit every extension of `taken` that can reach the threshold. 0 if cut short."""
        cdef int64_t j, copy, depth = self.taken.size(), here = self.cell(space, room)
        cdef int64_t space_left, room_left
        cdef double more
        if value >= self.threshold and not self.record(value, space):
            return 0
        if self.level >= MOST_LEVELS:
            if self.allows is not None:  # proofs rest on a rule's pattern being the best
                raise RecursionError(f"a rule cannot price patterns of {MOST_LEVELS} items or more")
            return 0
        for j in range(self.first_within(first, space), self.num):
            if count == 0 or value + self.table[j, here] < self.threshold:
                break
            space_left, room_left, more = space, room, value
            for copy in range(1, min(self.copies[j], count) + 1):
                space_left -= self.weights[j]
                room_left -= self.sizes[j]
                if space_left < 0 or room_left < 0:
                    break
                more = value + copy * self.values[j]
                self.taken.push_back(self.kinds[j])
                self.steps += 1
                if more + self.table[j + 1, self.cell(space_left, room_left)] < self.threshold:
                    continue
                if self.allows is not None and not self.is_allowed():
                    break
                self.level += 1
                if not self.extend(j + 1, more, space_left, room_left, count - copy):
                    return 0
                self.level -= 1
            self.taken.resize(depth)
        if self.steps >= self.next_check:
            self.next_check = self.steps + STEPS_PER_CHECK
            self.check()
        return self.steps < self.last_step

    cdef bint is_allowed(self) except -1:
        self.steps += STEPS_PER_CALLBACK
        return self.allows(tuple(self.taken))

    cdef bint record(self, double value, int64_t space) except -1:
        cdef int64_t kind
        if not self.collecting:
            self.best_value, self.best_taken = value, self.taken
            self.threshold = value + self.error
        elif space <= self.most_waste:
            if <int64_t>self.lengths.size() >= self.most_found:
                return False
            for kind in self.taken:
                self.found.push_back(kind)
            self.lengths.push_back(self.taken.size())
        return True

    cdef double start(self, int64_t capacity, int64_t room, allows, int64_t steps) except? -1:
        """Prepare a search, and return the table's bound on it."""
        if not (0 <= capacity <= self.most_weight and 0 <= room <= self.most_room):
            raise ValueError("the table was built for smaller knapsacks")
        cdef double top = self.table[0, self.cell(capacity, room)]
        self.allows, self.error = allows, RELATIVE_ERROR * top + 1e-300
        self.last_step = self.steps + steps
        self.taken.clear()
        self.level = 0
        return top

    def bound(self, int64_t capacity, int64_t room):
        return self.start(capacity, room, None, 0) + self.error

    def best(
        self,
        int64_t capacity,
        int64_t count,
        int64_t room=0,
        double floor=0,
        allows=None,
        int64_t steps=1 << 62,
    ):
        cdef double top = self.start(capacity, room, allows, steps)
        cdef double bound = top, aim, shortfall = self.error
        self.collecting, self.best_value = False, 0
        self.best_taken.clear()
        floor = max(floor, 0)
        # Aiming high first prunes far better than improving on a poor first pattern.
        while bound > max(floor, self.best_value) + self.error:
            self.threshold = aim = max(top - shortfall, floor)
            if not self.extend(0, 0, capacity, room, count):
                break
            bound = max(aim, self.best_value)
            shortfall = max(2 * shortfall, top / 4096)
        return list(self.best_taken), bound + 2 * self.error

    def within(
        self,
        int64_t capacity,
        int64_t count,
        int64_t room,
        double threshold,
        int64_t most_waste,
        allows,
        int64_t most_patterns,
    ):
        # A search that finds few patterns for many steps is as hopeless as one that finds too many.
        self.start(capacity, room, allows, (most_patterns + 500) * 512)
        self.collecting, self.threshold = True, threshold - 2 * self.error
        self.most_waste, self.most_found = most_waste, most_patterns
        self.found.clear()
        self.lengths.clear()
        if not self.extend(0, 0, capacity, room, count):
            return None
        return as_array(self.found), as_array(self.lengths)
