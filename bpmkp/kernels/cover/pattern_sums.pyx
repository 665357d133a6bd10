# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Sums over all patterns, and samples of them, where a pattern counts exp(Σ θ_j) times.

table[j][l][c] is that sum over the patterns of the copies from j on, within weight c and within l
items. The last layer has no limit on the items. To keep it in range, an entry is divided by
exp(λ c), where λ is the slope of θ on the weights.

Where the table would be too large, the weights are rounded down. A sample then leaves out the
patterns that do not truly fit.
"""

from libc.math cimport ceil, exp, isfinite, log
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.common.randomness cimport random_bits, random_fraction
from bpmkp.kernels.common.results cimport as_array
from bpmkp.kernels.common.vectors cimport add_multiple, dot

import numpy as np

cdef int64_t MOST_CELLS = 2_000_000
cdef int64_t MOST_WIDTH = 4096
cdef int64_t MOST_COPIES = 8  # of one kind in a pattern
cdef int64_t STEPS_PER_DRAW = 300
cdef double LEAST_SUM = 1e-250


cdef class PatternSums:
    cdef vector[int64_t] kinds, weights, shifts  # by copy; a shift is a rounded weight
    cdef vector[int64_t] capacities, cells  # by knapsack
    cdef vector[double] numbers, factors, table, reach, before
    cdef int64_t width, layers, size, num_kinds
    cdef readonly int64_t unit
    cdef Meter meter

    def __init__(self, weights, copies, capacities, numbers, limits):
        largest = int(capacities.max())
        fitting = np.where(weights, largest // np.maximum(weights, 1), MOST_COPIES)
        copies = np.minimum(np.minimum(copies, MOST_COPIES), fitting)
        kinds = np.repeat(np.arange(len(weights)), copies)[::-1]
        self.num_kinds, self.layers = len(weights), limits.max() + 2
        most = max(2, min(MOST_WIDTH, MOST_CELLS // (len(kinds) + 1) // self.layers))
        self.unit = largest // most + 1
        self.width = largest // self.unit + 1
        self.size = self.layers * self.width
        self.kinds, self.weights = kinds.tolist(), weights[kinds].tolist()
        self.shifts = (weights[kinds] // self.unit).tolist()
        self.capacities, self.numbers = capacities.tolist(), numbers.tolist()
        self.cells = (limits % self.layers * self.width + capacities // self.unit).tolist()
        self.table.resize((self.kinds.size() + 1) * self.size)
        self.factors.resize(self.kinds.size())

    @property
    def steps(self):
        return self.meter.steps

    def evaluate(self, const double[::1] theta):
        cdef double[::1] uses = np.zeros(self.num_kinds)
        cdef double total = 0, slope = self.fill(theta)
        cdef int64_t layer, to, source, count
        cdef size_t j
        self.reach.assign(self.size, 0)
        for j in range(self.cells.size()):
            count = self.cells[j] % self.width
            total += self.numbers[j] * (log(self.table[self.cells[j]]) + slope * count)
            self.reach[self.cells[j]] += self.numbers[j] / self.table[self.cells[j]]
        for j in range(self.kinds.size()):
            self.before, count = self.reach, self.width - self.shifts[j]
            for layer in range(self.layers > 1, self.layers):
                to, source = layer * self.width + self.shifts[j], self.below(layer) * self.width
                uses[self.kinds[j]] += self.factors[j] * dot(
                    &self.before[to], self.row(j + 1) + source, count
                )
                add_multiple(&self.reach[source], &self.before[to], self.factors[j], count)
        self.meter.steps += self.table.size()
        return total, np.asarray(uses)

    cdef inline double* row(self, int64_t j) noexcept:
        return self.table.data() + j * self.size

    cdef inline int64_t below(self, int64_t layer) noexcept:
        """The layer that is left after one more item."""
        return layer if layer == self.layers - 1 else layer - 1

    cdef double fill(self, const double[::1] theta) noexcept:
        """Fill the table, and return λ."""
        cdef int64_t j, layer, c, last = self.kinds.size()
        cdef double slope = 0, squares = 1
        for j in range(last):
            slope += theta[self.kinds[j]] * self.shifts[j]
            squares += <double>self.shifts[j] * self.shifts[j]
        slope = max(slope / squares, 0.0)
        cdef double decay = exp(-slope)
        cdef double* empty = self.row(last)
        for c in range(self.size):
            empty[c] = max(empty[c - 1] * decay, LEAST_SUM) if c % self.width else 1
        for j in range(last - 1, -1, -1):
            self.factors[j] = exp(max(theta[self.kinds[j]] - slope * self.shifts[j], -100.0))
            memcpy(self.row(j), self.row(j + 1), self.size * sizeof(double))
            for layer in range(self.layers > 1, self.layers):
                add_multiple(
                    self.row(j) + layer * self.width + self.shifts[j],
                    self.row(j + 1) + self.below(layer) * self.width,
                    self.factors[j],
                    self.width - self.shifts[j],
                )
        return slope

    def sample(self, const double[::1] theta, double draws, int64_t waste, uint64_t seed, check):
        cdef vector[int64_t] owners, items, lengths
        cdef unordered_set[uint64_t] seen
        cdef uint64_t key, state
        cdef int64_t load, first
        cdef size_t owner, k
        cdef double whole, gap, point, rest, size, share = 0
        self.fill(theta)
        for owner in range(self.cells.size()):
            seen.clear()
            whole = self.table[self.cells[owner]]
            gap = whole / (draws * self.numbers[owner])
            point = gap * random_fraction(&seed)
            while point < whole and isfinite(whole):
                first, load, key = items.size(), 0, 0
                rest = self.walk(self.cells[owner], point, items, &size)
                point += gap * max(1.0, ceil(rest / gap))
                share += self.numbers[owner] * size / whole
                for k in range(first, items.size()):
                    load, state = load + self.weights[items[k]], self.kinds[items[k]]
                    items[k] = state
                    key += random_bits(&state)
                if 0 <= self.capacities[owner] - load <= waste and seen.insert(key).second:
                    owners.push_back(owner)
                    lengths.push_back(items.size() - first)
                else:
                    items.resize(first)
                spend(&self.meter, STEPS_PER_DRAW, check)
        return as_array(owners), as_array(items), as_array(lengths), share

    cdef double walk(
        self, int64_t cell, double point, vector[int64_t]& copies, double* size
    ) except? -1:
        """Append the pattern at this point of a line on which all lie end to end.

        `size` gets its length on that line. Returns the distance from the point to its end.
        """
        cdef int64_t low = 0, high, middle, last = self.kinds.size()
        cdef double scale = 1
        while point >= self.row(last)[cell] and self.row(low)[cell] > self.row(last)[cell]:
            high = last
            while high - low > 1:  # the last row whose sum is above the point
                middle = (low + high) // 2
                if self.row(middle)[cell] > point:
                    low = middle
                else:
                    high = middle
            if self.row(low)[cell] == self.row(high)[cell]:  # only by rounding
                break
            point = (point - self.row(high)[cell]) / self.factors[low]
            scale *= self.factors[low]
            cell = self.below(cell // self.width) * self.width + cell % self.width
            cell -= self.shifts[low]
            copies.push_back(low)
            low = high
        size[0] = scale * self.row(last)[cell]
        return size[0] - scale * point
