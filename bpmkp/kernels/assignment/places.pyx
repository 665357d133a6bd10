# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Where each item may still go in a node of a search, in exact integers, with a way back."""

import numpy as np

cimport cython


@cython.final
cdef class Places:
    """To stay out is to go into one more knapsack, the last, which has no limits.

    The first `lengths[k]` items of `listed[k]` are those still open to knapsack k. A ban swaps an
    item just past them, so that undoing it only restores the length.
    """

    def __init__(self, data):
        self.num_knapsacks, self.num_items, self.num_resources = data.uses.shape
        self.profits, self.uses, self.costs = data.profits, data.uses, data.costs
        self.item_types, self.knapsack_types = data.items, data.types
        self.clashes, self.has_clashes = data.clashes, data.clashes is not None
        self.rooms = data.capacities.copy()
        possible = np.vstack([data.possible, ~data.required])
        listed = np.argsort(~possible, axis=1, kind="stable")
        self.listed, self.positions = listed, np.argsort(listed, axis=1)
        self.lengths, self.options = possible.sum(axis=1).tolist(), possible.sum(axis=0).tolist()
        self.homes.assign(self.num_items, FREE)
        self.held.assign(self.num_knapsacks, 0)

    cdef bint is_open(self, Py_ssize_t knapsack, Py_ssize_t item) noexcept:
        return self.positions[knapsack, item] < self.lengths[knapsack]

    cdef bint are_twins(self, Py_ssize_t first, Py_ssize_t second) noexcept:
        """Whether these knapsacks are of one type, and both empty."""
        return (
            max(first, second) < self.num_knapsacks
            and self.knapsack_types[first] == self.knapsack_types[second]
            and self.held[first] == 0
            and self.held[second] == 0
        )

    cdef void ban(self, Py_ssize_t knapsack, Py_ssize_t item) noexcept:
        if not self.is_open(knapsack, item):
            return
        self.lengths[knapsack] -= 1
        cdef Py_ssize_t place = self.positions[knapsack, item], end = self.lengths[knapsack]
        cdef Py_ssize_t other = self.listed[knapsack, end]
        self.listed[knapsack, place], self.positions[knapsack, other] = other, place
        self.listed[knapsack, end], self.positions[knapsack, item] = item, end
        self.options[item] -= 1
        self.trail.push_back(pair[Py_ssize_t, Py_ssize_t](knapsack, item))

    cdef void put(self, Py_ssize_t knapsack, Py_ssize_t item) noexcept:
        """Put an item where it is open, and ban from there whatever then no longer fits."""
        cdef Py_ssize_t other, place
        for other in range(self.num_knapsacks + 1):
            self.ban(other, item)
        self.homes[item] = knapsack
        self.trail.push_back(pair[Py_ssize_t, Py_ssize_t](FREE, item))
        if knapsack == self.num_knapsacks:
            return
        self._book(knapsack, item, 1)
        for place in range(self.lengths[knapsack] - 1, -1, -1):
            other = self.listed[knapsack, place]
            if not self._still_fits(knapsack, other, item):
                self.ban(knapsack, other)

    cdef bint propagate(self) noexcept:
        """Put each item that has one place left. False if one has none."""
        cdef Py_ssize_t item, knapsack
        cdef bint changed = True
        while changed:
            changed = False
            for item in range(self.num_items):
                if self.homes[item] != FREE or self.options[item] > 1:
                    continue
                if self.options[item] == 0:
                    return False
                knapsack, changed = 0, True
                while not self.is_open(knapsack, item):
                    knapsack += 1
                self.put(knapsack, item)
        return True

    cdef void undo(self, size_t mark) noexcept:
        """Go back to when the trail had this length."""
        cdef Py_ssize_t knapsack, item
        while self.trail.size() > mark:
            knapsack, item = self.trail.back().first, self.trail.back().second
            self.trail.pop_back()
            if knapsack != FREE:
                self.lengths[knapsack] += 1
                self.options[item] += 1
                continue
            if self.homes[item] < self.num_knapsacks:
                self._book(self.homes[item], item, -1)
            self.homes[item] = FREE

    cdef void _book(self, Py_ssize_t knapsack, Py_ssize_t item, int sign) noexcept:
        cdef Py_ssize_t resource
        for resource in range(self.num_resources):
            self.rooms[knapsack, resource] -= sign * self.uses[knapsack, item, resource]
        self.value += sign * self.profits[knapsack, item]
        if self.held[knapsack] == 0 or self.held[knapsack] + sign == 0:
            self.value -= sign * self.costs[knapsack]
        self.held[knapsack] += sign

    cdef bint _still_fits(self, Py_ssize_t knapsack, Py_ssize_t item, Py_ssize_t last) noexcept:
        cdef Py_ssize_t resource
        for resource in range(self.num_resources):
            if self.uses[knapsack, item, resource] > self.rooms[knapsack, resource]:
                return False
        return not (self.has_clashes and self.clashes[last, item])
