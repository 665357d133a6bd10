# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Exact cover within budgets: integers x ≥ 0 with A x = demands and losses · x ≤ budgets.

This is the state that the searches share: the columns chosen so far, and the demands and budgets
that they leave. An *active* column still fits, and has not been ruled out.
"""

from libc.math cimport INFINITY

from bpmkp.kernels.common.randomness cimport random_bits

cdef int64_t STEPS_PER_CHECK = 1 << 20


cdef class PartialCover:
    def __init__(self, starts, entries, demands, int exact_owners, losses, budgets, seed, check):
        self.starts, self.entries, self.losses = starts, entries, losses
        self.demands, self.budgets = demands, budgets
        self.rows, self.num_budgets = self.demands.size(), self.budgets.size()
        self.exact_owners, self.random, self.check = exact_owners, seed, check
        self.root = range(self.starts.shape[0] - 1)
        self.keep_fitting(self.root)

    @property
    def active(self):
        return self.root.size()

    cdef int copy_from(self, PartialCover other) except -1:
        """Take over where another search stands."""
        self.starts, self.entries, self.losses = other.starts, other.entries, other.losses
        self.demands, self.budgets, self.chosen = other.demands, other.budgets, other.chosen
        self.rows, self.num_budgets, self.root = other.rows, other.num_budgets, other.root
        self.exact_owners, self.check, self.refuted = other.exact_owners, other.check, other.refuted
        self.random = random_bits(&other.random)
        return 0

    cdef int poll(self) except -1:
        if self.steps >= self.next_check:
            self.next_check = self.steps + STEPS_PER_CHECK
            self.check()
        return 0

    cdef int take(self, int column) except -1:
        cdef int k
        self.chosen.push_back(column)
        for k in range(self.starts[column], self.starts[column + 1]):
            self.demands[self.entries[k]] -= 1
        for k in range(self.num_budgets):
            self.budgets[k] -= self.losses[column, k]
        return 0

    cdef void give_back(self, size_t depth) noexcept:
        """Restore the demands to what they were with so many columns chosen."""
        cdef int k
        while self.chosen.size() > depth:
            for k in range(self.starts[self.chosen.back()], self.starts[self.chosen.back() + 1]):
                self.demands[self.entries[k]] += 1
            self.chosen.pop_back()

    cdef bint fits(self, int column) noexcept:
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

    cdef void keep_fitting(self, vector[int]& active) noexcept:
        cdef size_t kept = 0
        cdef int column
        self.steps += 6 * active.size()
        for column in active:
            if PartialCover.fits(self, column):
                active[kept] = column
                kept += 1
        active.resize(kept)

    cdef double best_total(self, vector[int]& active, double* scores) except? -1:
        """A bound on Σ x_a · scores_a in any cover: each owner's demand, at its `best` score."""
        cdef int place, row
        cdef double total = 0
        self.best.assign(self.exact_owners, -INFINITY)
        self.best.resize(self.rows, 0)
        for place in range(<int>active.size()):
            row = self.entries[self.starts[active[place]]]
            self.best[row] = max(self.best[row], scores[place])
        for row in range(self.rows):
            if self.demands[row]:
                total += self.demands[row] * self.best[row]
        self.steps += 2 * active.size()
        return total

    cdef answer(self, int outcome):
        self.refuted = outcome == REFUTED
        return self.refuted, list(self.chosen) if outcome == COVERED else None
