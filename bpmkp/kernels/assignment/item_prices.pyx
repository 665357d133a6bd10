# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The Lagrangian bound in which each item has a price, and each knapsack buys its best load.

    L(u) = the value of what is put + Σ_free u_j + Σ_k best load of k at the gains p_kj − u_j

bounds a node for any u with u_j ≥ 0 where item j may stay out. The prices move by the volume
algorithm: from the best so far, against a running average of the subgradients.
"""

import numpy as np

cimport cython
from libc.math cimport fabs, ldexp

from bpmkp.kernels.common.meter cimport spend
from bpmkp.kernels.assignment.places cimport FREE

cdef double LEAST_WEIGHT = 0.03  # of a subgradient in the average; the first ones weigh equally
cdef double FASTER = 1.2  # after a step that gains, and whose subgradient agrees with the average
cdef double SLOWER = 0.66  # after `patience` steps in a row that gain nothing
cdef double FASTEST = 2
cdef int64_t LOAD_STEPS = 20_000  # for one load; where more are needed, they tighten little
cdef int64_t FEW_STEPS = 50  # for one load, once the losses of a node have taken their steps


@cython.final
cdef class ItemPrices:
    """`prices` give `bound`, which includes a margin for all rounding.

    `shares` is the running average of the loads, and so estimates the fractional optimum. If the
    loads of the last evaluation make a solution, `is_solution` is set and `wishes` has the homes.
    """

    def __init__(self, Places places, mixes, prices, int64_t loss_steps, check):
        cdef Py_ssize_t size = places.num_items
        self.places, self.loads, self.check = places, BestLoad(places, mixes), check
        self.prices = self.trial = self.direction = self.drops = prices.tolist()
        self.loads.most_steps, self.loss_steps = LOAD_STEPS, loss_steps
        self.takers.resize(size)
        self.wishes.resize(size)
        self.inside.resize(size)
        self.chosen.resize(places.num_knapsacks)
        self.losses, self.shares = np.zeros((2, places.num_knapsacks + 1, size))
        profits = np.abs(places.profits).max(axis=0, initial=0)
        self.turnover = profits.sum(dtype=float) + np.sum(places.costs, dtype=float)

    cdef int restart(self, double pace, int patience) except -1:
        """Begin at a new node, from the prices at hand."""
        cdef Py_ssize_t item
        self.free.clear()
        for item in range(self.places.num_items):
            if self.places.homes[item] == FREE:
                self.free.push_back(item)
                if self.places.is_open(self.places.num_knapsacks, item):
                    self.prices[item] = max(self.prices[item], 0.0)
        self.pace, self.patience, self.failures, self.averaged = pace, patience, 0, 1
        self.bound = self._evaluate(self.prices.data())
        for item in self.free:
            self.direction[item] = self._slope(item, self.prices[item])
        self._average(1)
        return 0

    cdef int improve(self, double reach) except -1:
        """Take one step, of a length that might lower the bound by `reach`."""
        cdef Py_ssize_t item, out = self.places.num_knapsacks
        cdef double norm = 1e-3, agreement = 0, slope
        for item in self.free:
            norm += self.direction[item] * self.direction[item]
        cdef double length = self.pace * reach / norm
        for item in self.free:
            self.trial[item] = self.prices[item] - length * self.direction[item]
            if self.trial[item] < 0 and self.places.is_open(out, item):
                self.trial[item] = 0
        cdef double bound = self._evaluate(self.trial.data())
        self.averaged += 1
        cdef double weight = max(LEAST_WEIGHT, 1.0 / self.averaged)
        for item in self.free:
            slope = self._slope(item, self.trial[item])
            agreement += slope * self.direction[item]
            self.direction[item] += weight * (slope - self.direction[item])
        self._average(weight)
        if bound < self.bound:
            for item in self.free:
                self.prices[item] = self.trial[item]
            self.bound, self.failures = bound, 0
            if agreement > 0:
                self.pace = min(FASTEST, self.pace * FASTER)
        else:
            self.failures += 1
            if self.failures % self.patience == 0:
                self.pace *= SLOWER
        return 0

    cdef int find_losses(self, double aim) except -1:
        """For each open place of each item, the least that putting it there takes off the bound."""
        cdef Py_ssize_t knapsack, place, item, out = self.places.num_knapsacks
        for item in self.free:
            self.drops[item], self.losses[out, item] = 0, self.prices[item]
        cdef int64_t last = self.meter.steps + self.loss_steps
        for knapsack in range(out):
            self._find_losses_in(knapsack, self.bound - aim, last)
        self.loads.most_steps = LOAD_STEPS
        for knapsack in range(out + 1):
            for place in range(self.places.lengths[knapsack]):
                item = self.places.listed[knapsack, place]
                self.losses[knapsack, item] += self.drops[item]
        return 0

    cdef int _find_losses_in(self, Py_ssize_t knapsack, double gap, int64_t last) except -1:
        """What the knapsack loses by taking each item, less what it loses by doing without."""
        cdef Py_ssize_t place, item
        cdef double cost = self._cost(knapsack), gain, drop
        self.loads.most_steps = LOAD_STEPS  # as for the bound, which must hold this very value
        cdef double value = self._opened(knapsack, self.loads.solve(knapsack, self.prices.data()))
        # A loss beyond the gap need not be known exactly.
        cdef double floor = value + cost - 1.001 * gap - 1e-3
        self.inside.assign(self.places.num_items, False)
        for item in self.loads.load:
            self.inside[item] = value > 0
        for place in range(self.places.lengths[knapsack]):
            item = self.places.listed[knapsack, place]
            if self.meter.steps > last:
                self.loads.most_steps = FEW_STEPS
            if self.inside[item]:
                gain = self.loads.without_item(item, floor)
                drop = max(0.0, value - self._opened(knapsack, gain))
                self.drops[item] += drop
                self.losses[knapsack, item] = -drop
            else:
                gain = self.places.profits[knapsack, item] - self.prices[item]
                gain = self.loads.with_item(item, gain, floor)
                self.losses[knapsack, item] = max(0.0, value + cost - gain)
            spend(&self.meter, 1 + self.loads.steps, self.check)
            self.loads.steps = 0
        return 0

    cdef double _evaluate(self, const double* prices) except? -1:
        cdef Py_ssize_t knapsack, item, out = self.places.num_knapsacks
        cdef double total = self.places.value, magnitude = self.turnover, value = 0
        for item in self.free:
            total, magnitude = total + prices[item], magnitude + fabs(prices[item])
            self.takers[item], self.wishes[item] = 0, out
        for knapsack in range(out):
            if knapsack == 0 or not self.places.are_twins(knapsack - 1, knapsack):
                value = self._opened(knapsack, self.loads.solve(knapsack, prices))
            total += value
            self.chosen[knapsack].clear()
            if value > 0:
                self.chosen[knapsack] = self.loads.load
            for item in self.chosen[knapsack]:
                self.takers[item] += 1
                self.wishes[item] = knapsack
            spend(&self.meter, self.loads.steps, self.check)
            self.loads.steps = 0
        self.is_solution = True
        for item in self.free:
            if self.takers[item] > 1 or not self.places.is_open(self.wishes[item], item):
                self.is_solution = False
        spend(&self.meter, 8 + self.free.size(), self.check)
        # A knapsack's value is a few sums of at most n terms, none larger than the magnitude.
        return total + ldexp(magnitude * (out + 1) * (self.places.num_items + out + 8), -50)

    cdef double _slope(self, Py_ssize_t item, double price) noexcept:
        if self.takers[item] == 0 and price == 0:
            return not self.places.is_open(self.places.num_knapsacks, item)
        return 1 - self.takers[item]

    cdef void _average(self, double weight) noexcept:
        cdef Py_ssize_t knapsack, place, item, out = self.places.num_knapsacks
        for knapsack in range(out + 1):
            for place in range(self.places.lengths[knapsack]):
                self.shares[knapsack, self.places.listed[knapsack, place]] *= 1 - weight
        for knapsack in range(out):
            for item in self.chosen[knapsack]:
                self.shares[knapsack, item] += weight
        for item in self.free:
            if self.takers[item] == 0:
                self.shares[out, item] += weight

    cdef double _opened(self, Py_ssize_t knapsack, double gain) noexcept:
        """What a knapsack adds to the bound if its best load has this gain."""
        return max(0.0, gain - self._cost(knapsack))

    cdef double _cost(self, Py_ssize_t knapsack) noexcept:
        """What is still to pay for a knapsack."""
        return 0 if self.places.held[knapsack] else self.places.costs[knapsack]
