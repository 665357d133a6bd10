# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Branch-and-bound on a small integer program, whose proofs hold for numbers of any size.

    maximise profits · x   subject to   s = A x,   with bounds on every x and s

All of x and s are whole, so the tree may branch on a row's sum too. A node is dropped only on a
bound that is computed anew from the LP's multipliers and the exact data, with a margin for the
rounding (Neumaier and Shcherbina, 2004). A solution is checked in integers. The tree takes the best
open node, and plunges from it to a leaf.
"""

from libc.float cimport LDBL_EPSILON
from libc.math cimport INFINITY, fabs, fabsl, floor, nextafter
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.lp.tableau cimport (
    INFEASIBLE, OPTIMAL, Ending, Tableau, excess_of, refresh, row_of, solve, start
)

import numpy as np

cdef double WHOLE = 1e-6
cdef int64_t MOST_NODES = 3_000_000  # that are kept; with the queue they take about 150 MB
cdef int64_t CELLS_PER_STEP = 32  # of the tableau, in a pass
cdef int64_t PIVOTS_PER_REFRESH = 30  # for each row
cdef int ROOT = 0

cdef struct Entry:
    int variable
    int64_t value

cdef struct Node:
    int parent, variable
    int64_t limit  # the variable's new bound
    bint is_up
    float distance  # from the variable's value in the parent's LP

cdef struct History:
    double loss, count


cdef class IntegerTree:
    cdef Tableau lp
    cdef vector[vector[Entry]] rows, by_column
    cdef vector[pair[double, int]] order
    cdef vector[int64_t] profits, root_lower, root_upper, lower, upper, ranks, point
    cdef vector[double] units  # of each variable, in the LP
    cdef vector[long double] gains
    cdef vector[double] sizes
    cdef vector[Node] tree
    cdef priority_queue[pair[double, int]] open
    cdef vector[History] histories  # down and up for each variable, and last for any
    cdef int64_t target
    cdef int columns, variables
    cdef object check
    cdef Meter meter
    cdef readonly int64_t nodes
    cdef readonly object solution

    def __init__(self, matrix, profits, lower, upper, ranks, check):
        cdef Tableau* lp = &self.lp
        lp.rows, lp.columns = matrix.shape
        self.columns, self.variables, self.check = lp.columns, lp.rows + lp.columns, check
        if len(profits) != lp.columns or {len(lower), len(upper), len(ranks)} != {self.variables}:
            raise ValueError("the bounds and ranks need an entry for each column and each row")
        self.profits, self.root_lower, self.root_upper, self.ranks = profits, lower, upper, ranks
        units = np.ldexp(1.0, -np.frexp(np.abs(matrix).max(axis=1, initial=1))[1])
        self.units = np.append(np.ones(lp.columns), units)
        lp.first = np.vstack([matrix * units[:, None], profits]).ravel()
        lp.least_gain = 1e-7 + 1e-15 * np.abs(profits).max(initial=0)
        lp.lower.resize(self.variables)
        lp.upper.resize(self.variables)
        start(lp)
        self.rows.resize(lp.rows)
        self.by_column.resize(lp.columns)
        for row, column in zip(*np.nonzero(matrix)):
            self.rows[row].push_back(Entry(column, matrix[row, column]))
            self.by_column[column].push_back(Entry(lp.columns + row, matrix[row, column]))
        self.gains.resize(self.variables)
        self.histories.resize(2 * self.variables + 2)
        self.tree.push_back(Node(ROOT, 0, 0, False, 0))
        self.open.push(pair[double, int](INFINITY, ROOT))

    @property
    def steps(self):
        return self.meter.steps

    @property
    def bound(self):
        return -INFINITY if self.open.empty() else self.open.top().first

    @property
    def is_full(self):
        return <int64_t>self.tree.size() >= MOST_NODES

    def advance(self, int64_t target, int64_t steps):
        cdef int64_t last_step = self.meter.steps + steps
        cdef pair[double, int] best
        self.target, self.solution = max(target, self.target) if self.nodes else target, None
        while not self.open.empty() and self.meter.steps < last_step and self.solution is None:
            best = self.open.top()
            if best.first < self.target:
                self.open = priority_queue[pair[double, int]]()
            elif <int64_t>self.tree.size() >= MOST_NODES:
                break
            else:
                self.open.pop()
                self.plunge(best.second, best.first, last_step + steps)

    cdef int plunge(self, int node, double bound, int64_t last_step) except -1:
        """Go down from an open node, and leave the other child of each branching open."""
        cdef double before
        cdef int above = node
        self.lower, self.upper = self.root_lower, self.root_upper
        while above != ROOT:
            self.narrow(&self.tree[above])
            above = self.tree[above].parent
        while True:
            before, bound = bound, min(bound, self.evaluate())
            if node != ROOT and before < INFINITY:
                self.learn(&self.tree[node], before - max(bound, <double>self.target - 1))
            if bound >= self.target:
                self.try_point()
            node = self.branch(node, bound) if bound >= self.target else ROOT
            if node == ROOT:
                return 0
            if self.meter.steps > last_step:
                self.open.push(pair[double, int](bound, node))
                return 0
            self.narrow(&self.tree[node])

    cdef void narrow(self, Node* node) noexcept:
        if node.is_up:
            self.lower[node.variable] = max(self.lower[node.variable], node.limit)
        else:
            self.upper[node.variable] = min(self.upper[node.variable], node.limit)

    cdef double evaluate(self) except? -1:
        """Solve the node's LP, narrow its bounds to the target, and return a proven bound."""
        cdef Tableau* lp = &self.lp
        cdef int variable
        cdef int64_t work = lp.passes
        cdef long double bound
        cdef Ending ending
        for variable in range(self.variables):
            lp.lower[variable] = self.lower[variable] * self.units[variable]
            lp.upper[variable] = self.upper[variable] * self.units[variable]
        if lp.pivots > lp.fresh_at + PIVOTS_PER_REFRESH * (lp.rows + 1):
            refresh(lp)
        ending = solve(lp, self.target - 0.01)
        bound = self.proven(ending)
        if ending != OPTIMAL and bound >= self.target:
            refresh(lp)
            bound = self.proven(solve(lp, -INFINITY))
        self.nodes += 1
        work = (lp.passes - work) * (1 + lp.columns // CELLS_PER_STEP)
        spend(&self.meter, work + 8 * self.variables, self.check)
        if bound >= self.target:
            self.fix(bound - self.target)
        return nextafter(<double>bound, INFINITY)

    cdef long double proven(self, Ending ending) noexcept:
        """A bound on the node that rests on the exact data alone. It leaves the `gains`."""
        cdef Tableau* lp = &self.lp
        cdef double sign
        if ending == INFEASIBLE:
            sign = 1 if excess_of(lp, lp.blocked) > 0 else -1
            if self.weigh(lp.blocked, -sign) < 0:
                return -INFINITY
        return self.weigh(lp.rows, 1)

    cdef long double weigh(self, int source, double sign) noexcept:
        """The most that profits · x + y · (s − A x) can be, with y from a row of the tableau.

        The profits count only if that is the objective's row. It is infinite if y is no number.
        """
        cdef Tableau* lp = &self.lp
        cdef int variable, place
        cdef long double price, total = 0
        cdef double magnitude = 0, reach
        cdef Entry entry
        for variable in range(self.variables):
            self.gains[variable] = 0
        for place in range(lp.columns):
            if lp.nonbasic[place] >= self.columns:
                self.gains[lp.nonbasic[place]] = sign * row_of(lp, source)[place]
        if source < lp.rows and lp.basic[source] >= self.columns:
            self.gains[lp.basic[source]] = -sign
        self.sizes.assign(self.variables, 0)
        for variable in range(self.columns if source == lp.rows else 0):
            self.gains[variable] = self.profits[variable]
            self.sizes[variable] = fabs(self.profits[variable])
        for variable in range(self.columns, self.variables):
            price = self.gains[variable] = self.gains[variable] * self.units[variable]
            if price != 0:
                self.sizes[variable] = fabs(price)
                for entry in self.rows[variable - self.columns]:
                    self.gains[entry.variable] -= price * entry.value
                    self.sizes[entry.variable] += self.sizes[variable] * fabs(entry.value)
        for variable in range(self.variables):
            price = self.gains[variable]
            total += price * (self.upper[variable] if price > 0 else self.lower[variable])
            reach = max(fabs(self.lower[variable]), fabs(self.upper[variable]))
            magnitude += self.sizes[variable] * reach
        # No sum here has more terms than there are rows and variables together.
        total += magnitude * (lp.rows + self.variables + 8) * LDBL_EPSILON
        return total if fabsl(total) < INFINITY else INFINITY

    cdef void fix(self, long double gap) noexcept:
        """Keep each variable within the distance from its best bound that loses at most the gap."""
        cdef int variable
        cdef long double loss
        cdef int64_t reach
        for variable in range(self.variables):
            loss = fabsl(self.gains[variable])
            if loss * (self.upper[variable] - self.lower[variable]) > gap:
                reach = <int64_t>(gap / loss * (1 + 1e-12))
                if reach >= self.upper[variable] - self.lower[variable]:
                    continue
                if self.gains[variable] > 0:
                    self.lower[variable] = self.upper[variable] - reach
                else:
                    self.upper[variable] = self.lower[variable] + reach

    cdef int try_point(self) except -1:
        """Round the LP's solution down, add what still fits, and keep it if it reaches the target.

        The columns that the LP has in part come first, and then those that it prices highest.
        """
        cdef int place, variable
        cdef int64_t total = 0
        cdef double value
        self.point.assign(self.variables, 0)
        self.order.clear()
        for place in range(self.variables):
            variable, value = self.variable_at(place), self.value_at(place) + WHOLE
            if variable < self.columns:
                total += self.raise_by(variable, self.below(variable, value))
                if self.point[variable] < self.upper[variable] and self.profits[variable] > 0:
                    value = self.point[variable] - value if place < self.lp.rows else 1
                    self.order.push_back(pair[double, int](value - self.gains[variable], variable))
        for variable in range(self.columns, self.variables):
            if not self.root_lower[variable] <= self.point[variable] <= self.root_upper[variable]:
                return 0
        sort(self.order.begin(), self.order.end())
        for ranked in self.order:
            if self.fits(ranked.second):
                total += self.raise_by(ranked.second, 1)
        if total >= self.target:
            self.target, self.solution = total + 1, list(self.point)[: self.columns]
        return 0

    cdef inline int64_t raise_by(self, int column, int64_t step) noexcept:
        """Raise a column of the point and the sums that it is in, and return the profit."""
        cdef Entry entry
        if step:
            self.point[column] += step
            for entry in self.by_column[column]:
                self.point[entry.variable] += step * entry.value
        return step * self.profits[column]

    cdef inline bint fits(self, int column) noexcept:
        cdef Entry entry
        cdef int64_t total
        for entry in self.by_column[column]:
            total = self.point[entry.variable] + entry.value
            if not self.root_lower[entry.variable] <= total <= self.root_upper[entry.variable]:
                return False
        return True

    cdef inline int variable_at(self, int place) noexcept:
        """The places are those of the basic variables, and then those of the others."""
        cdef int rows = self.lp.rows
        return self.lp.basic[place] if place < rows else self.lp.nonbasic[place - rows]

    cdef inline double value_at(self, int place) noexcept:
        cdef Tableau* lp = &self.lp
        cdef double value = lp.basics[place] if place < lp.rows else lp.nonbasics[place - lp.rows]
        return value / self.units[self.variable_at(place)]

    cdef inline int64_t below(self, int variable, double value) noexcept:
        """The whole number within the variable's bounds that is next below a value."""
        if not value > self.lower[variable]:
            return self.lower[variable]
        return self.upper[variable] if value >= self.upper[variable] else <int64_t>floor(value)

    cdef int branch(self, int node, double bound) except -1:
        """Split a node, leave one child open and return the other, or `ROOT` if all is fixed."""
        cdef int place, variable, choice = -1
        cdef double value, part, score, chosen = 0
        cdef pair[int64_t, double] merit, best = pair[int64_t, double](-1, 0)
        for place in range(self.lp.rows):
            variable, value = self.lp.basic[place], self.value_at(place)
            part = value - floor(value)
            if WHOLE < part < 1 - WHOLE and self.lower[variable] < value < self.upper[variable]:
                score = self.rate(2 * variable) * part * self.rate(2 * variable + 1) * (1 - part)
                merit = pair[int64_t, double](self.ranks[variable], score)
                if merit.first >= 0 and merit > best:
                    best, choice, chosen = merit, variable, value
        # If the LP is whole or has failed and the node is still open, any split makes progress.
        for variable in range(self.columns if choice < 0 else 0):
            if self.lower[variable] < self.upper[variable]:
                choice, chosen = variable, (self.lower[variable] + self.upper[variable] | 1) / 2.0
                break
        if choice < 0:
            return ROOT
        cdef int64_t limit = min(self.below(choice, chosen), self.upper[choice] - 1)
        cdef int down = self.tree.size()
        part = min(max(chosen - limit, WHOLE), 1 - WHOLE)
        self.tree.push_back(Node(node, choice, limit, False, part))
        self.tree.push_back(Node(node, choice, limit + 1, True, 1 - part))
        cdef bint goes_up = self.rate(2 * choice + 1) * (1 - part) <= self.rate(2 * choice) * part
        self.open.push(pair[double, int](bound, down + (not goes_up)))
        return down + goes_up

    cdef void learn(self, Node* node, double loss) noexcept:
        cdef int key
        for key in (2 * node.variable + node.is_up, 2 * self.variables + node.is_up):
            self.histories[key].loss += max(loss, 0.0) / max(node.distance, <float>0.01)
            self.histories[key].count += 1

    cdef inline double rate(self, int key) noexcept:
        """What a unit of a variable's move has lost on average, or else that of any variable."""
        cdef History* history = &self.histories[key]
        if history.count == 0:
            history = &self.histories[2 * self.variables + key % 2]
        return WHOLE + history.loss / max(history.count, 1.0)
