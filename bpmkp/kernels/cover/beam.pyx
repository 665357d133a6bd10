# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Exact cover by beam search: the search that finds, and proves nothing.

A move fills one knapsack. Belief propagation (beliefs.pxd) estimates how many covers complete a
state, and so how many follow each move from it. Of the moves from all states with equally many
knapsacks left, the best are made, for as long as that level's steps last. Columns become few as
the knapsacks fill, so the beam is widest near the end, where most states die.
"""

from libc.math cimport INFINITY, log
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from bpmkp.kernels.cover.beliefs cimport (
    AMOUNTS, BUDGETS, Beliefs, Column, Edge, Moments, bethe_entropy, copies_of, reweigh, sweep
)
from bpmkp.kernels.cover.partial_cover cimport PartialCover
from bpmkp.kernels.common.randomness cimport random_below, random_bits, random_fraction

cdef int ROOT_SWEEPS = 20
cdef int SWEEPS = 3  # after a move
cdef double MOST_RISE = 2  # of the entropy by a move; more means that the messages diverge
cdef double LEAST_SHARE = 1e-4  # of any column, since messages may be sure and wrong
cdef double NOISE = 0.1  # in the choice of a row, so that searches differ
cdef int64_t MOST_LEVEL_STEPS = 100_000_000  # so that the states of a level take 100 MB at most

cdef struct State:
    Beliefs beliefs
    double entropy
    uint64_t key  # a hash of the rows that are covered
    int knapsacks  # that are left
    int move  # the last one that led here

cdef struct Move:
    int column, before

ctypedef pair[double, pair[int, int]] Option  # minus the entropy, the state and the column's place

cdef struct Level:
    vector[State] states
    vector[Option] options


cdef class Beam(PartialCover):
    cdef State start, child, spare
    cdef vector[Level] levels  # by the knapsacks left
    cdef vector[Move] moves
    cdef size_t forced  # the moves that lead to the start
    cdef unordered_set[uint64_t] seen
    cdef vector[uint64_t] keys
    cdef vector[double] sums, purities  # by row, for the state at hand
    cdef vector[int] counts, lasts  # by row: its columns, and the place of the last
    cdef readonly double entropy

    def __init__(self, PartialCover other, const double[:, ::1] row_sums):
        cdef Beliefs* whole = &self.spare.beliefs
        cdef int place, row, k
        self.copy_from(other)
        for place in range(1, <int>self.root.size()):  # messages converge faster in random order
            k = random_below(&self.random, place + 1)
            self.root[place], self.root[k] = self.root[k], self.root[place]
        for place in self.root:
            self.add_column(whole, place, row_sums)
        whole.demands, self.spare.move = self.demands, -1
        for k in range(self.num_budgets):
            whole.targets[k] = self.budgets[k]
        for row in range(self.rows):
            self.keys.push_back(random_bits(&self.random))
            self.spare.knapsacks += self.demands[row] if row < self.exact_owners else 0
            for k in range(BUDGETS, AMOUNTS):
                whole.targets[k] += self.demands[row] * row_sums[k - BUDGETS, row]
        self.inherit(&self.spare, &self.start)
        self.entropy = -INFINITY
        if not self.refuted and self.propagate(&self.spare, &self.start):
            self.forced = self.moves.size()
            self.entropy = self.start.entropy = self.estimate(&self.start.beliefs, ROOT_SWEEPS)

    cdef int add_column(self, Beliefs* whole, int number, const double[:, ::1] row_sums) except -1:
        cdef Column column
        cdef int k, entry
        column.number, column.length = number, self.starts[number + 1] - self.starts[number]
        column.weight = 1
        for k in range(BUDGETS):
            column.amounts[k] = self.losses[number, k] if k < self.num_budgets else 0
        for k in range(BUDGETS, AMOUNTS):
            column.amounts[k] = self.total(&row_sums[k - BUDGETS, 0], number)
        whole.columns.push_back(column)
        for entry in range(self.starts[number], self.starts[number + 1]):
            whole.edges.push_back(Edge(self.entries[entry], 1, 0.01))
        return 0

    cdef double total(self, const double* by_row, int column) noexcept:
        cdef double total = 0
        cdef int k
        for k in range(self.starts[column], self.starts[column + 1]):
            total += by_row[self.entries[k]]
        return total

    def search(self, int64_t steps, int left=0):
        cdef int knapsacks, first = self.start.knapsacks
        if self.entropy == -INFINITY:
            return None
        self.levels.clear()
        self.levels.resize(first + 1)
        self.moves.resize(self.forced)
        self.seen.clear()
        self.advance(&self.start, -1)
        for knapsacks in range(first, -1, -1):
            if knapsacks > left:
                self.expand(&self.levels[knapsacks], min(steps // (first - left), MOST_LEVEL_STEPS))
            elif self.follow_best(self.levels[knapsacks].states):
                return list(self.chosen)
        return None

    cdef int expand(self, Level* level, int64_t steps) except -1:
        """Make the best moves from a level, until the steps are spent and a state has survived."""
        cdef Option option
        cdef int64_t last_step = self.steps + steps
        cdef bint survives = False
        cdef Level empty
        sort(level.options.begin(), level.options.end())
        for option in level.options:
            if survives and self.steps >= last_step:
                break
            survives |= self.advance(&level.states[option.second.first], option.second.second)
        level.states.swap(empty.states)
        return 0

    cdef bint advance(self, State* parent, int place) except -1:
        """Use the column at this place, if any, and keep the new state. False if it is dead."""
        cdef State* child = &self.child
        self.poll()
        self.inherit(parent, child)
        if place >= 0 and not self.use(child, &parent.beliefs.columns[place]):
            return False
        if not self.seen.insert(child.key).second:
            return False
        return self.propagate(parent, child) and self.keep(child, parent.entropy + MOST_RISE)

    cdef bint propagate(self, State* parent, State* child) except -1:
        """Narrow the child, and use the columns that become forced. False if they clash."""
        cdef int before = child.move
        cdef bint lives = self.narrow(&parent.beliefs, &child.beliefs) and self.use_forced(child)
        while lives and child.move != before:
            before = child.move
            lives = self.narrow(&child.beliefs, &child.beliefs) and self.use_forced(child)
        return lives

    cdef int inherit(self, State* parent, State* child) except -1:
        cdef int k
        child.key, child.knapsacks, child.move = parent.key, parent.knapsacks, parent.move
        child.beliefs.demands = parent.beliefs.demands
        for k in range(AMOUNTS):
            child.beliefs.betas[k] = parent.beliefs.betas[k]
            child.beliefs.targets[k] = parent.beliefs.targets[k]
        return 0

    cdef bint use(self, State* state, const Column* column) except -1:
        """False if the column clashes with those used since the state was narrowed."""
        cdef int k, row
        for k in range(self.starts[column.number], self.starts[column.number + 1]):
            row = self.entries[k]
            state.key += self.keys[row]
            state.knapsacks -= row < self.exact_owners
            state.beliefs.demands[row] -= 1
            if state.beliefs.demands[row] < 0:
                return False
        for k in range(AMOUNTS):
            state.beliefs.targets[k] -= column.amounts[k]
        self.moves.push_back(Move(column.number, state.move))
        state.move = self.moves.size() - 1
        return True

    cdef bint use_forced(self, State* state) except -1:
        """Use the columns that are alone in a row. False if they clash."""
        cdef int row
        for row in range(self.rows):
            while state.beliefs.demands[row] and self.counts[row] == 1:
                if not self.use(state, &state.beliefs.columns[self.lasts[row]]):
                    return False
        return True

    cdef bint narrow(self, Beliefs* parent, Beliefs* child) except -1:
        """Give the child the parent's columns that still fit. False if a row has none."""
        cdef const int* demands = child.demands.data()
        cdef size_t place, kept = 0, edges = 0
        cdef Column column
        cdef double copies
        cdef int k, row
        if min(child.targets[0], child.targets[1]) < 0:
            return False
        child.columns.resize(parent.columns.size())
        child.edges.resize(parent.edges.size())
        self.sums.assign(self.rows, 0)
        self.counts.assign(self.rows, 0)
        self.lasts.resize(self.rows)
        self.steps += 4 * parent.edges.size() + 3 * self.rows
        cdef const Edge* source = parent.edges.data()
        for place in range(parent.columns.size()):
            column = parent.columns[place]
            column.copies = copies = copies_of(&column, source, demands)
            if copies and column.amounts[0] <= child.targets[0] and (
                column.amounts[1] <= child.targets[1]
            ):
                for k in range(column.length):
                    row = source[k].row
                    child.edges[edges] = Edge(row, column.copies / demands[row], source[k].message)
                    self.sums[row] += child.edges[edges].copies * child.edges[edges].message
                    self.counts[row] += 1
                    self.lasts[row] = kept
                    edges += 1
                child.columns[kept] = column
                kept += 1
            source += column.length
        child.columns.resize(kept)
        child.edges.resize(edges)
        for row in range(self.rows):
            if demands[row] and not self.counts[row]:
                return False
        return True

    cdef double estimate(self, Beliefs* beliefs, int sweeps) except? -1:
        cdef Moments moments
        cdef int number
        for number in range(sweeps):
            self.poll()
            self.steps += 5 * beliefs.edges.size()
            if number % 2 == 0 and number < sweeps - 1:
                memset(&moments, 0, sizeof(Moments))
                sweep(beliefs, self.sums.data(), &moments)
                reweigh(beliefs, &moments)
            else:
                sweep(beliefs, self.sums.data(), NULL)
        self.steps += 6 * beliefs.edges.size() + 15 * self.rows
        cdef double entropy = bethe_entropy(beliefs, self.sums.data())
        return entropy if entropy < INFINITY else -INFINITY

    cdef bint keep(self, State* state, double most_entropy) except -1:
        """Put a state on its level, with a move for each column of its surest row."""
        cdef Level* level = &self.levels[state.knapsacks]
        cdef const Edge* edges = state.beliefs.edges.data()
        cdef size_t place
        cdef double share
        cdef int k
        state.entropy = min(self.estimate(&state.beliefs, SWEEPS), most_entropy)
        cdef int row = self.surest_row(&state.beliefs)
        for place in range(state.beliefs.columns.size()):
            for k in range(state.beliefs.columns[place].length):
                if edges[k].row == row:
                    share = edges[k].copies * edges[k].message / self.sums[row]
                    level.options.push_back(
                        Option(
                            -state.entropy - log(share + LEAST_SHARE),
                            pair[int, int](level.states.size(), place),
                        )
                    )
                    break
            edges += state.beliefs.columns[place].length
        level.states.push_back(state[0])
        return True

    cdef int surest_row(self, Beliefs* beliefs) except? -1:
        """Of the rows that only patterns cover, the one with the greatest sum of squared shares."""
        cdef const Edge* edges = beliefs.edges.data()
        cdef double share, merit, best = 0
        cdef size_t place
        cdef int k, row, choice = -1
        self.purities.assign(self.rows, 0)
        for place in range(beliefs.columns.size()):
            for k in range(beliefs.columns[place].length):
                share = edges[k].copies * edges[k].message
                self.purities[edges[k].row] += (
                    share * share if edges[0].row < self.exact_owners else -INFINITY
                )
            edges += beliefs.columns[place].length
        for row in range(self.rows):
            if self.purities[row] > 0:
                self.purities[row] /= self.sums[row] * self.sums[row]
                merit = self.purities[row] * (1 + NOISE * random_fraction(&self.random))
                if merit > best:
                    best, choice = merit, row
        self.steps += 3 * beliefs.edges.size() + 5 * self.rows
        return choice

    cdef bint follow_best(self, vector[State]& states) except -1:
        """Take the moves to the best state. False if rounding has hidden that they overspend."""
        cdef size_t place, best = 0, depth = self.chosen.size()
        cdef vector[double] budgets = self.budgets
        if states.empty():
            return False
        for place in range(states.size()):
            if states[place].entropy > states[best].entropy:
                best = place
        cdef int move = states[best].move
        while move >= 0 and self.fits(self.moves[move].column):
            self.take(self.moves[move].column)
            move = self.moves[move].before
        if move >= 0:
            self.give_back(depth)
            self.budgets = budgets
        return move < 0
