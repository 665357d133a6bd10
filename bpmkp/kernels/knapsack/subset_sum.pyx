# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Subset sums: the largest within each capacity, and a packing that fills knapsacks by them."""

import numpy as np

cimport cython
from libc.math cimport log2
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport count, find, sort, upper_bound
from libcpp.functional cimport greater
from libcpp.numeric cimport gcd
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.common.randomness cimport scrambled
from bpmkp.kernels.knapsack.sums cimport (
    Goal, add_weight, by_bit_sets, by_halves, has_sum, largest_within
)

cdef enum:
    MOST_WORDS = 1 << 22  # of bit sets in one call: a few milliseconds
    SMALL_TARGET = 1 << 16  # above it, two lists are quicker than bit sets
    MOST_SUMS = 1 << 19  # in each list: enough for an exact sum of weights near 10^9
    FIRST_SAMPLE = 48
    LAST_SAMPLE = 768
    SMALL_STOCK = 256
    REPAIRED = 6  # knapsacks at a time
    OUTSIZED = 4  # times the mean weight


cdef int64_t _unit(const int64_t[:] weights) noexcept:
    cdef int64_t unit = 0
    cdef Py_ssize_t j
    for j in range(weights.shape[0]):
        unit = gcd(unit, <int64_t>weights[j])
        if unit == 1:
            break
    return max(unit, 1)


