# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""A depth-first search over where each item goes, under the Lagrangian bound of item prices.

A node improves the prices, bans every place whose loss exceeds the gap, and branches: an item
goes into a knapsack, or it does not. In the second case no free copy of the item goes into any
empty knapsack of that type either, since swapping them would give a solution of the first case.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.assignment.item_prices cimport ItemPrices
from bpmkp.kernels.assignment.places cimport FREE, Places

cdef double PACE = 0.15  # of the first step on the prices
cdef double LAST_PACE = 1e-4  # at the root, whose prices every pass starts from
cdef int ROOT_STEPS = 2000
cdef int ROOT_PATIENCE = 8
cdef int NODE_PATIENCE = 3
cdef int NODE_STEPS = 20  # more prune more nodes, but take as much longer
cdef double OVERSHOOT = 1.5  # of a node's gap: a step aims beyond it, and so crosses it sooner
cdef double LEAST_REACH = 0.3  # of the root's gap
cdef double MANY_BANS = 0.2  # of the open places; after more, the prices are improved again
cdef double LEAST_REGRET = 0.05  # of the gap

cdef struct Decision:
    size_t mark
    Py_ssize_t knapsack
    Py_ssize_t item


cdef class AssignmentTree:
    """The stack of decisions whose second case is still to come, with the prices of each."""

    cdef Places places
    cdef ItemPrices prices
    cdef vector[Decision] decisions
    cdef vector[vector[double]] saved_prices
    cdef vector[double] root_prices
    cdef double least_reach
    cdef int64_t step
    cdef readonly int64_t aim, nodes
    cdef readonly bint exhausted
    cdef readonly object solution

    def __init__(self, Places places, ItemPrices prices, int64_t step):
        self.places, self.prices, self.step = places, prices, step
        self.root_prices = prices.prices

    @property
    def steps(self):
        return self.prices.meter.steps

    @property
    def typical_value(self):
        return self.step + self.prices.turnover / max(1, self.places.num_items)

    def improve_root(self, int64_t aim, int64_t steps):
        cdef int64_t last = self.steps + steps
        cdef double typical = self.typical_value
        if self.prices.averaged == 0:
            self.prices.restart(PACE, ROOT_PATIENCE)
        while self.prices.meter.steps < last and self.prices.bound >= aim:
            if self.prices.pace < LAST_PACE or self.prices.averaged > ROOT_STEPS:
                break
            self.prices.improve(min(self.prices.bound - aim + self.step, typical))
        self.root_prices = self.prices.prices
        return self.prices.bound, self.prices.meter.steps < last

    def begin(self, int64_t aim):
        self.places.undo(0)
        self.decisions.clear()
        self.saved_prices.clear()
        self.prices.prices = self.root_prices
        self.aim, self.exhausted, self.least_reach = aim, False, 0

    def advance(self, int64_t aim, int64_t steps):
        cdef int64_t last = self.steps + steps
        self.aim, self.solution = max(self.aim, aim), None
        while not self.exhausted and self.prices.meter.steps < last and self.solution is None:
            self.nodes += 1
            if self._survives():
                self._descend()
            else:
                self._backtrack()

    cdef bint _survives(self) except -1:
        """Tighten the node for as long as that pays. False if it holds nothing worth the aim."""
        cdef size_t mark, were_open
        while self.places.propagate():
            self.prices.restart(PACE, NODE_PATIENCE)
            self._keep_solution()
            if self.prices.free.empty():
                return False
            if self.least_reach == 0:
                self.least_reach = LEAST_REACH * max(self.prices.bound - self.aim, self.step)
            for _ in range(NODE_STEPS):
                if self.prices.bound < self.aim:
                    return False
                self.prices.improve(OVERSHOOT * (self.prices.bound - self.aim) + self.least_reach)
                self._keep_solution()
            if self.prices.bound < self.aim:
                return False
            self.prices.find_losses(self.aim)
            mark = self.places.trail.size()
            were_open = self._ban_losers()
            if self.places.trail.size() - mark <= MANY_BANS * were_open:
                if not self.places.propagate():
                    return False
                if self._branching_item() != FREE:
                    return True
        return False

    cdef size_t _ban_losers(self) noexcept:
        """Ban the places that lose too much, and return how many were open before.

        The bound solves only the first of equal empty knapsacks, so the others take over its bans.
        Their own losses may be weaker, for want of steps.
        """
        cdef bint is_twin
        cdef Py_ssize_t knapsack, place, item, were_open = 0
        for knapsack in range(self.places.num_knapsacks + 1):
            were_open += self.places.lengths[knapsack]
            is_twin = knapsack > 0 and self.places.are_twins(knapsack - 1, knapsack)
            for place in range(self.places.lengths[knapsack] - 1, -1, -1):
                item = self.places.listed[knapsack, place]
                if self.prices.bound - self.prices.losses[knapsack, item] < self.aim or (
                    is_twin and not self.places.is_open(knapsack - 1, item)
                ):
                    self.places.ban(knapsack, item)
        return were_open

    cdef int _keep_solution(self) except -1:
        """If the knapsacks' loads agree, and are worth the aim, keep them and aim higher."""
        cdef Py_ssize_t item
        cdef size_t mark = self.places.trail.size()
        if not self.prices.is_solution:
            return 0
        for item in self.prices.free:
            self.places.put(self.prices.wishes[item], item)
        if self.places.value >= self.aim:
            self.solution = np.array(self.places.homes, dtype=np.int64)
            self.aim = self.places.value + self.step
        self.places.undo(mark)
        return 0

    cdef Py_ssize_t _branching_item(self) noexcept:
        cdef Py_ssize_t item, best = FREE
        cdef double score, top = -1
        for item in self.prices.free:
            if self.places.homes[item] == FREE:
                score = self._score(item)
                if score > top:
                    best, top = item, score
        return best

    cdef double _score(self, Py_ssize_t item) noexcept:
        """High for a large item that the loads disagree on, and whose second place loses much."""
        cdef Py_ssize_t knapsack
        cdef double share, top = 0, total = 1e-9, size = 0, least = INFINITY, second = INFINITY
        for knapsack in range(self.places.num_knapsacks + 1):
            if not self.places.is_open(knapsack, item):
                continue
            share = self.prices.shares[knapsack, item]
            top, total = max(top, share), total + share
            second = min(second, max(least, self.prices.losses[knapsack, item]))
            least = min(least, self.prices.losses[knapsack, item])
            if knapsack < self.places.num_knapsacks:
                size += share * self.prices.loads.sizes[knapsack, item]
        second = max(second, 0.0) + LEAST_REGRET * (self.prices.bound - self.aim)
        return max(0.0, (1 - top / total) * second * size / total)

    cdef void _descend(self) noexcept:
        cdef Py_ssize_t item = self._branching_item(), knapsack, best = FREE
        for knapsack in range(self.places.num_knapsacks + 1):
            if self.places.is_open(knapsack, item) and (
                best == FREE or self.prices.shares[knapsack, item] > self.prices.shares[best, item]
            ):
                best = knapsack
        self.decisions.push_back(Decision(self.places.trail.size(), best, item))
        self.saved_prices.push_back(self.prices.prices)
        self.places.put(best, item)

    cdef void _backtrack(self) noexcept:
        if self.decisions.empty():
            self.exhausted = True
            return
        cdef Decision last = self.decisions.back()
        cdef Py_ssize_t knapsack, item
        self.prices.prices.swap(self.saved_prices.back())
        self.decisions.pop_back()
        self.saved_prices.pop_back()
        self.places.undo(last.mark)
        for knapsack in range(self.places.num_knapsacks + 1):
            if knapsack == last.knapsack or self.places.are_twins(knapsack, last.knapsack):
                for item in range(self.places.num_items):
                    if self.places.item_types[item] == self.places.item_types[last.item]:
                        self.places.ban(knapsack, item)
