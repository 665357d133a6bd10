# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The exact 0-1 knapsack, by an expanding core (after Martello, Pisinger and Toth, 1999).

Every solution is the *break solution* (the items by ratio, while they fit) with some items
flipped. The core is a range around the break item, and the states are the Pareto set of (weight,
profit) over its flips. A state goes once the ratios next to the core cannot lift it above the
incumbent. The search ends when no state is left, or when the incumbent meets the upper bound.

At each doubling of the work, the states are matched with sets of flips outside the core, which
meets in the middle. If the states outgrow their memory, that matching runs to its end instead.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.numeric cimport gcd
from libcpp.vector cimport vector

from bpmkp.kernels.knapsack.core cimport (
    Flip, Frame, Outsider, State, Trail, best_within, loses_less, surplus
)
from bpmkp.kernels.knapsack.count_bound cimport count_bound
from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.common.randomness cimport scrambled
from bpmkp.kernels.knapsack.ratios cimport Item, select_break, sort_by_ratio, wide

cdef enum:
    MOST_STATES = 1 << 20
    HISTORY_PER_STATE = 8
    MATCH_STEPS = 8  # a binary search, in units of one state merged
    COUNT_BOUND_STEPS = 16  # for each item


@cython.final
@cython.auto_pickle(False)
cdef class _Solver:
    cdef object check
    cdef vector[Item] items
    cdef int64_t capacity, profit_step, upper
    cdef Meter meter
    cdef int64_t split  # the position of the break item
    cdef int64_t left, right  # the core is the range from left up to right
    cdef int64_t removable  # the weight before the core
    cdef wide ceiling  # no state's `surplus` over (0, capacity) at the break ratio is larger
    cdef vector[State] states, merged
    cdef vector[Flip] flips
    cdef vector[Trail] history
    cdef int64_t best
    cdef Trail best_trail
    cdef size_t best_flips
    cdef vector[int64_t] best_outsiders

    cdef int load(
        self, const int64_t[:] profits, const int64_t[:] weights, unsigned char[::1] taken
    ) except -1:
        """Keep the items in doubt, with the weights in lowest terms; take the weightless."""
        cdef int64_t unit = 0
        cdef Py_ssize_t j
        self.items.reserve(weights.shape[0])
        for j in range(weights.shape[0]):
            if profits[j] > 0 and weights[j] == 0:
                taken[j] = True
            elif profits[j] > 0 and weights[j] <= self.capacity:
                # Equal ratios are shuffled, for a varied core, but copies stay side by side.
                self.items.push_back(Item(profits[j], weights[j], scrambled(weights[j]), j))
                if unit != 1:
                    unit = gcd(unit, <int64_t>weights[j])
                if self.profit_step != 1:
                    self.profit_step = gcd(self.profit_step, <int64_t>profits[j])
        if unit > 1:
            self.capacity //= unit
            for j in range(<Py_ssize_t>self.items.size()):
                self.items[j].weight //= unit
        return sort_by_ratio(self.items.data(), self.items.data() + self.items.size(), self.check)

    cdef int start(self) except -1:
        """Make the break solution the only state, and the Dantzig bound the upper bound."""
        cdef Item item
        for item in self.items:
            if self.removable + item.weight > self.capacity:
                break
            self.removable += item.weight
            self.best += item.profit
            self.split += 1
        self.left = self.right = self.split
        self.best_trail = Trail(0, -1)
        self.upper = self.best
        if self.split < <int64_t>self.items.size():
            self.states.push_back(State(self.removable, self.best, self.best_trail))
            item = self.items[self.split]
            self.ceiling = surplus(self.best, self.removable - self.capacity, item)
            self.upper = <int64_t>(self.ceiling // item.weight)
            self.upper -= self.upper % self.profit_step
        return 0

    cdef int solve(self, int64_t budget, size_t most_states) except -1:
        cdef int64_t size = self.items.size(), next_match = 2 * size + 256
        cdef int64_t counting_at = min(budget, COUNT_BOUND_STEPS * size)
        cdef bint counted = False, adding = False, full = False
        while self.best < self.upper:
            if self.states.empty() or (self.left == 0 and self.right == size):
                self.upper = self.best
            elif not counted and (full or self.meter.steps >= counting_at):
                counted = True
                self.upper = count_bound(
                    self.items, self.capacity, self.split, self.best, self.check
                )
                self.upper -= self.upper % self.profit_step
            elif self.meter.steps >= budget:
                break
            elif full:
                self.match_sets(budget)
            elif self.meter.steps >= next_match:
                self.match_singles()
                if counted and self.best < self.upper:
                    self.match_sets(min(budget, self.meter.steps + self.meter.steps // 4))
                next_match = 2 * self.meter.steps
            else:
                adding = self.left == 0 or (self.right < size and not adding)
                self.expand(adding)
                full = max(self.states.size(), self.history.size() // HISTORY_PER_STATE) > (
                    most_states
                )
        return 0

    cdef inline int charge(self, int64_t steps) except -1:
        return spend(&self.meter, steps, self.check)

    cdef inline Flip flip_of(self, int64_t position, int64_t copies) noexcept:
        cdef Item* item = &self.items[position]
        cdef int64_t times = copies if position >= self.split else -copies
        return Flip(times * item.weight, times * item.profit, position, copies)

    cdef inline wide loss(self, Flip flip) noexcept:
        return -surplus(flip.profit, flip.weight, self.items[self.split])

    cdef inline wide gap(self) noexcept:
        """The most that the flips of a better solution can lose."""
        return self.ceiling - <wide>(self.best + self.profit_step) * self.items[self.split].weight

    cdef bint is_copy(self, int64_t position, int64_t other) noexcept:
        return (
            0 <= other < <int64_t>self.items.size()
            and self.items[position].weight == self.items[other].weight
            and self.items[position].profit == self.items[other].profit
        )

    cdef Flip next_flip(self, bint adding) noexcept:
        """Widen the core. Copies come in bundles of 1, 2, 4, ..., which can make any number."""
        cdef int64_t way = 1 if adding else -1, copies = 1
        cdef int64_t position = self.right if adding else self.left - 1
        cdef int64_t inside = self.right - self.split if adding else self.split - self.left
        while (
            copies <= inside
            and self.is_copy(position, position - way * copies)
            and self.is_copy(position, position + way * copies)
        ):
            copies += 1
        if adding:
            self.right += copies
            return self.flip_of(position, copies)
        self.left -= copies
        self.removable -= copies * self.items[position].weight
        return self.flip_of(self.left, copies)

    cdef int expand(self, bint adding) except -1:
        cdef Flip flip = self.next_flip(adding)
        cdef size_t k
        if self.loss(flip) > self.gap():
            return self.charge(1)
        if self.flips.size() % 64 == 0 and not self.flips.empty():
            for k in range(self.states.size()):
                self.history.push_back(self.states[k].trail)
                self.states[k].trail = Trail(0, self.history.size() - 1)
        self.flips.push_back(flip)
        self.charge(2 * self.states.size())
        return self.merge(flip, <uint64_t>1 << ((self.flips.size() - 1) % 64))

    cdef int merge(self, Flip flip, uint64_t bit) except -1:
        """Replace the states by the promising ones with and without the flip."""
        cdef State* plain = self.states.data()
        cdef State* flipped = plain
        cdef State* end = plain + self.states.size()
        cdef State state
        cdef Item gain = Item(0, 1, 0, 0), price = self.items[max(self.left - 1, 0)]
        cdef int64_t top = -1, excess, lead
        if self.right < <int64_t>self.items.size():
            gain = self.items[self.right]
        self.merged.clear()
        while plain < end or flipped < end:
            if flipped == end or (plain < end and plain.weight <= flipped.weight + flip.weight):
                state = plain[0]
                plain += 1
            else:
                state = flipped[0]
                flipped += 1
                state.weight += flip.weight
                state.profit += flip.profit
                state.trail.made |= bit
            if state.profit <= top:
                continue
            top, excess = state.profit, state.weight - self.capacity
            if excess > self.removable:
                break
            if excess <= 0 and top > self.best:
                self.keep(&state, 0)
            lead = top - self.best - self.profit_step
            if (surplus(lead, excess, gain) if excess <= 0 else surplus(lead, excess, price)) < 0:
                continue
            if not self.merged.empty() and self.merged.back().weight == state.weight:
                self.merged.pop_back()
            self.merged.push_back(state)
        self.states.swap(self.merged)
        return 0

    cdef inline void keep(self, State* state, int64_t extra) noexcept:
        self.best, self.best_trail = state.profit + extra, state.trail
        self.best_flips = self.flips.size()
        self.best_outsiders.clear()

    cdef inline bint match(self, int64_t weight, int64_t profit) except -1:
        """Join flips outside the core with their best state. Say if that is the new incumbent."""
        cdef State* state = best_within(self.states, self.capacity - weight)
        self.charge(MATCH_STEPS)
        if state == NULL or state.profit + profit <= self.best:
            return False
        self.keep(state, profit)
        return True

    cdef int match_singles(self) except -1:
        cdef int64_t position
        cdef Flip flip
        for position in range(<int64_t>self.items.size()):
            if self.left <= position < self.right:
                continue
            if position != self.right and self.is_copy(position, position - 1):
                continue
            flip = self.flip_of(position, 1)
            if self.loss(flip) <= self.gap() and self.match(flip.weight, flip.profit):
                self.best_outsiders.push_back(position)
        return 0

    cdef vector[Outsider] outsiders(self) except *:
        """The items outside the core that a better solution can flip, by rising loss."""
        cdef vector[Outsider] found
        cdef int64_t position, removable = 0
        cdef wide loss
        cdef size_t k
        for position in range(<int64_t>self.items.size()):
            loss = self.loss(self.flip_of(position, 1))
            if loss <= self.gap() and not self.left <= position < self.right:
                found.push_back(Outsider(loss, scrambled(position), position, 0))
        self.check()
        sort(found.begin(), found.end(), loses_less)
        for k in range(found.size()):
            found[k].removable = removable
            removable -= min(self.flip_of(found[k].position, 1).weight, 0)
        return found

    cdef int match_sets(self, int64_t budget) except -1:
        """Match every set of outsiders within the gap, those of the first few first."""
        cdef vector[Outsider] outsiders = self.outsiders()
        cdef vector[Frame] path
        cdef Frame frame
        cdef Outsider outsider
        cdef Flip flip
        cdef size_t k
        path.push_back(Frame(0, 0, 0, 0, outsiders.size()))
        while not path.empty() and self.best < self.upper:
            if self.meter.steps >= budget:
                return 0
            frame = path.back()
            if frame.next == frame.end or frame.loss + outsiders[frame.next].loss > self.gap():
                path.pop_back()
                continue
            path[path.size() - 1].next = frame.next + 1
            outsider = outsiders[frame.next]
            flip = self.flip_of(outsider.position, 1)
            frame = Frame(
                frame.loss + outsider.loss, frame.weight + flip.weight, frame.profit + flip.profit,
                0, frame.next,
            )
            if self.match(frame.weight, frame.profit):
                for k in range(path.size()):
                    self.best_outsiders.push_back(outsiders[path[k].next - 1].position)
            if self.states[0].weight + frame.weight - outsider.removable <= self.capacity:
                path.push_back(frame)
        self.upper = self.best
        return 0

    cdef void mark_best(self, unsigned char[::1] taken) noexcept:
        cdef Trail trail = self.best_trail
        cdef int64_t position, k
        for position in range(self.split):
            taken[self.items[position].index] = True
        for position in self.best_outsiders:
            taken[self.items[position].index] ^= True
        for k in range(<int64_t>self.best_flips - 1, -1, -1):
            if trail.made >> (k % 64) & 1:
                for position in range(self.flips[k].copies):
                    taken[self.items[self.flips[k].position + position].index] ^= True
            if k % 64 == 0 and k > 0:
                trail = self.history[trail.earlier]


def bounded_knapsack(
    const int64_t[:] profits, const int64_t[:] weights, capacity, steps, check,
    size_t most_states=MOST_STATES,
):
    cdef _Solver solver = _Solver()
    cdef int64_t profit = 0
    cdef Py_ssize_t j
    if capacity < 0 or profits.shape[0] != weights.shape[0]:
        raise ValueError("a knapsack needs a capacity of at least 0, and a weight for each profit")
    mask = np.zeros(weights.shape[0], dtype=np.bool_)
    cdef unsigned char[::1] taken = mask
    solver.check, solver.capacity = check, min(capacity, INT64_MAX // 4)
    solver.load(profits, weights, taken)
    solver.start()
    solver.solve(INT64_MAX if steps is None else min(steps, INT64_MAX), most_states)
    solver.mark_best(taken)
    for j in range(weights.shape[0]):
        profit += profits[j] * taken[j]
    return mask, profit + solver.upper - solver.best


def break_item(const int64_t[:] profits, const int64_t[:] weights, int64_t capacity):
    cdef vector[Item] items
    cdef Py_ssize_t j
    for j in range(weights.shape[0]):
        if profits[j] > 0:
            items.push_back(Item(profits[j], weights[j], j, j))
    cdef size_t position = select_break(items, capacity)
    return items[position].index if position < items.size() else None
