# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Exchange search for a packing of all items.

Two knapsacks stay open. Their items and all unplaced ones form the stock, and a stock that splits
into those two is a packing. A step swaps up to three items of a closed knapsack for the most
valuable subset of the stock that fits. An item's value is its weight, a little more if it is
heavy, plus a penalty that grows while it is stuck in the stock and decays outside.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.randomness cimport random_below, random_fraction

import numpy as np

cdef int64_t STEPS_PER_CHECK = 1 << 19
cdef int SAMPLE = 10  # stock items whose subsets are listed in one step
cdef int MOST_SPLIT = 14  # a larger stock is not even tried on the open knapsacks
cdef int BUCKETS = 1024
cdef int MOST_LEAVING = 12  # items of one knapsack that a step considers
cdef double HEAVY_BONUS = 0.3
cdef double PENALTY = 0.2
cdef double DECAY = 0.01
cdef double SLACKS = 10
cdef double UNITS = 1000  # in the heaviest weight; the three constants above are in these


cdef struct Subset:
    int64_t weight
    double value
    int members  # a bit for each sampled item
    int count

cdef struct Move:
    double gain
    int knapsack
    int leaving  # a bit for each place in the knapsack
    int entering


cdef class Exchange:
    cdef const int64_t[::1] weights, capacities, cardinalities
    cdef vector[vector[int]] contents
    cdef vector[int] stock, sample, buckets
    cdef vector[int64_t] loads, frozen_until
    cdef vector[double] base, values
    cdef vector[Subset] subsets, merged
    cdef vector[vector[Subset]] fronts  # the undominated subsets of at most so many items
    cdef int closed, split, shift
    cdef bint counted
    cdef int64_t steps, moves
    cdef double unit
    cdef uint64_t random
    cdef Move move

    def __init__(self, weights, capacities, cardinalities, bint counted, uint64_t seed):
        self.weights, self.capacities, self.cardinalities = weights, capacities, cardinalities
        self.counted, self.random = counted, seed
        self.closed = len(capacities) - 2
        self.contents.resize(self.closed)
        self.loads.assign(self.closed, 0)
        self.frozen_until.assign(len(weights), 0)
        cdef double heaviest = max(1, weights.max())
        # Finely graded weights with little slack need finer penalties.
        cdef double slack_each = (capacities.sum() - weights.sum()) / len(capacities)
        self.unit = min(heaviest / UNITS, max(1, SLACKS * slack_each))
        self.base = weights + HEAVY_BONUS * self.unit * (weights / heaviest) ** 2
        self.values = self.base
        self.stock = range(len(weights))

    def run(self, int64_t steps, check):
        cdef int64_t next_check = STEPS_PER_CHECK
        cdef bint changed = True
        while not (changed and self.stock_splits()):
            if self.steps >= steps or self.closed == 0:
                return False, self.assignment(False)
            if self.steps >= next_check:
                next_check = self.steps + STEPS_PER_CHECK
                check()
            self.moves += 1
            changed = self.find_move()
            if changed:
                self.make_move()
            else:
                self.penalise()
        return True, self.assignment(True)

    cdef assignment(self, bint complete):
        cdef int64_t[::1] homes = np.full(self.weights.shape[0], -1, dtype=np.int64)
        cdef int knapsack, item, place
        for knapsack in range(self.closed):
            for item in self.contents[knapsack]:
                homes[item] = knapsack
        if complete:
            for place in range(<int>self.stock.size()):
                homes[self.stock[place]] = self.closed + 1
            for place in range(<int>self.sample.size()):
                if self.split >> place & 1:
                    homes[self.sample[place]] = self.closed
        return np.asarray(homes)

    cdef int draw(self, int most, bint skip_frozen) except -1:
        """A random sample of the stock."""
        cdef int place, other, size = self.stock.size()
        self.sample.clear()
        for place in range(size):
            if <int>self.sample.size() == most:
                break
            other = place + random_below(&self.random, size - place)
            self.stock[place], self.stock[other] = self.stock[other], self.stock[place]
            if not skip_frozen or self.frozen_until[self.stock[place]] < self.moves:
                self.sample.push_back(self.stock[place])
        return 0

    cdef int list_subsets(self, int64_t capacity, bint undominated) except -1:
        """The sample's subsets up to the capacity, by weight."""
        cdef int place, item
        cdef size_t old, new, size
        cdef Subset subset
        cdef double best
        self.subsets.assign(1, Subset(0, 0, 0, 0))
        for place in range(<int>self.sample.size()):
            item, old, new, size, best = self.sample[place], 0, 0, self.subsets.size(), -1
            self.merged.clear()
            while new < size:
                subset = self.subsets[new]
                subset.weight += self.weights[item]
                if old < size and self.subsets[old].weight <= subset.weight:
                    subset = self.subsets[old]
                    old += 1
                elif subset.weight > capacity:
                    break
                else:
                    subset.value += self.values[item]
                    subset.members |= 1 << place
                    subset.count += 1
                    new += 1
                if subset.value > best or not undominated:
                    best = subset.value
                    self.merged.push_back(subset)
            self.subsets.swap(self.merged)
            self.steps += 3 * self.subsets.size()
        return 0

    cdef bint stock_splits(self) except -1:
        """Whether part of the stock fits the first open knapsack, and the rest the second."""
        cdef int64_t weight = 0, count = self.stock.size()
        cdef int item, first = self.closed, second = self.closed + 1
        cdef Subset subset
        for item in self.stock:
            weight += self.weights[item]
        self.steps += count
        if weight > self.capacities[first] + self.capacities[second]:
            return False
        self.draw(MOST_SPLIT, False)
        self.list_subsets(self.capacities[first], False)
        for subset in self.subsets:
            if (
                weight - subset.weight <= self.capacities[second]
                and subset.count <= self.cardinalities[first]
                and count - subset.count <= self.cardinalities[second]
            ):
                self.split = subset.members
                return True
        return False

    cdef int build_fronts(self) except -1:
        """`fronts[k]` for each count that can bind, and buckets that index the last by weight."""
        cdef int count, bucket
        cdef size_t place = 0
        cdef Subset subset
        cdef vector[Subset]* front
        self.list_subsets(self.capacities[self.closed - 1], not self.counted)
        self.fronts.resize(self.sample.size() + 1 if self.counted else 1)
        for count in range(<int>self.fronts.size()):
            front = &self.fronts[count]
            front.clear()
            for subset in self.subsets:
                if subset.count <= count or not self.counted:
                    if front.empty() or subset.value > front.back().value:
                        front.push_back(subset)
            self.steps += self.subsets.size()
        front, self.shift = &self.fronts.back(), 0
        while front.back().weight >> self.shift >= min(BUCKETS, 4 * <int>front.size()):
            self.shift += 1
        self.buckets.clear()
        for bucket in range((front.back().weight >> self.shift) + 1):
            while place + 1 < front.size() and (
                front[0][place + 1].weight <= <int64_t>bucket << self.shift
            ):
                place += 1
            self.buckets.push_back(place)
        return 0

    cdef inline Subset* best_within(self, int64_t space, int64_t count) noexcept:
        cdef vector[Subset]* front = &self.fronts.back()
        cdef size_t middle, high, low = 0
        if count + 1 < <int64_t>self.fronts.size():
            front = &self.fronts[count]
            high = front.size()
            while high - low > 1:
                middle = (low + high) // 2
                if front[0][middle].weight <= space:
                    low = middle
                else:
                    high = middle
            return &front[0][low]
        low = self.buckets[min(space >> self.shift, <int64_t>self.buckets.size() - 1)]
        while low + 1 < front.size() and front[0][low + 1].weight <= space:
            low += 1
        return &front[0][low]

    cdef void try_leaving(
        self, int knapsack, int first, int leaving, int more, int64_t space, int64_t count,
        double lost
    ) noexcept:
        """Weigh the move in which `leaving` leaves, and those in which up to `more` follow."""
        cdef Subset* entering = self.best_within(space, count)
        cdef int place, item
        self.steps += 4
        if entering.value - lost > self.move.gain:
            self.move = Move(entering.value - lost, knapsack, leaving, entering.members)
        if more == 0:
            return
        for place in range(first, min(<int>self.contents[knapsack].size(), MOST_LEAVING)):
            item = self.contents[knapsack][place]
            if self.frozen_until[item] < self.moves:
                self.try_leaving(
                    knapsack, place + 1, leaving | 1 << place, more - 1,
                    space + self.weights[item], count + 1, lost + self.values[item]
                )

    cdef bint find_move(self) except -1:
        cdef int knapsack, place, other, size
        cdef vector[int]* items
        self.draw(SAMPLE, True)
        self.build_fronts()
        self.move = Move(1e-6 * self.unit, -1, 0, 0)
        for knapsack in range(self.closed):
            items = &self.contents[knapsack]
            size = items.size()
            for place in range(MOST_LEAVING if size > MOST_LEAVING else 0):
                other = place + random_below(&self.random, size - place)
                items[0][place], items[0][other] = items[0][other], items[0][place]
            self.try_leaving(
                knapsack, 0, 0, 3, self.capacities[knapsack] - self.loads[knapsack],
                self.cardinalities[knapsack] - size, 0
            )
        return self.move.knapsack >= 0

    cdef int make_move(self) except -1:
        cdef int place, item, knapsack = self.move.knapsack
        cdef vector[int]* items = &self.contents[knapsack]
        cdef int64_t until = self.moves + 2 + random_below(&self.random, 3)
        for place in range(min(<int>items.size(), MOST_LEAVING) - 1, -1, -1):
            if self.move.leaving >> place & 1:
                item = take(items[0], place)
                self.stock.push_back(item)
                self.loads[knapsack] -= self.weights[item]
        for place in range(<int>self.sample.size()):
            if self.move.entering >> place & 1:
                item = take(self.stock, position(self.stock, self.sample[place]))
                items.push_back(item)
                self.loads[knapsack] += self.weights[item]
                self.frozen_until[item] = until
        return 0

    cdef void penalise(self) noexcept:
        cdef int item
        for item in range(<int>self.values.size()):
            self.values[item] = max(self.base[item], self.values[item] - DECAY * self.unit)
        for item in self.stock:
            self.values[item] += PENALTY * self.unit * random_fraction(&self.random)
        self.steps += self.values.size() // 2 + 16


cdef inline int take(vector[int]& items, int place) noexcept:
    cdef int item = items[place]
    items[place] = items.back()
    items.pop_back()
    return item


cdef inline int position(vector[int]& items, int item) noexcept:
    cdef int place = 0
    while items[place] != item:
        place += 1
    return place
