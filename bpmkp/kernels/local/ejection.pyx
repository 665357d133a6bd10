# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Packs every copy into ever cheaper knapsacks, by ejection under weights.

Every load fits at all times, the cost stays within a budget, and what has no place waits outside.
Each copy has an urgency, at first its size. A knapsack takes one or two of the waiting copies and
ejects up to three less urgent ones, and may change its type as it does. Waiting makes a copy more
urgent, so those that are hard to place get in first. When none waits, the budget is lowered.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.local.ledger cimport Copies
from bpmkp.kernels.local.layout cimport Layout, clash
from bpmkp.kernels.common.meter cimport spend
from bpmkp.kernels.common.randomness cimport random_below, random_fraction

cdef enum:
    MOST_SEEN = 12  # copies of a load that one visit may eject
    MOST_FOR_TRIPLES = 6
    BARRED = 1 << MOST_SEEN
    MOST_WAITING = 6  # copies outside that one visit may take from
    PATIENCE = 200  # sweeps without success, after which urgencies fade and knapsacks change

cdef double GROWTH = 0.05  # of urgency in a sweep at most, by the copy's size
cdef double FADING = 0.3  # of what waiting has added, each time that patience runs out
cdef double CLOSING_CHANCE = 0.5  # that two knapsacks are then emptied, to try other types
cdef double CLOSING_NOISE = 0.1  # on what a knapsack holds, so that not always the same one closes
cdef double THRIFT = 0.9  # below 1, a change of type leans to the larger knapsack


cdef struct Group:
    # Up to three copies. The bits are of the copies seen in the load: those in the group, or for
    # a group that waits, those that clash with it.
    int[3] copies
    int size, bits
    double urgency


cdef struct Exchange:
    Group coming, leaving
    int knapsack  # where the new load goes
    double gain, penalty


