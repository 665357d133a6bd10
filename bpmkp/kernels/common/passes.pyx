# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Single passes over a listed problem: the greedy, its totals, and the sums of an assignment.

In greedy filling, each knapsack in turn takes every item that still fits, in a fixed order.
A tree of least weights over that order finds the next item that fits in O(log n).
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.algorithm cimport upper_bound
from libcpp.numeric cimport gcd
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.knapsack.ratios cimport Item, sort_by_ratio


@cython.final
@cython.auto_pickle(False)
cdef class _LeastWeights:
    """Node k has the children 2k and 2k + 1. There is a spare leaf after the last item."""

    cdef vector[int64_t] least
    cdef size_t leaves

    def __cinit__(self, const int64_t[:] weights):
        cdef size_t node
        self.leaves = 1
        while self.leaves <= <size_t>weights.shape[0]:
            self.leaves *= 2
        self.least.assign(2 * self.leaves, INT64_MAX)
        for node in range(<size_t>weights.shape[0]):
            self.least[self.leaves + node] = weights[node]
        for node in range(self.leaves - 1, 0, -1):
            self.least[node] = min(self.least[2 * node], self.least[2 * node + 1])

    cdef int64_t next_within(self, size_t start, int64_t room) noexcept:
        """The first item from `start` on that fits the room, or −1."""
        cdef size_t node = self.leaves + start
        while self.least[node] > room:
            while node & 1:
                node >>= 1
            if node == 0:
                return -1
            node += 1
        while node < self.leaves:
            node = 2 * node + (self.least[2 * node] > room)
        return node - self.leaves

    cdef void remove(self, size_t item) noexcept:
        cdef size_t node = self.leaves + item
        self.least[node] = INT64_MAX
        while node > 1:
            node >>= 1
            self.least[node] = min(self.least[2 * node], self.least[2 * node + 1])


def fill_in_order(
    const int64_t[:] profits, const int64_t[:] weights, int64_t required,
    const int64_t[:] rooms, const int64_t[:] slots, const int64_t[:] costs, check,
):
    cdef _LeastWeights tree = _LeastWeights(weights)
    cdef vector[int64_t] taken
    cdef int64_t knapsack, room, gain, item
    cdef Meter meter = Meter(0, 0)
    result = np.full(weights.shape[0], -1, dtype=np.int64)
    cdef int64_t[::1] homes = result
    for knapsack in range(rooms.shape[0]):
        room, gain = rooms[knapsack], -costs[knapsack]
        taken.clear()
        item = tree.next_within(0, room)
        while item >= 0 and <int64_t>taken.size() < slots[knapsack]:
            taken.push_back(item)
            room -= weights[item]
            gain += profits[item]
            item = tree.next_within(item + 1, room)
        if not taken.empty() and (gain > 0 or taken[0] < required):
            for item in taken:
                homes[item] = knapsack
                tree.remove(item)
        spend(&meter, 8 * (taken.size() + 1), check)
    return result


def ratio_order(const int64_t[:] profits, const int64_t[:] weights, check):
    cdef vector[Item] items
    cdef Py_ssize_t j
    items.reserve(weights.shape[0])
    for j in range(weights.shape[0]):
        if profits[j] > 0:
            items.push_back(Item(profits[j], weights[j], j, j))
    sort_by_ratio(items.data(), items.data() + items.size(), check)
    result = np.empty(items.size(), dtype=np.int64)
    cdef int64_t[::1] order = result
    for j in range(order.shape[0]):
        order[j] = items[j].index
    return result


cdef struct Span:
    int64_t least
    int64_t most
    int64_t total
    int64_t divisor


cdef Span _span(const int64_t[:] numbers) noexcept:
    cdef Span span = Span(INT64_MAX, -1, 0, 0)
    cdef Py_ssize_t j
    for j in range(numbers.shape[0]):
        span.least, span.most = min(span.least, numbers[j]), max(span.most, numbers[j])
        span.total += numbers[j]
        if span.divisor != 1:
            span.divisor = gcd(span.divisor, <int64_t>numbers[j])
    return span


def survey(problem):
    cdef const int64_t[:] profits = problem.profits, weights = problem.weights
    cdef const unsigned char[:] required = problem.required
    cdef Span profit = _span(profits), weight = _span(weights)
    cdef Span capacity = _span(problem.capacities), cost = _span(problem.costs)
    cdef int64_t gains = 0, portable = 0, num_required = 0, required_weight = 0
    cdef Py_ssize_t j
    if not profits.shape[0] == weights.shape[0] == required.shape[0]:
        raise ValueError("each item needs a profit, a weight and a flag")
    for j in range(weights.shape[0]):
        gains += max(profits[j], 0)
        portable += weights[j] * (profits[j] > 0 and weights[j] <= capacity.least)
        num_required += required[j]
        required_weight += weights[j] * required[j]
    return (
        profit.least, gains, profit.total - gains, gcd(profit.divisor, cost.divisor),
        weight.least, weight.most, weight.total, weight.divisor, portable,
        num_required, required_weight,
        capacity.least, capacity.most, capacity.total, cost.total,
        _span(problem.cardinalities).least,
    )


