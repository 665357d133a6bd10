# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Greedy filling on types: a load takes what fits in a fixed order, and is repeated while it can.

A tree of least uses over that order skips the items that are too large. Its node k has the
children 2k and 2k + 1.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, pow
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t
from libcpp.algorithm cimport find
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.local.holding cimport Holding, has_place, hold, read_labels, release

# A load counts as full once so many items in a row are not wanted, clash, or are not allowed.
cdef int64_t MOST_LOOKS = 20_000, MOST_CLASHES = 1000, MOST_QUESTIONS = 100
cdef int64_t MOST_NODES = 1000  # in one search of the tree, which several resources can mislead
cdef size_t MOST_RIVALS = 6  # types with a cost, among which each new load picks the best
cdef size_t MOST_CATEGORIES = 10  # the same for categories, which are those of the leading items
cdef int64_t SMALL_CATEGORY = 200  # items; those of such a category are looked at one by one
cdef int64_t STEPS_PER_VERDICT = 1500  # a call of the user's code takes some microseconds
cdef int LEADING_ITEMS = 100
cdef int BALANCED_ITEMS = 32  # the leading items that fit, among which a balanced load picks
cdef int BALANCED_BATCHES = 8  # it adds one in so many of the copies that fit, and picks again
cdef double SIZE_POWER = 0.45  # of a squared size; 0.5 would give the cosine

ctypedef pair[int64_t, int64_t] Entry  # an item, and its copies