@cython.final
@cython.auto_pickle(False)
cdef class Ejector:
    cdef Layout layout
    cdef vector[double] sizes, urgencies, needs, freed
    cdef vector[int] seen, waiting, vacant, load, best_homes
    cdef vector[Group] coming, leaving
    cdef double rate, mean_size
    cdef int64_t sweeps
    cdef Exchange best

    def __init__(self, Layout layout, sizes):
        self.layout, self.mean_size = layout, sizes.mean()
        self.sizes = self.urgencies = sizes.tolist()
        self.needs.resize(layout.resources)

    def run(self, int64_t steps, double step, double enough):
        cdef Layout layout = self.layout
        cdef int64_t end = layout.meter.steps + steps
        cdef double best = -INFINITY, start = layout.value
        while layout.meter.steps < end and best < enough:
            if layout.refused or layout.cost > max(layout.budget, 0) or self._has_too_many():
                self._close_poorest()
            elif layout.missing:
                self._sweep()
            else:
                best, self.best_homes = layout.profit - layout.cost, layout.homes
                layout.budget, self.sweeps = layout.cost - step, 0
                if layout.budget < 0:
                    break
        return np.array(self.best_homes, dtype=np.int64) if best > start else None

    cdef inline bint _has_too_many(self) noexcept:
        return self.layout.ledger is not None and self.layout.ledger.has_too_many()

    cdef int _sweep(self) except -1:
        """Visit every knapsack in use, and one more. Then make those that wait more urgent."""
        cdef Layout layout = self.layout
        cdef int copy, knapsack = random_below(&self.layout.random, layout.outside)
        self.sweeps += 1
        if self.sweeps % PATIENCE == 0:
            self._relax()
        self._survey()
        spend(&layout.meter, layout.outside + layout.blank // 8, layout.check)
        for _ in range(layout.outside):
            knapsack = knapsack + 1 if knapsack + 1 < layout.outside else 0
            if layout.members[layout.outside].empty():
                return 0
            if not layout.members[knapsack].empty():
                self._visit(knapsack)
        if not self.vacant.empty():
            knapsack = self.vacant[random_below(&self.layout.random, self.vacant.size())]
            if layout.members[knapsack].empty():
                self._visit(knapsack)
        for copy in layout.members[layout.outside]:
            self.urgencies[copy] += GROWTH * self.sizes[copy] * random_fraction(&layout.random)
        return 0

    cdef int _relax(self) except -1:
        """Forget a share of what waiting has added, and try other types of knapsack."""
        cdef int copy
        for copy in range(self.layout.blank):
            self.urgencies[copy] += FADING * (self.sizes[copy] - self.urgencies[copy])
        if self.vacant.size() > 1 and random_fraction(&self.layout.random) < CLOSING_CHANCE:
            for _ in range(2):
                self._close_poorest()
        return 0

    cdef void _survey(self) noexcept:
        """Find an empty knapsack of each type, and the `rate` of urgency to cost."""
        cdef Layout layout = self.layout
        cdef int k
        cdef double total = 0
        self.vacant.clear()
        for k in range(layout.outside):
            if layout.members[k].empty() and (
                self.vacant.empty() or layout.types[self.vacant.back()] != layout.types[k]
            ):
                self.vacant.push_back(k)
        for k in range(layout.blank):
            total += self.urgencies[k]
        self.rate = THRIFT * total / max(layout.cost, layout.budget, 1)

    cdef int _close_poorest(self) except -1:
        """Empty a knapsack that holds little for its cost."""
        cdef Layout layout = self.layout
        cdef int knapsack, copy, poorest = -1
        cdef double held, paid, least = INFINITY
        for knapsack in range(layout.outside):
            held, paid = 0, layout.costs[knapsack] + layout.penalties[knapsack]
            if layout.ledger is not None:  # a row may count even a free knapsack
                paid += layout.ledger.charges[knapsack] + 1e-9
            for copy in layout.members[knapsack]:
                held += self.sizes[copy]
            held *= 1 + CLOSING_NOISE * random_fraction(&self.layout.random)
            if paid > 0 and not layout.members[knapsack].empty() and held / paid < least:
                poorest, least = knapsack, held / paid
        if poorest >= 0:
            while not layout.members[poorest].empty():
                layout.move(layout.members[poorest].back(), layout.outside)
            layout.set_penalty(poorest, 0)
        return spend(&layout.meter, 1 + layout.outside + layout.blank // 4, layout.check)

    cdef int _visit(self, int knapsack) except -1:
        """Make the best exchange with the outside, for as long as one gains."""
        cdef Layout layout = self.layout
        cdef int other
        while not layout.members[layout.outside].empty():
            self.best.gain, self.best.knapsack = 1e-9 * self.mean_size, -1
            self._sample(knapsack, MOST_SEEN, self.seen)
            self._sample(layout.outside, MOST_WAITING, self.waiting)
            self._list_leaving()
            self._list_coming(knapsack)
            self._compare(knapsack, knapsack)
            if not (self.vacant.empty() or layout.members[knapsack].empty()):
                other = self.vacant[random_below(&self.layout.random, self.vacant.size())]
                if layout.types[other] != layout.types[knapsack] and layout.members[other].empty():
                    self._compare(knapsack, other)
            if self.best.knapsack < 0:
                break
            self._make(knapsack)
            knapsack = self.best.knapsack
        return 0

    cdef void _sample(self, int knapsack, int most, vector[int]& copies) noexcept:
        cdef vector[int]* members = &self.layout.members[knapsack]
        cdef int size = members.size(), place = 0
        if size > most:
            place = random_below(&self.layout.random, size)
        copies.clear()
        for _ in range(min(size, most)):
            copies.push_back(members[0][place])
            place = place + 1 if place + 1 < size else 0

    cdef inline Group _with(self, Group group, int copy, int bits) noexcept:
        group.copies[group.size] = copy
        group.size += 1
        group.bits |= bits
        group.urgency += self.urgencies[copy]
        return group

    cdef void _list_leaving(self) noexcept:
        cdef int a, b, c, size = self.seen.size()
        cdef Group none, one, two
        cdef double most = 0
        for a in self.waiting:
            most += self.urgencies[a]
        none.size, none.bits, none.urgency = 0, 0, 0
        self.leaving.assign(1, none)
        for a in range(size):
            one = self._with(none, self.seen[a], 1 << a)
            self.leaving.push_back(one)
            for b in range(a if one.urgency < most else 0):
                two = self._with(one, self.seen[b], 1 << b)
                if two.urgency < most:
                    self.leaving.push_back(two)
                    for c in range(b if size <= MOST_FOR_TRIPLES else 0):
                        if two.urgency + self.urgencies[self.seen[c]] < most:
                            self.leaving.push_back(self._with(two, self.seen[c], 1 << c))

    cdef void _list_coming(self, int knapsack) noexcept:
        cdef Layout layout = self.layout
        cdef int a, b, copy, singles
        cdef Group none
        none.size, none.bits, none.urgency = 0, 0, 0
        self.coming.assign(1, none)
        for copy in self.waiting:
            b = self._clashes(knapsack, copy) if layout.has_clashes else 0
            if b != BARRED:
                self.coming.push_back(self._with(none, copy, b))
        singles = self.coming.size()
        for a in range(2, singles):
            for b in range(1, a):
                copy = self.coming[b].copies[0]
                if not (layout.has_clashes and clash(layout, copy, self.coming[a].copies[0])):
                    self.coming.push_back(self._with(self.coming[a], copy, self.coming[b].bits))

    cdef int _clashes(self, int knapsack, int copy) noexcept:
        """The bits of the copies that must leave for this one, if all of them are seen."""
        cdef Layout layout = self.layout
        cdef int k, bits = 0, count = 0
        for k in range(<int>self.seen.size()):
            if clash(layout, copy, self.seen[k]):
                bits, count = bits | 1 << k, count + 1
        layout.meter.steps += layout.members[knapsack].size() // 2
        if layout.members[knapsack].size() > self.seen.size():
            for k in layout.members[knapsack]:
                count -= clash(layout, copy, k)
            return BARRED if count else bits
        return bits

    cdef int _compare(self, int knapsack, int into) except -1:
        """Look for the best exchange after which the load is in the knapsack `into`."""
        cdef Layout layout = self.layout
        cdef int r, size = layout.resources
        cdef size_t a, b
        cdef double extra = layout.costs[into] - layout.costs[knapsack], bonus, limit
        cdef Group* coming
        cdef bint fits
        bonus = -self.rate * extra if extra else 0
        if layout.members[knapsack].empty():
            extra = layout.costs[into]
        if layout.cost + extra > layout.budget:
            return 0
        self._measure_leaving(knapsack, into)
        for a in range(into == knapsack, self.coming.size()):
            coming = &self.coming[a]
            for r in range(size):
                self.needs[r] = self._use(coming, into, r)
            if layout.ledger is not None:
                self.needs[0] += layout.ledger.least_added(
                    knapsack, Copies(&coming.copies[0], coming.size)
                )
            limit = coming.urgency + bonus - self.best.gain
            for b in range(self.leaving.size()):
                fits = (self.leaving[b].urgency < limit) & (self.needs[0] <= self.freed[b * size])
                if not fits or coming.bits & ~self.leaving[b].bits:
                    continue
                for r in range(1, size):
                    fits &= self.needs[r] <= self.freed[b * size + r]
                if fits:
                    self._consider(knapsack, into, coming, &self.leaving[b], extra, bonus)
                    limit = coming.urgency + bonus - self.best.gain
        return spend(
            &layout.meter, 6 + (self.coming.size() + 4) * (self.leaving.size() + 4) // 6,
            layout.check,
        )

    cdef void _measure_leaving(self, int knapsack, int into) noexcept:
        """For each group and resource, the room that `into` would have without the group."""
        cdef Layout layout = self.layout
        cdef int r, copy, size = layout.resources
        cdef size_t b
        cdef double room
        self.freed.resize(self.leaving.size() * size)
        for r in range(size):
            room = layout.rooms[into * size + r]
            if into != knapsack:
                for copy in layout.members[knapsack]:
                    room -= layout.uses[into][copy * size + r]
            for b in range(self.leaving.size()):
                self.freed[b * size + r] = room + self._use(&self.leaving[b], into, r)
        if layout.ledger is None or into != knapsack:
            return
        for b in range(self.leaving.size()):
            self.freed[b * size] += layout.ledger.most_freed(
                knapsack, Copies(&self.leaving[b].copies[0], self.leaving[b].size)
            )

    cdef inline double _use(self, Group* group, int knapsack, int resource) noexcept:
        cdef int k
        cdef double use = 0
        for k in range(group.size):
            use += self.layout.uses[knapsack][group.copies[k] * self.layout.resources + resource]
        return use

    cdef int _consider(
        self, int knapsack, int into, Group* coming, Group* leaving, double extra, double bonus
    ) except -1:
        """Keep an exchange that fits as the best, if the other rules accept it."""
        cdef Layout layout = self.layout
        cdef int k, copy
        cdef double penalty = 0
        self.load.clear()
        for copy in layout.members[knapsack]:
            self.load.push_back(copy)
        for k in range(coming.size):
            self.load.push_back(coming.copies[k])
        for k in range(leaving.size):
            _remove(self.load, leaving.copies[k])
        for copy in self.load:
            if not layout.allowed[into][copy]:
                return 0
        if self.load.empty():
            return 0
        if layout.ledger is not None:
            extra += self._setups_after(knapsack, into) - layout.ledger.charges[knapsack]
            if extra == INFINITY or layout.cost + extra > layout.budget:
                return 0
        if layout.judge is not None:
            penalty = layout.penalty_after(
                into,
                Copies(layout.members[into].data(), layout.members[into].size()),
                Copies(self.load.data(), self.load.size()),
            )
            if layout.penalties[knapsack] < INFINITY:
                extra -= layout.penalties[knapsack]
            if penalty == INFINITY or layout.cost + extra + penalty > layout.budget:
                return 0
        self.best = Exchange(
            coming[0], leaving[0], into, coming.urgency - leaving.urgency + bonus, penalty
        )
        return 0

    cdef double _setups_after(self, int knapsack, int into) noexcept:
        """What the set-ups of the new load cost. It is infinite if the ledger forbids the load."""
        cdef Layout layout = self.layout
        cdef int copy, size = layout.resources
        cdef int closing = layout.outside if layout.members[knapsack].empty() else knapsack
        cdef double room = layout.rooms[into * size] + layout.ledger.setups[into]
        layout.meter.steps += 2 + self.load.size()
        if layout.members[into].empty() and not layout.ledger.may_open(into, closing):
            return INFINITY
        for copy in layout.members[into]:
            room += layout.uses[into][copy * size]
        for copy in self.load:
            room -= layout.uses[into][copy * size]
        return layout.ledger.charge_for(into, Copies(self.load.data(), self.load.size()), room)

    cdef void _make(self, int knapsack) noexcept:
        cdef Layout layout = self.layout
        cdef int k, into = self.best.knapsack
        for k in range(self.best.leaving.size):
            layout.move(self.best.leaving.copies[k], layout.outside)
        while into != knapsack and not layout.members[knapsack].empty():
            layout.move(layout.members[knapsack].back(), into)
        for k in range(self.best.coming.size):
            layout.move(self.best.coming.copies[k], into)
        layout.set_penalty(knapsack, 0)
        layout.set_penalty(into, self.best.penalty)
        layout.meter.steps += 10


cdef inline void _remove(vector[int]& copies, int copy) noexcept:
    cdef size_t place = 0
    while copies[place] != copy:
        place += 1
    copies[place] = copies.back()
    copies.pop_back()