cdef int _check_homes(const int64_t[:] homes, Py_ssize_t items, Py_ssize_t knapsacks) except -1:
    cdef Py_ssize_t j
    if homes.shape[0] != items:
        raise ValueError(f"an assignment of {items} items has {homes.shape[0]} entries")
    for j in range(items):
        if not -1 <= homes[j] < knapsacks:
            raise ValueError(f"an assignment names the knapsack {homes[j]}, which is not there")
    return 0


def value_of(const int64_t[:] homes, const int64_t[:] profits, const int64_t[:] costs):
    cdef vector[char] used = vector[char](costs.shape[0] + 1)
    cdef int64_t value = 0
    cdef Py_ssize_t j
    _check_homes(homes, profits.shape[0], costs.shape[0])
    for j in range(homes.shape[0]):
        used[homes[j] + 1] = True
        value += profits[j] * (homes[j] >= 0)
    for j in range(costs.shape[0]):
        value -= costs[j] * used[j + 1]
    return value


def is_within(
    const int64_t[:] homes, const int64_t[:] weights, const int64_t[:] capacities,
    const int64_t[:] cardinalities,
):
    cdef vector[int64_t] loads = vector[int64_t](capacities.shape[0] + 1), counts = loads
    cdef Py_ssize_t j
    _check_homes(homes, weights.shape[0], capacities.shape[0])
    for j in range(homes.shape[0]):
        loads[homes[j] + 1] += weights[j]
        counts[homes[j] + 1] += 1
    for j in range(capacities.shape[0]):
        if loads[j + 1] > capacities[j] or counts[j + 1] > cardinalities[j]:
            return False
    return True


def renumber(
    const int64_t[:] homes, const int64_t[:] items, const int64_t[:] knapsacks, int64_t[:] whole
):
    cdef Py_ssize_t j
    _check_homes(homes, items.shape[0], knapsacks.shape[0])
    for j in range(homes.shape[0]):
        whole[items[j]] = knapsacks[homes[j]] if homes[j] >= 0 else -1


def by_knapsack(const int64_t[:] homes, const int64_t[:] labels, Py_ssize_t knapsacks):
    cdef vector[int64_t] starts = vector[int64_t](knapsacks + 1)
    cdef Py_ssize_t j
    _check_homes(homes, labels.shape[0], knapsacks)
    for j in range(homes.shape[0]):
        starts[homes[j] + 1] += homes[j] >= 0
    used = [j for j in range(knapsacks) if starts[j + 1]]
    for j in range(knapsacks):
        starts[j + 1] += starts[j]
    result = np.empty(starts[knapsacks], dtype=np.int64)
    cdef int64_t[::1] listed = result
    bounds = [starts[j] for j in range(knapsacks + 1) if j == 0 or starts[j] > starts[j - 1]]
    for j in range(homes.shape[0]):
        if homes[j] >= 0:
            listed[starts[homes[j]]] = labels[j]
            starts[homes[j]] += 1
    return used, bounds, result


def count_places(
    const int64_t[:] weights, const int64_t[:] capacities, const int64_t[:] cardinalities
):
    cdef vector[int64_t] loads
    cdef int64_t load = 0, places = 0, fitting
    cdef Py_ssize_t j
    loads.reserve(weights.shape[0])
    for j in range(weights.shape[0]):
        load += weights[j]
        loads.push_back(load)
    for j in range(capacities.shape[0]):
        fitting = upper_bound(loads.begin(), loads.end(), capacities[j]) - loads.begin()
        places += min(fitting, cardinalities[j])
    return places


def roomy_prefixes(
    const int64_t[:] weights, const int64_t[:] capacities, const int64_t[:] cardinalities,
    size_t most,
):
    cdef int64_t slack = 0, slots = 0, most_slack = 0, most_slots = 0
    cdef Py_ssize_t end = 0, k
    cdef vector[Py_ssize_t] ends = vector[Py_ssize_t](1), sizes
    for k in range(capacities.shape[0]):
        while end < weights.shape[0] and weights[end] <= capacities[k]:
            slack, slots, end = slack - weights[end], slots - 1, end + 1
        slack, slots = slack + capacities[k], slots + min(cardinalities[k], end)
        most_slack, most_slots = max(most_slack, slack), max(most_slots, slots)
        ends.push_back(end)
        if slack == most_slack and slots == most_slots:
            sizes.push_back(k + 1)
    sizes.erase(sizes.begin(), sizes.end() - min(most, sizes.size()))
    return ends, [k for k in sizes if _places_large_items(weights, ends[k], capacities, k)]


cdef bint _places_large_items(
    const int64_t[:] weights, Py_ssize_t items, const int64_t[:] capacities, Py_ssize_t knapsacks
) noexcept:
    """Items above half the largest capacity need a knapsack each."""
    cdef int64_t half = capacities[knapsacks - 1] // 2
    while items > 0 and weights[items - 1] > half:
        items, knapsacks = items - 1, knapsacks - 1
        if knapsacks < 0 or weights[items] > capacities[knapsacks]:
            return False
    return True
