# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Ruling out columns of an exact cover, before any search.

Iterative scaling (Sinkhorn) moves multipliers u towards the fractional cover of greatest entropy,
x_a = exp(s_a) with s_a = u · A_a − β · losses_a. For *any* multipliers a solution has

    Σ x_a s_a ≥ u · demands − β · budgets,

while the left side is at most Σ_r demand_r · (the best s_a among the columns that row r owns).
The test is made with the latest *change* of the multipliers, which tends to a ray of the dual.
It pays on lists of tens of thousands of columns, which probing could not get through.
"""

from libc.math cimport exp, fabs, log
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.cover.partial_cover cimport PartialCover

cdef int SWEEPS = 4  # between two tests of the multipliers
cdef int ROUNDS = 12
cdef double WORTHWHILE = 0.97  # scaling goes on while it leaves no more of the columns
cdef double OVER_RELAXATION = 1.5
cdef double LONGEST_STEP = 3  # in any multiplier, which keeps exp() in range
cdef double BALANCED = 0.02  # the largest relative error of a row that counts as met
cdef double ROUNDING = 1e-7  # far above the error in a sum of scores


cdef class Cover(PartialCover):
    cdef vector[double] multipliers  # those of the rows, then those of the budgets
    # Scratch space. Columns are numbered by their place among the active.
    cdef vector[int] row_starts, row_columns, cursors
    cdef vector[double] x, scores, changes, earlier, damping

    def __init__(self, *arguments):
        PartialCover.__init__(self, *arguments)
        self.multipliers.assign(self.rows + self.num_budgets, 0)

    def thin_out(self, int64_t steps):
        cdef size_t before
        while True:
            before = self.root.size()
            self.refuted = not self.balance(self.root, ROUNDS)
            if self.refuted or self.root.size() >= WORTHWHILE * before or self.steps >= steps:
                return self.refuted

    cdef int index_rows(self, vector[int]& active) except -1:
        """List each row's active columns. 0 if a row with demand left has none."""
        cdef int place, row, k
        self.row_starts.assign(self.rows + 1, 0)
        for place in range(<int>active.size()):
            for k in range(self.starts[active[place]], self.starts[active[place] + 1]):
                self.row_starts[self.entries[k] + 1] += 1
        for row in range(self.rows):
            if self.demands[row] and not self.row_starts[row + 1]:
                return 0
            self.row_starts[row + 1] += self.row_starts[row]
        self.cursors = self.row_starts
        self.row_columns.resize(self.row_starts[self.rows])
        self.damping.assign(self.rows, OVER_RELAXATION)
        cdef int repeats = 0, previous
        for place in range(<int>active.size()):
            previous = -1
            for k in range(self.starts[active[place]], self.starts[active[place] + 1]):
                row = self.entries[k]
                self.row_columns[self.cursors[row]] = place
                self.cursors[row] += 1
                repeats = repeats + 1 if row == previous else 1
                previous = row
                if repeats > 1:
                    self.damping[row] = min(self.damping[row], OVER_RELAXATION / repeats)
        self.steps += 3 * self.row_columns.size() + self.rows
        return 1

    cdef int balance(self, vector[int]& active, int rounds) except -1:
        """Scale, and drop the columns that no solution uses. 0 if there is no solution."""
        cdef int _round, _sweep
        cdef double error
        if not self.index_rows(active) or not self.take_forced(active):
            return 0
        self.score(active)
        for _round in range(rounds):
            self.poll()
            self.earlier = self.multipliers
            self.scale_budgets(active)
            for _sweep in range(SWEEPS):
                error = self.sweep()
                if error < BALANCED:
                    break
            self.score(active)
            if not self.prune(active):
                return 0
        return 1

    cdef int take_forced(self, vector[int]& active) except -1:
        """Use the columns that are alone in a row. 0 if they clash."""
        cdef int row, column
        cdef size_t before
        while True:
            before = self.chosen.size()
            for row in range(self.rows):
                if self.row_starts[row + 1] - self.row_starts[row] == 1:
                    column = active[self.row_columns[self.row_starts[row]]]
                    while self.demands[row]:
                        if not self.fits(column):
                            return 0
                        self.take(column)
            if self.chosen.size() == before:
                return 1
            self.keep_fitting(active)
            if not self.index_rows(active):
                return 0

    cdef int score(self, vector[int]& active) except -1:
        """Set x from the multipliers, and note how each score has changed."""
        cdef int place, column, k
        cdef double score
        self.x.resize(active.size())
        self.scores.resize(active.size())
        self.changes.resize(active.size())
        for place in range(<int>active.size()):
            column, score = active[place], 0
            for k in range(self.starts[column], self.starts[column + 1]):
                score += self.multipliers[self.entries[k]]
            for k in range(self.num_budgets):
                score -= self.multipliers[self.rows + k] * self.losses[column, k]
            self.changes[place] = score - self.scores[place]
            self.scores[place] = score
            self.x[place] = exp(max(-200.0, min(score, 20.0)))
        self.steps += 12 * active.size()
        return 0

    cdef double sweep(self) noexcept:
        """Scale each row in turn to its demand, and return the largest error met."""
        cdef int row, k
        cdef double total, step, factor, error = 0
        cdef double* x = self.x.data()
        cdef int* columns = self.row_columns.data()
        for row in range(self.rows):
            if self.demands[row] == 0:
                continue
            total = 1e-300
            for k in range(self.row_starts[row], self.row_starts[row + 1]):
                total += x[columns[k]]
            step = log(self.demands[row] / total)
            error = max(error, fabs(step))
            step = max(-LONGEST_STEP, min(step * self.damping[row], LONGEST_STEP))
            self.multipliers[row] += step
            factor = exp(step)
            for k in range(self.row_starts[row], self.row_starts[row + 1]):
                x[columns[k]] *= factor
            self.steps += 20
        self.steps += 2 * self.row_columns.size()
        return error

    cdef void scale_budgets(self, vector[int]& active) noexcept:
        """A Newton step on the logarithm of each expected loss."""
        cdef int k, place
        cdef double loss, total, squares, largest, step
        for k in range(self.num_budgets):
            total, squares, largest = 0, 0, 0
            for place in range(<int>active.size()):
                loss = self.losses[active[place], k]
                total += self.x[place] * loss
                squares += self.x[place] * loss * loss
                largest = max(largest, loss)
            if squares <= 0 or largest < 1e-4 * ROUNDING:
                continue
            step = min(log(total / self.budgets[k]), LONGEST_STEP) * total / squares
            step = max(step, -self.multipliers[self.rows + k], -LONGEST_STEP / largest)
            if step == 0:
                continue
            self.multipliers[self.rows + k] += step
            for place in range(<int>active.size()):
                loss = self.losses[active[place], k]
                if loss:
                    self.x[place] *= exp(-step * loss)
            self.steps += 10 * active.size()

    cdef int prune(self, vector[int]& active) except -1:
        """The test of the module's docstring, and the same test with each column forced in."""
        cdef int place, row, kept = 0
        cdef double change, gap = ROUNDING + self.best_total(active, self.changes.data())
        for row in range(self.rows):
            gap -= self.demands[row] * (self.multipliers[row] - self.earlier[row])
        for row in range(self.num_budgets):
            change = self.multipliers[self.rows + row] - self.earlier[self.rows + row]
            gap += max(change, 0.0) * self.budgets[row]
        if gap < 0:
            return 0
        for place in range(<int>active.size()):
            if not self.best[self.entries[self.starts[active[place]]]] - self.changes[place] > gap:
                active[kept], self.x[kept] = active[place], self.x[place]
                self.scores[kept] = self.scores[place]
                kept += 1
        self.steps += 4 * active.size()
        if kept == <int>active.size():
            return 1
        active.resize(kept)
        return self.index_rows(active)
