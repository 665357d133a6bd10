# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""What the local search keeps of classes, minimum loads and the rows on a whole plan.

A limit on labels is never broken. A shortfall and a broken row have a price, as an overload has,
which grows for as long as they last. The total of those prices is the *trouble*.
"""

cimport cython
from libc.math cimport INFINITY

cdef enum:
    MOST_GROUPINGS = 32  # the limit of an instance

cdef double LEAST_PRESSURE = 0.2, MOST_PRESSURE = 1e4
cdef double ROW_HASTE = 4  # a row's price changes so many times as fast as a knapsack's


@cython.auto_pickle(False)
cdef class Ledger:
    def __init__(self, rules, double worth):
        cdef const double[:, :, ::1] counted = rules.counted
        cdef int row
        self.outside, self.groupings = rules.limits.shape
        self.labels, self.minimums = len(rules.weights), rules.least.shape[1]
        self.worth, self.arrays = worth, counted
        _read(&self.held, rules.held)
        _read(&self.bearers, rules.bearers)
        _read(&self.copy_terms, rules.copy_terms)
        _read(&self.row_copies, rules.row_copies)
        _read(&self.knapsack_terms, rules.knapsack_terms)
        self.grouping_of, self.weights = rules.groupings.tolist(), rules.weights.tolist()
        self.costs, self.units = rules.costs.tolist(), rules.units.tolist()
        for row in rules.rows:
            self.counted.push_back(&counted[row % counted.shape[0], 0, 0])
        self.limits = self.vacancies = rules.limits.ravel().tolist()
        self.lacking, self.rooms = rules.least.ravel().tolist(), rules.rooms.tolist()
        self.row_units, self.breaches = rules.row_units.tolist(), (rules.rooms < 0).sum()
        self.stamps.assign(self.labels, 0)
        self.holders.assign(<size_t>self.outside * self.labels, 0)
        self.sizes.assign(self.outside + 1, 0)
        self.crowding = self.sizes
        self.setups.assign(self.outside + 1, 0)
        self.shortfalls = self.charges = self.prices = self.setups
        self.pressures.assign(self.outside, 1)
        self.row_prices.assign(self.rooms.size(), 0)
        self.row_pressures.assign(self.rooms.size(), 1)

    cdef double count(self, int copy, int knapsack, int sign) noexcept:
        """Put a copy into a knapsack, or take it out. Returns the rise in charges and trouble."""
        if knapsack == self.outside:
            return _shift_rows(self, &self.copy_terms, copy, -sign)
        cdef int k, label
        cdef int* holders
        cdef int* vacancies
        cdef double rise = 0, shortfall = 0
        self.sizes[knapsack] += sign
        if self.sizes[knapsack] == (sign > 0):
            rise += _shift_rows(self, &self.knapsack_terms, knapsack, sign)
        for k in range(self.held.starts[copy], self.held.starts[copy + 1]):
            label = self.held.entries[k]
            holders = &self.holders[<size_t>knapsack * self.labels + label]
            holders[0] += sign
            if holders[0] == (sign > 0):
                vacancies = &self.vacancies[knapsack * self.groupings + self.grouping_of[label]]
                self.crowding[knapsack] += (vacancies[0] - sign < 0) - (vacancies[0] < 0)
                vacancies[0] -= sign
                self.setups[knapsack] += sign * self.weights[label]
                self.charges[knapsack] += sign * self.costs[label]
                rise += sign * self.costs[label]
        for k in range(self.minimums):
            label = knapsack * self.minimums + k
            self.lacking[label] -= sign * self.counted[knapsack][copy * self.minimums + k]
            if self.sizes[knapsack] and self.lacking[label] > 0:
                shortfall += self.lacking[label] * self.units[k]
        self.breaches += (shortfall > 0) - (self.shortfalls[knapsack] > 0)
        rise += self.prices[knapsack] * (shortfall - self.shortfalls[knapsack])
        self.shortfalls[knapsack] = shortfall
        return rise

    cdef double most_saved(self, int knapsack, Copies leaving, double price) noexcept:
        """A bound on what one side of a trade saves, at this price of the weight."""
        if knapsack == self.outside:
            return self.row_trouble
        cdef int j, k, label
        cdef double saved = self.prices[knapsack] * self.shortfalls[knapsack]
        if leaving.size == self.sizes[knapsack]:
            saved += self.row_trouble
        for j in range(leaving.size if self.labels else 0):
            label = leaving.first[j]
            for k in range(self.held.starts[label], self.held.starts[label + 1]):
                label = self.held.entries[k]
                if self.holders[<size_t>knapsack * self.labels + label] <= leaving.size:
                    saved += self.costs[label] + price * self.weights[label]
        return saved

    cdef double most_freed(self, int knapsack, Copies leaving) noexcept:
        """The weight of the set-ups that only these copies need."""
        cdef int j, k, label
        cdef double freed = 0
        cdef int* starts = self.held.starts.data()
        for j in range(leaving.size):
            for k in range(starts[leaving.first[j]], starts[leaving.first[j] + 1]):
                label = self.held.entries[k]
                self.holders[<size_t>knapsack * self.labels + label] -= 1
                if self.holders[<size_t>knapsack * self.labels + label] == 0:
                    freed += self.weights[label]
        for j in range(leaving.size):
            for k in range(starts[leaving.first[j]], starts[leaving.first[j] + 1]):
                self.holders[<size_t>knapsack * self.labels + self.held.entries[k]] += 1
        return freed

    cdef double least_added(self, int knapsack, Copies coming) noexcept:
        """The heaviest set-up that these copies need, and the knapsack lacks."""
        cdef int j, k, label
        cdef double added = 0
        cdef int* starts = self.held.starts.data()
        for j in range(coming.size):
            for k in range(starts[coming.first[j]], starts[coming.first[j] + 1]):
                label = self.held.entries[k]
                if self.holders[<size_t>knapsack * self.labels + label] == 0:
                    added = max(added, self.weights[label])
        return added

    cdef double charge_for(self, int knapsack, Copies load, double room) noexcept:
        """What the set-ups of a whole load cost. It is infinite if they break a limit."""
        cdef int j, k, label, grouping
        cdef double charge = 0
        cdef int[MOST_GROUPINGS] counts
        for grouping in range(self.groupings):
            counts[grouping] = self.limits[knapsack * self.groupings + grouping]
        self.stamp += 1
        for j in range(load.size):
            for k in range(self.held.starts[load.first[j]], self.held.starts[load.first[j] + 1]):
                label = self.held.entries[k]
                if self.stamps[label] != self.stamp:
                    self.stamps[label], grouping = self.stamp, self.grouping_of[label]
                    room, charge = room - self.weights[label], charge + self.costs[label]
                    counts[grouping] -= 1
                    if counts[grouping] < 0 or room < 0:
                        return INFINITY
        return charge

    cdef bint may_open(self, int knapsack, int closing) noexcept:
        """Whether the rows allow one more knapsack, while another closes unless it is outside."""
        cdef Sparse* terms = &self.knapsack_terms
        cdef bint allows = True
        cdef int k
        _shift_rows(self, terms, closing, -1)
        for k in range(terms.starts[knapsack], terms.starts[knapsack + 1]):
            allows &= terms.factors[k] <= self.rooms[terms.entries[k]]
        _shift_rows(self, terms, closing, 1)
        return allows

    cdef bint has_too_many(self) noexcept:
        """Whether a row that counts knapsacks is broken."""
        for row in self.knapsack_terms.entries:
            if self.rooms[row] < 0:
                return True
        return False

    cdef void set_prices(self, double surcharge, double growth, double decay) noexcept:
        cdef int k
        cdef double factor
        for k in range(self.outside if self.minimums else 0):
            factor = growth if self.shortfalls[k] > 0 else decay
            self.pressures[k] = max(LEAST_PRESSURE, min(self.pressures[k] * factor, MOST_PRESSURE))
            self.prices[k] = self.worth * surcharge * self.pressures[k]
        self.row_trouble = 0
        for k in range(<int>self.rooms.size()):
            factor = 1 + ROW_HASTE * (growth - 1) if self.rooms[k] < 0 else decay
            self.row_pressures[k] = max(1, min(self.row_pressures[k] * factor, MOST_PRESSURE))
            self.row_prices[k] = self.worth * surcharge * self.row_pressures[k] * self.row_units[k]
            self.row_trouble += self.row_prices[k] * max(-self.rooms[k], 0)


cdef inline double _shift_rows(Ledger ledger, Sparse* terms, int owner, int sign) noexcept:
    """Add an owner's terms to the rows, or take them off. Returns the rise in trouble."""
    cdef int k, row
    cdef double before, after, rise = 0
    for k in range(terms.starts[owner], terms.starts[owner + 1]):
        row = terms.entries[k]
        before = ledger.rooms[row]
        ledger.rooms[row] = after = before - sign * terms.factors[k]
        ledger.breaches += (after < 0) - (before < 0)
        rise += ledger.row_prices[row] * (min(before, 0) - min(after, 0))
    ledger.row_trouble = ledger.row_trouble + rise if ledger.breaches else 0
    return rise


cdef _read(Sparse* sparse, terms):
    """One more owner, without entries, stands for no copy or for the outside."""
    cdef int end = len(terms.factors)
    sparse.starts = [*terms.rows.starts.tolist(), end, end]
    sparse.entries, sparse.factors = terms.rows.entries.tolist(), terms.factors.tolist()
