# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The state that the local search changes: single copies, in single knapsacks or outside.

Numbers are doubles, which are exact for the integers of a problem.
"""

import numpy as np

from cython.operator cimport dereference
from libc.math cimport INFINITY

from bpmkp.kernels.common.meter cimport spend
from bpmkp.kernels.common.randomness cimport scrambled
from bpmkp.kernels.local.ledger cimport Copies, Ledger

cdef int64_t STEPS_PER_VERDICT = 1500  # a call of the user's code takes some microseconds
cdef size_t MOST_VERDICTS = 1_000_000
cdef double DEFECT = 1e9  # the price of a missing copy or a refused load, by the worth of a copy
cdef double[DRAWS] EXPONENTIAL = (-np.log((np.arange(DRAWS) + 0.5) / DRAWS)).tolist()


cdef class Layout:
    def __init__(self, part, guide, uint64_t seed, check):
        self.check, self.random, self.exponential = check, seed, EXPONENTIAL
        self.blank, self.outside = len(part.items), len(part.types)
        self.resources = part.capacities.shape[1]
        self.budget, self.defect = INFINITY, DEFECT * guide.worth
        _point_at_rows(self, part)
        _copy_rules(self, part)
        self.ledger = None if part.rules is None else Ledger(part.rules, guide.worth)
        self.types, self.costs = part.types.tolist(), [*part.costs.tolist(), 0]
        self.rooms, self.lp_prices = _and_outside(part.capacities), _and_outside(guide.prices)
        self.prices = self.lp_prices
        self.penalties.assign(self.outside + 1, 0)
        self.members.resize(self.outside + 1)
        self.places = range(self.blank)
        self.members[self.outside] = self.places
        self.homes.assign(self.blank, self.outside)
        self.missing = part.required.sum()
        _place(self, part.homes)

    @property
    def steps(self):
        return self.meter.steps

    @property
    def value(self):
        return self.profit - self.cost if is_valid(self) else -INFINITY

    cdef void move(self, int copy, int knapsack) noexcept:
        """Move a copy, whatever the rules say. The caller then sets the penalties."""
        cdef int home = self.homes[copy], last = self.members[home].back()
        cdef int leaves = (knapsack == self.outside) - (home == self.outside)
        self.cost += dearer(self, home, -1) + dearer(self, knapsack, 1)
        self.members[home][self.places[copy]] = last
        self.places[last] = self.places[copy]
        self.members[home].pop_back()
        self.homes[copy], self.places[copy] = knapsack, self.members[knapsack].size()
        self.members[knapsack].push_back(copy)
        _count(self, copy, home, -1)
        _count(self, copy, knapsack, 1)
        self.missing += leaves * self.required[copy]
        if self.ledger is not None:
            _enter(self, copy, home, -1)
            _enter(self, copy, knapsack, 1)

    cdef void set_penalty(self, int knapsack, double penalty) noexcept:
        """A finite penalty is part of `cost`, and an infinite one counts as `refused`."""
        cdef double old = self.penalties[knapsack]
        self.refused += (penalty == INFINITY) - (old == INFINITY)
        self.cost += (penalty if penalty < INFINITY else 0) - (old if old < INFINITY else 0)
        self.penalties[knapsack] = penalty

    cdef bint overloaded(self, int knapsack) noexcept:
        return not self.fits(knapsack, nothing(), nothing())

    cdef bint fits(self, int knapsack, Copies leaving, Copies coming) noexcept:
        cdef int r
        for r in range(self.resources):
            if _room_after(self, knapsack, r, leaving, coming) < 0:
                return False
        return True

    cdef bint admits(self, int knapsack, Copies leaving, Copies coming) noexcept:
        """Whether the copies that come are allowed here, and clash with none that stay."""
        cdef int k, other
        if knapsack == self.outside:
            return True
        for k in range(coming.size):
            if not self.allowed[knapsack][coming.first[k]]:
                return False
        for k in range(coming.size if self.has_clashes else 0):
            self.meter.steps += 1 + self.members[knapsack].size() // 3
            for other in self.members[knapsack]:
                if clash(self, coming.first[k], other) and not holds(leaving, other):
                    return False
            for other in range(k):
                if clash(self, coming.first[k], coming.first[other]):
                    return False
        return True

    cdef double gain(self, int knapsack, Copies leaving, Copies coming) noexcept:
        """What one side of a trade gains, in profit and in the price of overload."""
        cdef int k, r
        cdef double gain = 0
        for k in range(leaving.size):
            gain -= self.profits[knapsack][leaving.first[k]]
        for k in range(coming.size):
            gain += self.profits[knapsack][coming.first[k]]
        for r in range(self.resources):
            gain += self.prices[knapsack * self.resources + r] * (
                excess(self.rooms[knapsack * self.resources + r])
                - excess(_room_after(self, knapsack, r, leaving, coming))
            )
        return gain

    cdef double penalty_after(self, int knapsack, Copies leaving, Copies coming) except -1:
        """What the judge would say of the load, which must fit. It is asked once for each."""
        if self.judge is None or knapsack == self.outside:
            return 0
        cdef vector[int64_t] items
        cdef int k, copy
        for copy in self.members[knapsack]:
            if not holds(leaving, copy):
                items.push_back(self.items[copy])
        for k in range(coming.size):
            items.push_back(self.items[coming.first[k]])
        spend(&self.meter, 10 + items.size(), self.check)
        return 0 if items.empty() else _verdict(self, self.types[knapsack], items)

    cdef double loss_under_rules(self, int home, Copies given, int other, Copies got) noexcept:
        """What the ledger takes off the gain of a trade. It is infinite past a limit."""
        cdef double* setups = self.ledger.setups.data()
        cdef double* charges = self.ledger.charges.data()
        cdef double mine = setups[home], theirs = setups[other]
        cdef double paid = charges[home] + charges[other]
        cdef double loss = _pass(self, got, other, home) + _pass(self, given, home, other)
        loss += _squeezed(self, home, given, got, setups[home] - mine)
        loss += _squeezed(self, other, got, given, setups[other] - theirs)
        paid = charges[home] + charges[other] - paid
        if self.ledger.crowding[home] or self.ledger.crowding[other]:
            loss = INFINITY
        elif paid > 0 and self.cost + paid > self.budget:
            loss = INFINITY
        _pass(self, given, other, home)
        _pass(self, got, home, other)
        self.meter.steps += 2 + 3 * (given.size + got.size)
        return loss


cdef inline double _pass(Layout layout, Copies copies, int source, int target) noexcept:
    """Move copies in the ledger alone."""
    cdef double rise = 0
    cdef int k
    for k in range(copies.size):
        rise += layout.ledger.count(copies.first[k], target, 1)
        rise += layout.ledger.count(copies.first[k], source, -1)
    return rise


cdef inline double _squeezed(
    Layout layout, int knapsack, Copies leaving, Copies coming, double weight
) noexcept:
    """What so much more weight of set-ups adds to the price of overload, after a trade."""
    if weight == 0:
        return 0
    cdef double room = _room_after(layout, knapsack, 0, leaving, coming)
    return layout.prices[knapsack * layout.resources] * (excess(room - weight) - excess(room))


cdef inline void _enter(Layout layout, int copy, int knapsack, int sign) noexcept:
    """Count a copy in the ledger, and its set-ups in the room and the cost."""
    cdef double* room = &layout.rooms[knapsack * layout.resources]
    layout.overloads -= room[0] < 0
    room[0] += layout.ledger.setups[knapsack]
    layout.cost -= layout.ledger.charges[knapsack]
    layout.ledger.count(copy, knapsack, sign)
    room[0] -= layout.ledger.setups[knapsack]
    layout.cost += layout.ledger.charges[knapsack]
    layout.overloads += room[0] < 0


cdef inline double _room_after(
    Layout layout, int knapsack, int resource, Copies leaving, Copies coming
) noexcept:
    cdef int k
    cdef Row uses = layout.uses[knapsack] + resource
    cdef double room = layout.rooms[knapsack * layout.resources + resource]
    for k in range(leaving.size):
        room += uses[leaving.first[k] * layout.resources]
    for k in range(coming.size):
        room -= uses[coming.first[k] * layout.resources]
    return room


cdef inline void _count(Layout layout, int copy, int knapsack, int sign) noexcept:
    """Add a copy to the totals of a knapsack, or take it off."""
    if knapsack == layout.outside:
        return
    cdef double* rooms = &layout.rooms[knapsack * layout.resources]
    cdef int r
    layout.profit += sign * layout.profits[knapsack][copy]
    for r in range(layout.resources):
        layout.overloads -= rooms[r] < 0
        rooms[r] -= sign * layout.uses[knapsack][copy * layout.resources + r]
        layout.overloads += rooms[r] < 0


cdef double _verdict(Layout layout, int64_t kind, vector[int64_t]& items) except -1:
    # Should two loads share a key, the plan fails the search's own check and is ignored.
    cdef uint64_t key = scrambled(~kind)
    cdef int64_t item
    for item in items:
        key += scrambled(item + 1)
    known = layout.verdicts.find(key)
    if known != layout.verdicts.end():
        return dereference(known).second
    layout.check()
    layout.meter.steps += STEPS_PER_VERDICT
    cdef double penalty = layout.judge(kind, items)
    if layout.verdicts.size() >= MOST_VERDICTS:
        layout.verdicts.clear()
    layout.verdicts[key] = penalty
    return penalty


cdef _point_at_rows(Layout layout, part):
    """Outside, a copy uses nothing, and earns nothing unless it is missed."""
    cdef const double[:, :, ::1] uses = _with_blank(part.uses, float)
    cdef const double[:, ::1] profits = _with_blank(part.profits, float)
    cdef const uint8_t[:, ::1] allowed = _with_blank(part.allowed, np.uint8)
    cdef const double[::1] no_uses = np.zeros((layout.blank + 1) * layout.resources)
    cdef const double[::1] missed = np.append(-layout.defect * part.required, 0)
    cdef int64_t row
    layout.arrays = uses, profits, allowed, no_uses, missed
    for row in part.rows:
        layout.uses.push_back(&uses[row % uses.shape[0], 0, 0])
        layout.profits.push_back(&profits[row % profits.shape[0], 0])
        layout.allowed.push_back(&allowed[row, 0])
    layout.uses.push_back(&no_uses[0])
    layout.profits.push_back(&missed[0])


cdef _copy_rules(Layout layout, part):
    rules = part.clashes
    layout.items, layout.required = part.items.tolist(), part.required.tolist()
    layout.categories, layout.single = rules.categories.tolist(), rules.single.tolist()
    layout.conflict_slots, layout.conflicts = rules.slots.tolist(), rules.bits
    layout.has_clashes, layout.judge = rules.exist, part.judge


cdef _place(Layout layout, const int64_t[::1] homes):
    cdef int copy, knapsack
    cdef Copies one = Copies(&copy, 1)
    for copy in range(layout.blank):
        knapsack = homes[copy]
        if knapsack >= 0 and layout.admits(knapsack, nothing(), one):
            if layout.judge is None or layout.fits(knapsack, nothing(), one):
                layout.move(copy, knapsack)
                if layout.ledger is not None and layout.ledger.crowding[knapsack]:
                    layout.move(copy, layout.outside)
    for knapsack in range(layout.outside):
        layout.set_penalty(knapsack, layout.penalty_after(knapsack, nothing(), nothing()))


def _with_blank(rows, dtype):
    padded = np.zeros((rows.shape[0], rows.shape[1] + 1, *rows.shape[2:]), dtype)
    padded[:, :rows.shape[1]] = rows
    return padded


def _and_outside(by_knapsack):
    return by_knapsack.ravel().tolist() + [0] * by_knapsack.shape[1]
