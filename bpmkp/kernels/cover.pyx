# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Exact cover within budgets: integers x ≥ 0 with A x = demands and losses · x ≤ budgets.

The search is depth first. At each node, iterative scaling (Sinkhorn) moves multipliers u towards
the fractional cover of greatest entropy, x_a = exp(s_a) with s_a = u · A_a − β · losses_a. That
cover says which column to try next. The multipliers also prune, since for *any* of them a
solution has

    Σ x_a s_a ≥ u · demands − β · budgets,

while the left side is at most Σ_r demand_r · (the best s_a among the columns that row r owns).
The test is made with the latest *change* of the multipliers, which tends to a ray of the dual.
"""

from libc.math cimport INFINITY, exp, fabs, log, sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from bpmkp.kernels.randomness cimport random_fraction

cdef enum Outcome:
    REFUTED = 0
    COVERED = 1
    OUT_OF_STEPS = 2

cdef int64_t STEPS_PER_CHECK = 1 << 20
cdef int SWEEPS = 4  # between two tests of the multipliers
cdef int ROOT_ROUNDS = 12
cdef double OVER_RELAXATION = 1.5
cdef double LONGEST_STEP = 3  # in any multiplier, which keeps exp() in range
cdef double BALANCED = 0.02  # the largest relative error of a row that counts as met
cdef double ROUNDING = 1e-7  # far above the error in a sum of scores
cdef double BLAME = 4  # for a failure that multipliers prove; an empty row takes 1
cdef double NOISE = 0.2  # in the choice of a column, so that restarts differ


cdef class Cover:
    cdef const int[::1] starts, entries
    cdef const double[:, ::1] losses
    cdef vector[int] demands, root, chosen
    cdef vector[double] budgets, multipliers, failures  # those of the rows, then of the budgets
    cdef int rows, exact_owners, num_budgets
    cdef uint64_t random
    cdef object check
    cdef readonly int64_t steps, nodes
    cdef int64_t last_step, next_check
    cdef bint refuted, refuting
    cdef int rounds
    # Scratch space for the node at hand. Columns are numbered by their place among the living.
    cdef vector[int] row_starts, row_columns, cursors
    cdef vector[double] x, scores, changes, earlier, best, damping

    def __init__(self, starts, entries, demands, int exact_owners, losses, budgets, seed, check):
        self.starts, self.entries, self.losses = starts, entries, losses
        self.demands, self.budgets = demands, budgets
        self.rows, self.num_budgets = self.demands.size(), self.budgets.size()
        self.exact_owners, self.random, self.check = exact_owners, seed, check
        self.multipliers.assign(self.rows + self.num_budgets, 0)
        self.failures.assign(self.rows, 1)
        self.root = range(self.starts.shape[0] - 1)
        self.keep_fitting(self.root)
        self.refuted = not self.balance(self.root, ROOT_ROUNDS)

    @property
    def living(self):
        return self.root.size()

    def search(self, int64_t steps, int rounds, bint refuting):
        self.rounds, self.refuting = rounds, refuting
        self.last_step = self.steps + steps
        self.chosen.clear()
        cdef int outcome = REFUTED if self.refuted else self.branch(self.root)
        self.refuted = outcome == REFUTED
        return self.refuted, list(self.chosen) if outcome == COVERED else None

    cdef int branch(self, vector[int]& living) except -1:
        """Use the likeliest column; if that fails, ban it and go on."""
        cdef vector[int] child
        cdef vector[double] multipliers, budgets = self.budgets
        cdef int place, column, outcome, rounds = 0 if self.chosen.empty() else self.rounds
        while True:
            self.nodes += 1
            if not self.balance(living, rounds):
                return REFUTED
            if living.empty():
                return COVERED
            if self.steps >= self.last_step:
                return OUT_OF_STEPS
            place = self.likeliest()
            column, child, multipliers = living[place], living, self.multipliers
            self.chosen.push_back(column)
            self.use(column, 1)
            self.keep_fitting(child)
            outcome = self.branch(child)
            self.use(column, -1)
            self.budgets, self.multipliers = budgets, multipliers
            if outcome != REFUTED:
                return outcome
            self.chosen.pop_back()
            living.erase(living.begin() + place)
            rounds = self.rounds

    cdef void use(self, int column, int times) noexcept:
        cdef int k
        for k in range(self.starts[column], self.starts[column + 1]):
            self.demands[self.entries[k]] -= times
        for k in range(self.num_budgets):
            self.budgets[k] -= times * self.losses[column, k]

    cdef inline bint fits(self, int column) noexcept:
        cdef int k, repeats = 0, previous = -1
        for k in range(self.starts[column], self.starts[column + 1]):
            repeats = repeats + 1 if self.entries[k] == previous else 1
            previous = self.entries[k]
            if self.demands[previous] < repeats:
                return False
        for k in range(self.num_budgets):
            if self.losses[column, k] > self.budgets[k]:
                return False
        return True

    cdef void keep_fitting(self, vector[int]& living) noexcept:
        cdef size_t kept = 0
        cdef int column
        self.steps += 4 * living.size()
        for column in living:
            if self.fits(column):
                living[kept] = column
                kept += 1
        living.resize(kept)

    cdef int index_rows(self, vector[int]& living) except -1:
        """List each row's living columns. 0 if a row with demand left has none."""
        cdef int place, row, k
        self.row_starts.assign(self.rows + 1, 0)
        for place in range(<int>living.size()):
            for k in range(self.starts[living[place]], self.starts[living[place] + 1]):
                self.row_starts[self.entries[k] + 1] += 1
        for row in range(self.rows):
            if self.demands[row] and not self.row_starts[row + 1]:
                self.failures[row] += 1
                return 0
            self.row_starts[row + 1] += self.row_starts[row]
        self.cursors = self.row_starts
        self.row_columns.resize(self.row_starts[self.rows])
        self.damping.assign(self.rows, OVER_RELAXATION)
        cdef int repeats = 0, previous
        for place in range(<int>living.size()):
            previous = -1
            for k in range(self.starts[living[place]], self.starts[living[place] + 1]):
                row = self.entries[k]
                self.row_columns[self.cursors[row]] = place
                self.cursors[row] += 1
                repeats = repeats + 1 if row == previous else 1
                previous = row
                if repeats > 1:
                    self.damping[row] = min(self.damping[row], OVER_RELAXATION / repeats)
        self.steps += 3 * self.row_columns.size() + self.rows
        return 1

    cdef int balance(self, vector[int]& living, int rounds) except -1:
        """Scale, and drop the columns that no solution uses. 0 if there is no solution."""
        cdef int _round, _sweep
        cdef double error
        if not self.index_rows(living):
            return 0
        self.score(living)
        for _round in range(rounds):
            if self.steps >= self.next_check:
                self.next_check = self.steps + STEPS_PER_CHECK
                self.check()
            self.earlier = self.multipliers
            self.scale_budgets(living)
            for _sweep in range(SWEEPS):
                error = self.sweep()
                if error < BALANCED:
                    break
            if error < BALANCED and not self.chosen.empty():
                break
            self.score(living)
            if not self.prune(living):
                return 0
        return 1

    cdef int score(self, vector[int]& living) except -1:
        """Set x from the multipliers, and note how each score has changed."""
        cdef int place, column, k
        cdef double score
        self.x.resize(living.size())
        self.scores.resize(living.size())
        self.changes.resize(living.size())
        for place in range(<int>living.size()):
            column, score = living[place], 0
            for k in range(self.starts[column], self.starts[column + 1]):
                score += self.multipliers[self.entries[k]]
            for k in range(self.num_budgets):
                score -= self.multipliers[self.rows + k] * self.losses[column, k]
            self.changes[place] = score - self.scores[place]
            self.scores[place] = score
            self.x[place] = exp(max(-200.0, min(score, 20.0)))
        self.steps += 12 * living.size()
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

    cdef void scale_budgets(self, vector[int]& living) noexcept:
        """A Newton step on the logarithm of each expected loss."""
        cdef int k, place
        cdef double loss, total, squares, largest, step
        for k in range(self.num_budgets):
            total, squares, largest = 0, 0, 0
            for place in range(<int>living.size()):
                loss = self.losses[living[place], k]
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
            for place in range(<int>living.size()):
                loss = self.losses[living[place], k]
                if loss:
                    self.x[place] *= exp(-step * loss)
            self.steps += 10 * living.size()

    cdef int prune(self, vector[int]& living) except -1:
        """The test of the module's docstring, and the same test with each column forced in."""
        cdef int place, row, kept = 0
        cdef double change, gap = ROUNDING
        self.best.assign(self.exact_owners, -INFINITY)
        self.best.resize(self.rows, 0)
        for place in range(<int>living.size()):
            row = self.entries[self.starts[living[place]]]
            self.best[row] = max(self.best[row], self.changes[place])
        for row in range(self.rows):
            if self.demands[row]:
                change = self.multipliers[row] - self.earlier[row]
                gap += self.demands[row] * (self.best[row] - change)
        for row in range(self.num_budgets):
            change = self.multipliers[self.rows + row] - self.earlier[self.rows + row]
            gap += max(change, 0.0) * self.budgets[row]
        if gap < 0:
            self.blame()
            return 0
        for place in range(<int>living.size()):
            if not self.best[self.entries[self.starts[living[place]]]] - self.changes[place] > gap:
                living[kept], self.x[kept] = living[place], self.x[place]
                self.scores[kept] = self.scores[place]
                kept += 1
        self.steps += 4 * living.size()
        if kept == <int>living.size():
            return 1
        living.resize(kept)
        return self.index_rows(living)

    cdef void blame(self) noexcept:
        """Share out a failure among the rows whose multipliers proved it."""
        cdef int row
        cdef double total = 1e-300
        for row in range(self.rows):
            total += (self.multipliers[row] - self.earlier[row]) ** 2
        for row in range(self.rows):
            self.failures[row] += BLAME * (self.multipliers[row] - self.earlier[row]) ** 2 / total

    cdef int likeliest(self) noexcept:
        """The place of the column that takes the greatest share of a row.

        To refute, rows that have few columns and have often failed come first.
        """
        cdef int row, k, count, top, choice = 0
        cdef double total, merit, best = -1
        for row in range(self.rows):
            count = self.row_starts[row + 1] - self.row_starts[row]
            if count == 0:
                continue
            top, total = self.row_columns[self.row_starts[row]], 1e-300
            if count == 1:
                return top
            for k in range(self.row_starts[row], self.row_starts[row + 1]):
                total += self.x[self.row_columns[k]]
                if self.x[self.row_columns[k]] > self.x[top]:
                    top = self.row_columns[k]
            merit = self.x[top] / total
            if self.refuting:
                merit = self.failures[row] * sqrt(merit / count)
            merit *= 1 + NOISE * random_fraction(&self.random)
            if merit > best:
                best, choice = merit, top
        self.steps += self.row_columns.size()
        return choice
