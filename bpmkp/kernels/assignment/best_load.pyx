# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The best way to fill the rest of one knapsack, and what it loses with or without an item.

The search is depth-first, under Dantzig's bound for a fixed mix of the resources, on the items
that this bound leaves in doubt. What fits is decided in exact integers. Every value returned is
an upper bound up to rounding, and it is the optimum unless the steps ran out.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport sort

cdef double SPARE = 1 + 1e-8  # covers the rounding in sums of a few thousand sizes


cdef inline bint precedes(const Candidate& a, const Candidate& b) noexcept nogil:
    return a.ratio > b.ratio or (a.ratio == b.ratio and a.item < b.item)


@cython.final
cdef class BestLoad:
    """`solve` picks the knapsack and the prices, and the other two questions refer to those.

    A search that passes `most_steps` settles for Dantzig's bound.
    """

    def __init__(self, Places places, mixes):
        self.places, self.mixes = places, mixes
        self.sizes = np.einsum("kjr,kr->kj", places.uses, mixes, order="C")
        self.rooms.resize(places.num_resources)

    cdef double solve(self, Py_ssize_t knapsack, const double* prices) noexcept:
        """The most that open items can gain there at these prices. `load` is the best found."""
        cdef Py_ssize_t place, item, resource
        cdef double gain, size
        self.knapsack, self.room = knapsack, 0
        for resource in range(self.places.num_resources):
            self.room += self.places.rooms[knapsack, resource] * self.mixes[knapsack, resource]
        self.room *= SPARE
        self.candidates.clear()
        for place in range(self.places.lengths[knapsack]):
            item = self.places.listed[knapsack, place]
            gain = self.places.profits[knapsack, item] - prices[item]
            if gain > 0:
                size = self.sizes[knapsack, item]
                self.candidates.push_back(
                    Candidate(gain / size if size > 0 else INFINITY, gain, size, item)
                )
        sort(self.candidates.begin(), self.candidates.end(), precedes)
        self.steps += 8 + self.places.lengths[knapsack] // 4 + 4 * self.candidates.size()
        self.ceiling = self._dantzig(self.room, -1, &self.price)
        self._empty()
        self.best = 0
        for place in range(<Py_ssize_t>self.candidates.size()):
            if self._fits(self.candidates[place].item):
                self._take(self.candidates[place].item)
                self.best += self.candidates[place].gain
        self.load = self.path
        if self.load.size() == self.candidates.size():
            return self.best
        self._empty()
        return self._search(0, self.room, -1)

    cdef double with_item(self, Py_ssize_t item, double gain, double floor) noexcept:
        """The same for the loads that hold this open item, or the floor if that is more."""
        cdef double size = self.sizes[self.knapsack, item]
        if self.ceiling + gain - self.price * size <= floor:
            return floor
        self._empty()
        self._take(item)
        self.best = floor
        return self._search(gain, self.room - size, item)

    cdef double without_item(self, Py_ssize_t item, double floor) noexcept:
        self._empty()
        self.best = floor
        return self._search(0, self.room, item)

    cdef void _empty(self) noexcept:
        cdef Py_ssize_t resource
        self.path.clear()
        for resource in range(self.places.num_resources):
            self.rooms[resource] = self.places.rooms[self.knapsack, resource]

    cdef double _dantzig(self, double room, Py_ssize_t skipped, double* price) noexcept:
        """The bound, with the ratio of the first candidate that does not fit as the `price`."""
        cdef double total = 0
        cdef size_t place
        price[0], room = 0, max(room, 0.0)
        for place in range(self.candidates.size()):
            if self.candidates[place].item == skipped:
                continue
            if self.candidates[place].size > room:
                price[0] = self.candidates[place].ratio
                break
            total += self.candidates[place].gain
            room -= self.candidates[place].size
        return total + price[0] * room

    cdef double _search(self, double gain, double room, Py_ssize_t skipped) noexcept:
        """Look for a load worth more than `best` that extends the path."""
        cdef double price, lead
        cdef double ceiling = gain + self._dantzig(room, skipped, &price)
        cdef double gap = ceiling - self.best
        cdef Candidate each
        self.steps += 4 + self.candidates.size()
        if gap <= 0:
            return self.best
        self.core.clear()
        self.core_gains.assign(1, 0)
        self.core_sizes.assign(1, 0)
        for each in self.candidates:
            lead = each.gain - price * each.size
            if each.item == skipped or lead < -gap:
                continue
            if lead <= gap:
                self.core.push_back(each)
                self.core_gains.push_back(self.core_gains.back() + each.gain)
                self.core_sizes.push_back(self.core_sizes.back() + each.size)
            elif self._fits(each.item):
                self._take(each.item)
                gain, room = gain + each.gain, room - each.size
            else:
                return self.best
        self.last_step = self.steps + self.most_steps
        self._branch(0, 0, gain, room)
        return self.best if self.steps < self.last_step else ceiling

    cdef void _branch(self, size_t first, size_t end, double gain, double room) noexcept:
        """Try each item of the core from the `first` on as the next. `end` guesses the break."""
        cdef size_t place, size = self.core.size()
        cdef double reach, bound
        if gain > self.best:
            self.best, self.load = gain, self.path
        for place in range(first, size):
            self.steps += 1
            if not self._fits(self.core[place].item):
                continue
            reach, end = self.core_sizes[place] + room, max(end, place)
            while end < size and self.core_sizes[end + 1] <= reach:
                end += 1
            bound = gain + self.core_gains[end] - self.core_gains[place]
            if end < size:
                bound += (reach - self.core_sizes[end]) * self.core[end].ratio
            if bound <= self.best or self.steps >= self.last_step:
                return
            self._take(self.core[place].item)
            self._branch(place + 1, end, gain + self.core[place].gain, room - self.core[place].size)
            self._give_back()

    cdef bint _fits(self, Py_ssize_t item) noexcept:
        cdef Py_ssize_t resource, other
        for resource in range(self.places.num_resources):
            if self.places.uses[self.knapsack, item, resource] > self.rooms[resource]:
                return False
        if self.places.has_clashes:
            for other in self.path:
                if self.places.clashes[item, other]:
                    return False
        return True

    cdef void _take(self, Py_ssize_t item) noexcept:
        cdef Py_ssize_t resource
        self.path.push_back(item)
        for resource in range(self.places.num_resources):
            self.rooms[resource] -= self.places.uses[self.knapsack, item, resource]

    cdef void _give_back(self) noexcept:
        cdef Py_ssize_t resource
        for resource in range(self.places.num_resources):
            self.rooms[resource] += self.places.uses[self.knapsack, self.path.back(), resource]
        self.path.pop_back()