@cython.final
@cython.auto_pickle(False)
cdef class Filler:
    cdef const int64_t[:, :, ::1] uses
    cdef const int64_t[:, ::1] capacities
    cdef const int64_t[::1] costs, categories, slots
    cdef const double[:, ::1] worths
    cdef const uint64_t[:, ::1] conflicts
    cdef const uint8_t[::1] required, single
    cdef const uint8_t[:, ::1] wanted
    cdef int64_t[::1] left, spare
    cdef object allows, judge, check
    cdef bint has_categories, has_labels, has_minimums, balances, is_wary
    cdef const int64_t[:, :, ::1] counted
    cdef const int64_t[:, ::1] limits, minimums
    cdef Holding holding
    cdef double kept_charges
    cdef vector[int64_t] places
    cdef Meter meter
    cdef size_t leaves, resources
    cdef vector[int64_t] least, room, types, times, loads, items, copies

    # The load in the making. Its first entries, as many as `kept`, were there before.
    cdef vector[Entry] load
    cdef vector[int64_t] conflicting
    cdef size_t kept
    cdef int64_t kind, category
    cdef vector[vector[int64_t]] in_category  # the items of each, unless any item has none

    def __init__(self, stock, wanted, check):
        problem, clashes = stock.problem, stock.clashes
        self.uses, self.capacities, self.costs = problem.uses, problem.capacities, problem.costs
        self.required, self.single = problem.required.view(np.uint8), clashes.single.view(np.uint8)
        self.categories, self.has_categories = clashes.categories, problem.categories is not None
        if self.has_categories and clashes.categories.min(initial=0) >= 0:
            self.in_category.resize(clashes.categories.max(initial=0) + 1)
            for item in range(self.categories.shape[0]):
                self.in_category[self.categories[item]].push_back(item)
        self.slots, self.conflicts = clashes.slots, clashes.bits
        self.worths, self.left, self.spare = stock.worths, stock.left, stock.spare
        self.allows, self.judge, self.check = stock.allows, stock.judge, check
        self.wanted, self.resources = wanted.view(np.uint8), problem.num_resources
        self.balances = stock.balances
        self.has_labels, self.has_minimums = problem.labels is not None, bool(problem.minimums)
        if self.has_labels:
            self.limits = np.ascontiguousarray(problem.labels.limits)
            read_labels(&self.holding, problem.labels)
        if self.has_minimums:
            self.counted, self.minimums = map(np.ascontiguousarray, problem.minimums)
        self.places.assign(problem.num_items, -1)
        self.room.resize(self.resources)
        self._plant(problem.uses.min(axis=0))

    def top_up(self, plan):
        cdef const int64_t[:] types = plan.types, times = plan.times, loads = plan.loads
        cdef const int64_t[:] items = plan.items, copies = plan.copies
        cdef int64_t load, waiting, k, start, end = 0
        for load in range(types.shape[0]):
            start, waiting = end, times[load]
            while end < loads.shape[0] and loads[end] == load:
                end += 1
            while waiting:
                self._begin(types[load])
                for k in range(start, end):
                    self._add(items[k], copies[k])
                self.kept, self.kept_charges = self.load.size(), self.holding.charges
                self._extend()
                if self.load.size() > self.kept and self._merit() <= 0:
                    self._drop_new()
                waiting -= self._record(waiting)

    def open(self, order):
        cdef vector[int64_t] rivals, coming = order[::-1].tolist()
        cdef int64_t best
        while True:
            while not coming.empty() and self._has_place(rivals):
                rivals.push_back(coming.back())
                coming.pop_back()
            if rivals.empty():
                return
            best = self._best_of(rivals)
            if best >= 0:
                self.spare[best] -= self._record(self.spare[best])

    def arrays(self):
        lists = self.types, self.times, self.loads, self.items, self.copies
        return [np.array(each, dtype=np.int64) for each in lists]

    cdef bint _has_place(self, vector[int64_t]& rivals) noexcept:
        """A type that costs nothing has no rivals."""
        return rivals.empty() or (rivals.size() < MOST_RIVALS and self.costs[rivals[0]] > 0)

    cdef int64_t _best_of(self, vector[int64_t]& rivals) except -2:
        """The type whose load has most merit, with that load made, or −1. Useless types go."""
        cdef int64_t kind, category, best = -1, best_category = -1
        cdef double merit, most = 0
        cdef vector[int64_t] useful
        for kind in rivals:
            for category in self._leading_categories(kind):
                merit = self._make(kind, category)
                if merit > most:
                    best, best_category, most = kind, category, merit
                if merit > 0 and (useful.empty() or useful.back() != kind):
                    useful.push_back(kind)
        rivals.swap(useful)
        if best >= 0 and (best != self.kind or self.has_categories or self.load.empty()):
            self._make(best, best_category)
        return best

    cdef vector[int64_t] _leading_categories(self, int64_t kind) noexcept:
        """Those to try for a new load of this type, if there is one to spare. −1 leaves it open."""
        cdef vector[int64_t] found = vector[int64_t](self.spare[kind] > 0, -1)
        cdef int64_t category, item = -1
        self._begin(kind)
        for _ in range(LEADING_ITEMS if self.has_categories and not found.empty() else 0):
            item = self._next_within(item + 1, MOST_NODES)
            if item < 0 or found.size() == MOST_CATEGORIES:
                break
            category = self.categories[item]
            if find(found.begin(), found.end(), category) == found.end():
                found.push_back(category)
        return found

    cdef double _make(self, int64_t kind, int64_t category) except -1:
        """Make a new load. Its merit."""
        self._begin(kind)
        self.category = category
        if self.balances:
            self._balance()
        self._extend()
        cdef double merit = 0 if self.load.empty() else self._merit()
        if merit == 0 and self.load.size() > 1 and self.judge is not None and not self.is_wary:
            # A penalty may refuse most full loads, so it is now asked about each item.
            self.is_wary = True
            merit = self._make(kind, category)
            self.is_wary = False
        return merit

    cdef double _merit(self) except -1:
        """The worth of the new entries for each unit that they cost, or 0 if they do not pay."""
        cdef double worth = 0, cost = 0 if self.kept else self.costs[self.kind]
        cdef bint needed = False
        cdef size_t k
        for k in range(self.kept, self.load.size()):
            worth += self.load[k].second * self.worths[
                self.kind % self.worths.shape[0], self.load[k].first
            ]
            needed |= self.required[self.load[k].first]
        cost += self.holding.charges - self.kept_charges
        if self.has_minimums and self._is_short(0, 0):
            return 0
        if self.judge is not None:
            cost += self.judge(self.kind, self._listed(self.load.size()))
            if self.kept and cost < INFINITY:
                cost = max(0, cost - self.judge(self.kind, self._listed(self.kept)))
        if cost == INFINITY or not (needed or worth > cost):
            return 0
        return worth / (cost + 1e-9)

    cdef bint _is_short(self, int64_t item, int64_t copies) noexcept:
        """Whether the load is under a minimum, even with these further copies."""
        cdef int64_t k, held, row = self.kind % self.counted.shape[0]
        for k in range(self.minimums.shape[1]):
            held = copies * self.counted[row, item, k]
            for entry in self.load:
                held += entry.second * self.counted[row, entry.first, k]
            if held < self.minimums[self.kind, k]:
                return True
        return False

    cdef void _begin(self, int64_t kind) noexcept:
        cdef size_t r
        for r in range(self.load.size()):
            self.places[self.load[r].first] = -1
        self.load.clear()
        self.conflicting.clear()
        self.kind, self.category, self.kept, self.kept_charges = kind, -1, 0, 0
        if self.has_labels:
            release(&self.holding, &self.limits[kind, 0])
        for r in range(self.resources):
            self.room[r] = self.capacities[kind, r]

    cdef void _drop_new(self) noexcept:
        while self.load.size() > self.kept:
            self.places[self.load.back().first] = -1
            self.load.pop_back()

    cdef inline int64_t _added(self, int64_t item) noexcept:
        """Its copies among the new entries."""
        cdef int64_t place = self.places[item]
        return self.load[place].second if place >= <int64_t>self.kept else 0

    cdef int _balance(self) except -1:
        """Again and again, add that one of the leading items whose shape best matches the room."""
        cdef int64_t item, copies, best = 0, best_copies = 0
        cdef double match, most
        while best >= 0:
            item, best, most = -1, -1, -1
            for _ in range(BALANCED_ITEMS):
                item = self._next_within(item + 1, MOST_NODES)
                if item < 0:
                    break
                spend(&self.meter, 4 + self.conflicting.size(), self.check)
                copies = self._most_copies(item)
                match = self._match(item) if copies else -1
                if match > most:
                    best, best_copies, most = item, copies, match
            if best >= 0:
                self._add(best, 1 + best_copies // BALANCED_BATCHES)
        return 0

    cdef double _match(self, int64_t item) noexcept:
        """Nearly the cosine between its use and the room, but leaning to the larger item."""
        cdef size_t r
        cdef double capacity, share, product = 0, norm = 1e-30
        for r in range(self.resources):
            capacity = self.capacities[self.kind, r] + 1
            share = self.uses[self.kind % self.uses.shape[0], item, r] / capacity
            product += share * self.room[r] / capacity
            norm += share * share
        return product / pow(norm, SIZE_POWER)

    cdef void _add(self, int64_t item, int64_t copies) noexcept:
        cdef size_t r
        if self._added(item) == 0:
            self.places[item] = self.load.size()
            self.load.push_back(Entry(item, 0))
        self.load[self.places[item]].second += copies
        self.category = max(self.category, self.categories[item])
        if self.has_labels:
            hold(&self.holding, item, &self.room[0])
        if self.slots[item] >= 0:
            self.conflicting.push_back(self.slots[item])
        for r in range(self.resources):
            self.room[r] -= copies * self.uses[self.kind % self.uses.shape[0], item, r]

    cdef int _extend(self) except -1:
        """Add what fits, in order. An empty load looks at every item, so none is overlooked."""
        cdef int64_t copies, looks = 0, item = self._next_for_load(0, INT64_MAX)
        while item >= 0 and (looks < MOST_LOOKS or self.load.empty()):
            spend(&self.meter, 4 + self.conflicting.size(), self.check)
            copies = self._most_copies(item)
            looks += MOST_LOOKS // MOST_CLASHES if self._wants(item) else 1
            if copies and self.allows is not None:
                copies = self._most_allowed(item, copies)
                looks += MOST_LOOKS // MOST_QUESTIONS
            if copies and self.is_wary:
                copies = self._most_paying(item, copies)
            if copies:
                self._add(item, copies)
                looks = 0
            item = self._next_for_load(item + 1, INT64_MAX if self.load.empty() else MOST_NODES)
        return 0

    cdef int64_t _next_for_load(self, int64_t first, int64_t nodes) except -2:
        """The next item that may fit. Of many small categories, nearly all others would clash."""
        if self.category < 0 or self.in_category.empty():
            return self._next_within(first, nodes)
        if <int64_t>self.in_category[self.category].size() > SMALL_CATEGORY:
            return self._next_within(first, nodes)
        for item in self.in_category[self.category]:
            if item >= first and self.left[item]:
                return item
        return -1

    cdef inline bint _wants(self, int64_t item) noexcept:
        return self.wanted[self.kind if self.wanted.shape[0] > 1 else 0, item]

    cdef int64_t _most_copies(self, int64_t item) noexcept:
        cdef int64_t use, other, slot = self.slots[item]
        cdef int64_t copies = self.left[item] - self._added(item)
        cdef size_t k
        if not self._wants(item):
            return 0
        if self.category >= 0 and self.categories[item] not in (-1, self.category):
            return 0
        if slot >= 0:
            for other in self.conflicting:
                if self.conflicts[slot, other >> 6] >> (other & 63) & 1:
                    return 0
        if self.single[item]:
            copies = min(copies, <int64_t>(self.places[item] < 0))
        for k in range(self.resources):
            use = self.uses[self.kind % self.uses.shape[0], item, k]
            if use:
                copies = min(copies, self.room[k] // use)
        if self.has_labels and copies:
            copies = self._with_setups(item, copies)
        # A load that is short must keep the room for one more item.
        use = self.uses[self.kind % self.uses.shape[0], item, 0]
        while self.has_minimums and copies and use and self._is_short(item, copies):
            if self.room[0] - copies * use >= self.least[self.resources]:
                break
            copies = min(copies - 1, max(0, self.room[0] - self.least[self.resources]) // use)
        return copies

    cdef int64_t _with_setups(self, int64_t item, int64_t copies) noexcept:
        """How many of these copies fit beside their set-ups. None, if those could never pay."""
        cdef int64_t room = self.room[0], use = self.uses[self.kind % self.uses.shape[0], item, 0]
        cdef double cost = 0, worth = self.worths[self.kind % self.worths.shape[0], item]
        if not has_place(&self.holding, item, &room, &cost):
            return 0
        if not self.required[item] and worth * room < cost * use:
            return 0
        return min(copies, room // use) if use else copies

    cdef int64_t _most_paying(self, int64_t item, int64_t copies) except -1:
        """Some of these copies that the judge accepts, if it accepts the load as it is."""
        inside = self._listed(self.load.size())
        if len(inside) and self.judge(self.kind, inside) == INFINITY:
            return copies
        while copies and self.judge(self.kind, np.append(inside, [item] * copies)) == INFINITY:
            spend(&self.meter, STEPS_PER_VERDICT, self.check)
            copies //= 2
        return copies if len(inside) else max(copies, 1)

    cdef int64_t _most_allowed(self, int64_t item, int64_t most) except -1:
        """By bisection, since a rule that allows a load allows its parts."""
        cdef int64_t middle, least = 0
        inside = self._listed(self.load.size())
        while least < most:
            self.check()
            middle = min(2 * least + 1, (least + most + 1) // 2)
            if self.allows(self.kind, np.append(inside, np.full(middle, item))):
                least = middle
            else:
                most = middle - 1
        return least

    cdef object _listed(self, size_t entries):
        return np.repeat(
            np.array([self.load[k].first for k in range(entries)], dtype=np.int64),
            np.array([self.load[k].second for k in range(entries)], dtype=np.int64),
        )

    cdef int64_t _record(self, int64_t times) except -1:
        """Use the load up to so many times, as its new entries last. How many that is."""
        cdef size_t k
        for k in range(self.kept, self.load.size()):
            times = min(times, self.left[self.load[k].first] // self.load[k].second)
        for k in range(self.load.size()):
            self.loads.push_back(self.types.size())
            self.items.push_back(self.load[k].first)
            self.copies.push_back(self.load[k].second)
            if k >= self.kept:
                self.left[self.load[k].first] -= times * self.load[k].second
                if self.left[self.load[k].first] == 0:
                    self._remove(self.load[k].first)
        self.types.push_back(self.kind)
        self.times.push_back(times)
        spend(&self.meter, 20 * self.load.size(), self.check)
        return times

    cdef void _plant(self, const int64_t[:, :] uses) noexcept:
        """There is a spare leaf after the last item."""
        cdef size_t node, r
        self.leaves = 1
        while self.leaves <= <size_t>uses.shape[0]:
            self.leaves *= 2
        self.least.assign(2 * self.leaves * self.resources, INT64_MAX)
        for node in range(<size_t>uses.shape[0]):
            for r in range(self.resources if self.left[node] else 0):
                self.least[(self.leaves + node) * self.resources + r] = uses[node, r]
        for node in range(self.leaves - 1, 0, -1):
            self._update(node)

    cdef void _remove(self, size_t item) noexcept:
        cdef size_t r, node = self.leaves + item
        for r in range(self.resources):
            self.least[node * self.resources + r] = INT64_MAX
        while node > 1:
            node >>= 1
            self._update(node)

    cdef inline void _update(self, size_t node) noexcept:
        cdef size_t r, size = self.resources
        for r in range(size):
            self.least[node * size + r] = min(
                self.least[2 * node * size + r], self.least[(2 * node + 1) * size + r]
            )

    cdef int64_t _next_within(self, size_t start, int64_t looks) noexcept:
        """The first item from `start` on that may fit, or −1 if so many looks find none."""
        cdef size_t node = self.leaves + start
        while looks:
            looks -= 1
            self.meter.steps += 1
            if not self._may_fit(node):
                while node & 1:
                    node >>= 1
                if node == 0:
                    break
                node += 1
            elif node >= self.leaves:
                return node - self.leaves
            else:
                node *= 2
        return -1

    cdef inline bint _may_fit(self, size_t node) noexcept:
        cdef size_t r
        for r in range(self.resources):
            if self.least[node * self.resources + r] > self.room[r]:
                return False
        return True
