# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Exact cover by branch-and-bound with probing: the search that refutes.

At each node the LP minimises the loss. Each fractional column is then tried, both used and
banned. Most nodes fall to these trials alone. A trial takes a few pivots and is then undone, so
the LP is a dual simplex on a dense inverse, which is copied back in microseconds.

If every item must be covered, all covers lose the same, and the LP could not tell a promising
trial from a poor one. So it may then cover an item more than once: what it saves by that is its
distance from infeasibility.

The simplex only proposes multipliers. What they prove is recomputed from the columns.
"""

from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.lp.basis cimport (
    Inverse, add_inverse_column, eliminate, row_of, set_identity, squared_norm
)
from bpmkp.kernels.cover.partial_cover cimport (
    COVERED, LEVEL_BYTES, MOST_PATH_BYTES, OUT_OF_STEPS, REFUTED, PartialCover
)
from bpmkp.kernels.common.randomness cimport random_fraction
from bpmkp.kernels.common.vectors cimport add_multiple

cdef double PERTURBATION = 2e-5  # of each cost, against a budget of 1; it stops cycling
cdef double LEAST_BUDGET = 0.05
cdef double FEASIBLE = 1e-7
cdef double LEAST_PIVOT = 1e-6
cdef double ROUNDING = 1e-9  # relative; far above the error in a sum of multipliers
cdef int TRIAL_PIVOTS = 20
cdef int LOOKAHEAD = 3  # trials in a row that find nothing better, before the node branches
cdef int ARTIFICIAL = -1
cdef int SURPLUS = -2  # in the basis; as a place, the surplus of row r is SURPLUS - r


cdef struct Simplex:
    vector[int] active
    vector[int] basis  # each row's basic column
    Inverse inverse
    vector[double] x, duals
    vector[double] reduced  # the reduced cost of each active column, by place
    vector[double] budgets


cdef class Probing(PartialCover):
    cdef Simplex lp
    cdef vector[double] costs, merits, scratch, direction, ray
    cdef vector[char] is_active
    cdef double scale, allowance
    cdef bint has_surplus

    def __init__(self, PartialCover other):
        cdef int column, columns = other.starts.shape[0] - 1
        self.copy_from(other)
        self.scale = 1 / max(self.budgets[0], LEAST_BUDGET)
        self.allowance = PERTURBATION * sum(self.demands)
        for column in range(columns):
            self.costs.push_back(
                self.scale * self.losses[column, 0] + PERTURBATION * random_fraction(&self.random)
            )
        self.merits.assign(columns, INFINITY)
        self.lp.active = other.root
        self.has_surplus = columns > 0 and self.entries[0] < self.exact_owners
        self.reset()

    def search(self, int64_t steps):
        self.last_step = self.steps + steps
        return self.answer(REFUTED if self.refuted else self.branch(0))

    cdef int reset(self) except -1:
        """Start from artificial columns, which must be 0. No cost is negative, so this is dual."""
        cdef int row, column
        self.lp.basis.assign(self.rows, ARTIFICIAL)
        set_identity(self.lp.inverse, self.rows)
        self.lp.duals.assign(self.rows, 0)
        self.lp.x.resize(self.rows)
        for row in range(self.rows):
            self.lp.x[row] = self.demands[row]
        self.lp.reduced.clear()
        for column in self.lp.active:
            self.lp.reduced.push_back(self.costs[column])
        return 0

    cdef int branch(self, int64_t held) except -1:
        cdef Simplex saved
        cdef int column, outcome
        cdef size_t depth, size
        while True:
            if not self.solve(20 * self.rows) or not self.drop_costly():
                return REFUTED
            if self.lp.active.empty():
                return REFUTED if any(self.demands) else COVERED
            if self.steps >= self.last_step or held > MOST_PATH_BYTES:
                return OUT_OF_STEPS
            self.lp.budgets = self.budgets
            saved, depth = self.lp, self.chosen.size()
            column = self.probe(saved)
            if column < 0:
                continue
            self.use(column)
            size = LEVEL_BYTES + 12 * saved.active.size() + 8 * saved.inverse.entries.size()
            outcome = self.branch(held + size)
            if outcome == COVERED:
                return outcome
            self.restore(saved, depth)
            if outcome == OUT_OF_STEPS:
                return outcome
            self.ban(column)

    cdef int probe(self, Simplex& saved) except -2:
        """The column to branch on, or -1 if a trial has decided one."""
        cdef vector[pair[double, int]] ranked = self.candidates()
        cdef int k, column, choice = -1, idle = 0
        cdef size_t depth = self.chosen.size()
        cdef bint usable
        cdef double used, banned, best = -1, before = self.objective()
        if ranked.empty():
            return self.fullest()
        for k in range(<int>ranked.size()):
            column = self.lp.basis[ranked[k].second]
            self.use(column)
            usable = self.solve(TRIAL_PIVOTS)
            used = self.objective() - before
            self.restore(saved, depth)
            self.ban(column)
            if not usable:
                return -1
            if not self.solve(TRIAL_PIVOTS):
                self.restore(saved, depth)
                self.use(column)
                return -1
            banned = self.objective() - before
            self.restore(saved, depth)
            self.merits[column] = max(used, 1e-9) * max(banned, 1e-9)
            idle += 1
            if self.merits[column] > best:
                best, choice, idle = self.merits[column], column, 0
            if idle >= LOOKAHEAD or self.steps >= self.last_step:
                break
        return choice

    cdef vector[pair[double, int]] candidates(self) except *:
        """The rows of the fractional columns: first the untried, then those that did best."""
        cdef vector[pair[double, int]] ranked
        cdef int row, column
        cdef double part
        self.mark_active()
        for row in range(self.rows):
            column, part = self.lp.basis[row], self.lp.x[row] - floor(self.lp.x[row])
            if column >= 0 and self.is_active[column] and 1e-6 < part < 1 - 1e-6:
                ranked.push_back(
                    pair[double, int](-min(self.merits[column], 1 + part * (1 - part)), row)
                )
        sort(ranked.begin(), ranked.end())
        return ranked

    cdef int fullest(self) noexcept:
        cdef int row, column, choice = self.lp.active[0]
        cdef double most = 0
        for row in range(self.rows):
            column = self.lp.basis[row]
            if column >= 0 and self.is_active[column] and self.lp.x[row] > most:
                most, choice = self.lp.x[row], column
        return choice

    cdef int restore(self, Simplex& saved, size_t depth) except -1:
        self.give_back(depth)
        self.lp, self.budgets = saved, saved.budgets
        self.steps += self.rows * self.rows // 3
        return 0

    cdef int use(self, int column) except -1:
        cdef int row, place, kept = 0
        self.take(column)
        self.find_direction(column)
        for row in range(self.rows):
            self.lp.x[row] -= self.direction[row]
        for place in range(<int>self.lp.active.size()):
            if self.fits(self.lp.active[place]):
                self.move(place, kept)
                kept += 1
        self.steps += 6 * self.lp.active.size()
        return self.shorten(kept)

    cdef int ban(self, int column) except -1:
        cdef int place = 0
        while self.lp.active[place] != column:
            place += 1
        self.move(self.lp.active.size() - 1, place)
        return self.shorten(self.lp.active.size() - 1)

    cdef inline void move(self, int source, int place) noexcept:
        self.lp.active[place] = self.lp.active[source]
        self.lp.reduced[place] = self.lp.reduced[source]

    cdef int shorten(self, int size) except -1:
        self.lp.active.resize(size)
        self.lp.reduced.resize(size)
        return 0

    cdef int mark_active(self) except -1:
        cdef int column
        self.is_active.assign(self.costs.size(), 0)
        for column in self.lp.active:
            self.is_active[column] = 1
        return 0

    cdef double objective(self) noexcept:
        """The LP's bound on the whole cover's cost, less a constant."""
        cdef int row
        cdef double total = -self.scale * self.budgets[0]
        for row in range(self.rows):
            total += self.lp.duals[row] * self.demands[row]
        return total

    cdef double proven_gap(self, double* multipliers, double weight) except? -1:
        """Negative if the multipliers prove that no cover is left. Scores go to `scratch`."""
        cdef int place, row
        cdef double size = 0, total = weight * (self.scale * self.budgets[0] + self.allowance)
        self.times_columns(multipliers)
        for place in range(<int>self.lp.active.size()):
            self.scratch[place] -= weight * self.costs[self.lp.active[place]]
        for row in range(self.rows):
            total -= multipliers[row] * self.demands[row]
            size += fabs(multipliers[row] * self.demands[row])
        return total + self.best_total(self.lp.active, self.scratch.data()) + ROUNDING * (1 + size)

    cdef int drop_costly(self) except -1:
        """Reduced-cost fixing. 0 if the node is refuted."""
        cdef int place, owner, kept = 0
        cdef double gap = self.proven_gap(self.lp.duals.data(), 1)
        if gap < 0:
            return 0
        for place in range(<int>self.lp.active.size()):
            owner = self.entries[self.starts[self.lp.active[place]]]
            if not self.best[owner] - self.scratch[place] > gap:
                self.move(place, kept)
                kept += 1
        self.shorten(kept)
        return 1

    cdef int solve(self, int pivots) except -1:
        """At most so many dual pivots. 0 if that proves that no cover is left."""
        cdef int _pivot, row, place, k
        cdef double sign
        self.mark_active()
        self.ray.resize(self.rows)
        for _pivot in range(pivots):
            self.poll()
            if self.objective() > self.allowance + FEASIBLE:
                return not self.proven_gap(self.lp.duals.data(), 1) < 0 and not self.reset()
            row = self.leaving()
            if row < 0:
                break
            sign = 1 if self.lp.x[row] > 0 else -1
            for k in range(self.rows):
                self.ray[k] = sign * row_of(self.lp.inverse, row)[k]
            place = self.entering()
            if place == -1:
                return not self.proven_gap(self.ray.data(), 0) < 0 and not self.reset()
            self.pivot(row, place)
        return 1

    cdef int leaving(self) noexcept:
        """The most infeasible row by dual steepest edge, or -1."""
        cdef int row, choice = -1
        cdef double x, norm, best = 0
        for row in range(self.rows):
            x = self.lp.x[row]
            if fabs(x) < FEASIBLE:
                continue
            if x > 0 and self.lp.basis[row] == SURPLUS:
                continue
            if x > 0 and self.lp.basis[row] >= 0 and self.is_active[self.lp.basis[row]]:
                continue
            norm = squared_norm(self.lp.inverse, row)
            self.steps += self.rows // 2
            if x * x > best * norm:
                best, choice = x * x / norm, row
        return choice

    cdef int entering(self) except? -1:
        """The ratio test along `ray`: the place of the entering column, or -1."""
        cdef int place, row, choice = -1
        cdef double cost, best = INFINITY
        self.times_columns(self.ray.data())
        for place in range(<int>self.lp.active.size()):
            cost = fabs(self.lp.reduced[place]) + 1e-11
            if cost < best * self.scratch[place] and self.scratch[place] > LEAST_PIVOT:
                best, choice = cost / self.scratch[place], place
        for row in range(self.exact_owners, self.rows if self.has_surplus else 0):
            if -self.ray[row] > LEAST_PIVOT:
                cost = max(self.lp.duals[row], 0.0) + 1e-11
                if cost < best * -self.ray[row]:
                    best, choice = cost / -self.ray[row], SURPLUS - row
        return choice

    cdef int pivot(self, int row, int place) except -1:
        cdef int rows = self.rows
        cdef double step
        if place >= 0:
            step = max(self.lp.reduced[place], 0.0) / self.scratch[place]
            self.lp.basis[row] = self.lp.active[place]
            self.find_direction(self.lp.active[place])
        else:
            step = max(self.lp.duals[SURPLUS - place], 0.0) / -self.ray[SURPLUS - place]
            self.lp.basis[row] = SURPLUS
            self.direction.assign(rows, 0)
            add_inverse_column(self.lp.inverse, SURPLUS - place, -1, self.direction.data())
        add_multiple(self.lp.reduced.data(), self.scratch.data(), -step, self.lp.active.size())
        add_multiple(self.lp.duals.data(), self.ray.data(), step, rows)
        step = self.lp.x[row] / self.direction[row]
        add_multiple(self.lp.x.data(), self.direction.data(), -step, rows)
        self.lp.x[row] = step
        self.steps += rows // 2 * eliminate(self.lp.inverse, row, self.direction.data(), NULL)
        return 0

    cdef int find_direction(self, int column) except -1:
        """`direction` = inverse · column."""
        cdef int k
        self.direction.assign(self.rows, 0)
        for k in range(self.starts[column], self.starts[column + 1]):
            add_inverse_column(self.lp.inverse, self.entries[k], 1, self.direction.data())
        self.steps += 8 * self.rows
        return 0

    cdef int times_columns(self, double* multipliers) except -1:
        """`scratch` = multipliers · each active column."""
        cdef int place, k, column
        cdef double total
        self.scratch.resize(self.lp.active.size())
        for place in range(<int>self.lp.active.size()):
            column, total = self.lp.active[place], 0
            for k in range(self.starts[column], self.starts[column + 1]):
                total += multipliers[self.entries[k]]
            self.scratch[place] = total
        self.steps += 8 * self.lp.active.size()
        return 0