def largest_sums(const int64_t[:] weights, const int64_t[:] capacities, check):
    cdef int64_t unit = _unit(weights), total = 0, words = 0, top, limit
    cdef Py_ssize_t n = weights.shape[0], i, j
    cdef vector[pair[int64_t, Py_ssize_t]] unmet
    cdef vector[uint64_t] sums, following
    result = np.array(capacities)
    cdef int64_t[::1] lowered = result
    check()
    for j in range(n):
        total += weights[j]
    limit = 64 * MOST_WORDS // max(16, min(n, 64))
    for i in range(capacities.shape[0]):
        if capacities[i] >= total:
            lowered[i] = total
        elif capacities[i] // unit <= limit:
            unmet.push_back(pair[int64_t, Py_ssize_t](capacities[i] // unit, i))
    if unmet.empty():
        return result
    sort(unmet.begin(), unmet.end())
    sums.resize((unmet.back().first >> 6) + 1)
    following.resize(sums.size())
    sums[0] = 1
    for j in range(n):
        top = unmet.back().first
        if weights[j] // unit > top:
            continue
        if words > MOST_WORDS + 16 * n:
            return result
        words += (top >> 6) + 1
        add_weight(sums.data(), following.data(), (top >> 6) + 1, weights[j] // unit)
        sums.swap(following)
        while has_sum(sums.data(), unmet.back().first):
            lowered[unmet.back().second] = unit * unmet.back().first
            unmet.pop_back()
            if unmet.empty():
                return result
    top = unmet.back().first
    while not unmet.empty():
        top = largest_within(sums.data(), min(top, unmet.back().first))
        lowered[unmet.back().second] = unit * top
        unmet.pop_back()
    return result


@cython.final
@cython.auto_pickle(False)
cdef class _Splitter:
    """Items and knapsacks are both in increasing order. An item joins the stock once it fits."""

    cdef object check
    cdef vector[int64_t] weights, capacities, rooms
    cdef vector[int64_t] homes  # each item's knapsack, or −1
    cdef vector[int64_t] below  # entry j + 1 leads to 1 + the heaviest unpacked item up to j
    cdef vector[int64_t] stock  # packed items leave it when they are next drawn
    cdef int64_t admitted, stock_weight, stock_size, room, knapsack
    cdef Meter meter
    cdef uint64_t state
    cdef bint repairing  # then a random item leads each sample, so that repairs differ

    cdef inline int charge(self, int64_t steps) except -1:
        return spend(&self.meter, steps, self.check)

    cdef inline size_t random(self, size_t size) noexcept:
        self.state += 1
        return (scrambled(self.state) >> 32) * size >> 32

    cdef inline int64_t draw(self, size_t slot) noexcept:
        """Move a random unpacked item of the stock from behind this slot into it; −1 if none."""
        cdef size_t other
        cdef int64_t item
        while slot < self.stock.size():
            other = slot + self.random(self.stock.size() - slot)
            item = self.stock[other]
            if self.homes[item] < 0:
                self.stock[other], self.stock[slot] = self.stock[slot], item
                return item
            self.stock[other] = self.stock.back()
            self.stock.pop_back()
        return -1

    cdef inline void put(self, int64_t item) noexcept:
        self.homes[item], self.below[item + 1] = self.knapsack, item
        self.room -= self.weights[item]
        self.stock_weight -= self.weights[item]
        self.stock_size -= 1

    cdef int64_t heaviest_that_fits(self) noexcept:
        cdef int64_t* first = self.weights.data()
        cdef int64_t entry = upper_bound(first, first + self.admitted, self.room) - first
        while self.below[entry] != entry:
            self.below[entry] = self.below[self.below[entry]]
            entry = self.below[entry]
        return entry - 1

    cdef int put_outsized(self) except -1:
        """A random draw would overlook these, and they are the hardest to place later."""
        cdef int64_t item = self.heaviest_that_fits()
        while item >= 0 and self.weights[item] // OUTSIZED > self.stock_weight // self.stock_size:
            self.put(item)
            self.charge(8)
            item = self.heaviest_that_fits()
        return 0

    cdef int prefill(self, int64_t reserve) except -1:
        """Take random items, which keeps the stock varied; near the end, the heavier of two."""
        cdef int64_t item, misses = 0
        while self.room > reserve and misses < 4 and self.stock_size > 0:
            item = self.draw(0)
            if self.stock_size <= SMALL_STOCK:
                item = max(item, self.draw(0))
            self.charge(4)
            if self.weights[item] <= self.room - reserve:
                self.put(item)
            else:
                misses += 1
        return 0

    cdef int close(self, int64_t waste, bint heavy_first, bint thorough) except -1:
        """Fill the room, to within `waste` if possible, from ever larger samples of the stock."""
        cdef vector[int64_t] sample, weights, best_items
        cdef vector[size_t] chosen
        cdef Goal goal = Goal(self.room - waste, self.room)
        cdef int64_t size = FIRST_SAMPLE, best = 0, total, item
        cdef size_t k
        sample.reserve(FIRST_SAMPLE)
        weights.reserve(FIRST_SAMPLE)
        best_items.reserve(FIRST_SAMPLE)
        chosen.reserve(FIRST_SAMPLE)
        while True:
            sample.clear()
            weights.clear()
            for k in range(<size_t>min(size, self.stock_size)):
                item = self.draw(k)
                if self.weights[item] <= self.room:
                    sample.push_back(item)
            if heavy_first and not sample.empty():
                sort(sample.begin() + self.repairing, sample.end(), greater[int64_t]())
            for item in sample:
                weights.push_back(self.weights[item])
            if self.room <= SMALL_TARGET:
                total = by_bit_sets(weights, goal, chosen, &self.meter.steps)
            else:
                total = by_halves(
                    weights, goal, MOST_SUMS if thorough else 256, chosen, &self.meter.steps
                )
            self.charge(4 * min(size, self.stock_size))
            if total > best:
                best = total
                best_items.clear()
                for k in chosen:
                    best_items.push_back(sample[k])
            if best >= goal.enough or size >= min(self.stock_size, LAST_SAMPLE) or not thorough:
                break
            size *= 4
        for item in best_items:
            self.put(item)
        return 0

    cdef int fill(self, int64_t waste, bint thorough) except -1:
        """Fill the current knapsack."""
        cdef int64_t item, mean, reserve
        cdef bint heavy_first
        if self.stock_weight > self.room:
            self.put_outsized()
            mean = self.stock_weight // self.stock_size + 1
            waste = min(waste, mean // 8) if thorough else mean >> 10
            # The 2^k sums of k items are densest at half their weight, so leave that much room.
            reserve = <int64_t>(mean * (log2(1 + mean / (waste + 1.0)) + 4) / 2)
            heavy_first = self.room < reserve or (
                self.stock_size <= SMALL_STOCK and reserve <= SMALL_TARGET
            )
            self.prefill(reserve)
            self.close(waste, heavy_first, thorough)
        item = self.heaviest_that_fits()
        while item >= 0:
            self.put(item)
            self.charge(8)
            item = self.heaviest_that_fits()
        return 0

    cdef int run(self) except -1:
        """Fill every knapsack, and note the room that it has left."""
        cdef int64_t n = self.weights.size(), m = self.capacities.size(), slack = 0, j
        self.homes.assign(n, -1)
        self.below.resize(n + 1)
        self.stock.clear()
        self.rooms.clear()
        self.admitted = self.stock_weight = self.stock_size = 0
        for j in range(n):
            self.below[j + 1] = j + 1
            slack -= self.weights[j]
        for j in range(m):
            slack += self.capacities[j]
        for j in range(m):
            self.knapsack, self.room = j, self.capacities[j]
            while self.admitted < n and self.weights[self.admitted] <= self.room:
                self.stock.push_back(self.admitted)
                self.stock_weight += self.weights[self.admitted]
                self.stock_size += 1
                self.admitted += 1
            # The last knapsacks have the fewest items to choose from, so they get the most slack.
            self.fill(slack // max(1, 2 * (m - j) - 3), slack >= 0)
            slack -= self.room
            self.rooms.push_back(self.room)
        return 0

    cdef bint has_packed_all(self) noexcept:
        return find(self.homes.begin(), self.homes.end(), -1) == self.homes.end()

    cdef vector[int64_t] knapsacks_to_repair(self) except *:
        """Some with room left, and some at random."""
        cdef vector[int64_t] roomy, chosen
        cdef size_t m = self.rooms.size(), k
        cdef int64_t knapsack
        for k in range(m):
            if self.rooms[k] > 0:
                roomy.push_back(k)
        for k in range(2 * REPAIRED):
            if k < REPAIRED and not roomy.empty() and chosen.size() < REPAIRED // 2:
                knapsack = roomy[self.random(roomy.size())]
                knapsack = self.roomier(knapsack, roomy[self.random(roomy.size())])
            else:
                knapsack = self.random(m)
            if chosen.size() < REPAIRED and count(chosen.begin(), chosen.end(), knapsack) == 0:
                chosen.push_back(knapsack)
        sort(chosen.begin(), chosen.end())
        return chosen

    cdef inline int64_t roomier(self, int64_t first, int64_t second) noexcept:
        return first if self.rooms[first] > self.rooms[second] else second

    cdef int repair(self, _Splitter part) except -1:
        """Split a few knapsacks' items and the unpacked ones anew, unless that packs less."""
        cdef vector[int64_t] knapsacks = self.knapsacks_to_repair(), items
        cdef vector[char] emptied = vector[char](self.rooms.size() + 1)
        cdef int64_t gain = 0
        cdef size_t k
        part.weights.clear()
        part.capacities.clear()
        emptied[0] = True
        for k in range(knapsacks.size()):
            emptied[knapsacks[k] + 1] = True
            part.capacities.push_back(self.capacities[knapsacks[k]])
        for k in range(self.homes.size()):
            if emptied[self.homes[k] + 1]:
                items.push_back(k)
                part.weights.push_back(self.weights[k])
        part.charge(self.homes.size() // 4)
        part.run()
        for k in range(knapsacks.size()):
            gain += self.rooms[knapsacks[k]] - part.rooms[k]
        if gain >= 0:
            for k in range(knapsacks.size()):
                self.rooms[knapsacks[k]] = part.rooms[k]
            for k in range(items.size()):
                self.homes[items[k]] = -1
                if part.homes[k] >= 0:
                    self.homes[items[k]] = knapsacks[part.homes[k]]
        return 0


def split(
    const int64_t[:] weights, const int64_t[:] capacities, int repairs, int64_t steps,
    uint64_t seed, check,
):
    cdef _Splitter whole = _Splitter(), part = _Splitter()
    cdef int64_t unit = _unit(weights)
    cdef Py_ssize_t j
    whole.check, whole.state = check, scrambled(seed)
    part.check, part.state, part.repairing = check, scrambled(whole.state), True
    for j in range(weights.shape[0]):
        whole.weights.push_back(weights[j] // unit)
    for j in range(capacities.shape[0]):
        whole.capacities.push_back(capacities[j] // unit)
    whole.run()
    for _ in range(repairs if capacities.shape[0] else 0):
        if whole.has_packed_all() or part.meter.steps >= steps + whole.meter.steps:
            break
        whole.repair(part)
    result = np.empty(weights.shape[0], dtype=np.int64)
    cdef int64_t[::1] homes = result
    for j in range(weights.shape[0]):
        homes[j] = whole.homes[j]
    return result
