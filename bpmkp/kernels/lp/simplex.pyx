# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The simplex method for column generation on few rows.

    maximise profits · x   subject to   A x ≤ limits,   lower ≤ x ≤ upper

The first variables are the rows' slacks. The dual simplex makes the basis feasible, under gains
(reduced costs) that are shifted to suit it, and the primal simplex then makes it optimal. Both
choose by steepest edge, with Harris's ratio test. They look only at the *active* columns, whose
gains were near 0 or better at the last review. Against stalling, the limits are raised by a trace.

Nothing here is a proof: the callers recompute every bound from the duals.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport nth_element
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.lp.basis cimport (
    Inverse, add_inverse_column, eliminate, row_of, set_identity, squared_norm
)
from bpmkp.kernels.common.randomness cimport random_fraction
from bpmkp.kernels.common.vectors cimport add_multiple, dot

import numpy as np

cdef double LIMIT_NOISE = 1e-7
cdef double GAIN_NOISE = 1e-6  # in the dual simplex
cdef double FEASIBLE = 1e-8  # also the error in an equation at which the inverse is rebuilt
cdef double OPTIMAL = 1e-7
cdef double OVERSTEP = 1e-10  # how far the ratio test may pass a bound, for a larger pivot
cdef double LEAST_PIVOT = 1e-7
cdef double ACTIVE_PER_ROW = 3
cdef int PIVOTS_PER_REVIEW = 100
cdef int MOST_REVIEWS = 2000  # past this the LP is cycling
cdef int NONBASIC = -1
AT_LOWER, AT_UPPER, BASIC = range(3)

cdef struct Variable:
    int start, end  # of its entries
    int row  # in which it is basic
    bint at_upper
    double profit, lower, upper

cdef struct Active:
    int variable, start, end
    double side  # 1 if it may rise, -1 if it may fall
    double gain, weight, slope  # the slope is its entry in the pivot row

cdef struct Entry:
    int row
    double value


cdef class Simplex:
    cdef vector[Variable] variables
    cdef vector[Entry] entries
    cdef vector[Active] active
    cdef vector[int] basis
    cdef Inverse inverse
    cdef vector[double] limits, raised_limits, x, prices, direction, products, farkas
    cdef int rows
    cdef uint64_t random
    cdef readonly int64_t pivots

    def __init__(self, limits):
        self.limits = limits
        self.rows = self.limits.size()
        for row in range(self.rows):
            self.raised_limits.push_back(self.limits[row] + LIMIT_NOISE * self.noise())
            self.add_column([(row, 1)], 0)
            self.basis.push_back(row)
            self.variables[row].row = row
        set_identity(self.inverse, self.rows)

    cpdef add_column(self, entries, double profit):
        cdef int row, start = self.entries.size()
        cdef double value
        for row, value in entries:
            if not 0 <= row < self.rows:
                raise IndexError("a column names a row that the LP lacks")
            self.entries.push_back(Entry(row, value))
        self.variables.push_back(
            Variable(start, self.entries.size(), NONBASIC, False, profit, 0, INFINITY)
        )

    def set_bounds(self, size_t column, double lower, double upper):
        cdef Variable* variable = &self.variables.at(self.rows + column)
        variable.lower, variable.upper = lower, upper
        variable.at_upper = variable.at_upper and upper < INFINITY

    def set_profit(self, size_t column, double profit):
        self.variables.at(self.rows + column).profit = profit

    def solve(self, check):
        cdef int _review
        cdef bint everything = False
        self.farkas.clear()
        for _review in range(MOST_REVIEWS):
            check()
            if not self.recompute():
                self.invert(self.basis)
                self.recompute()
            if self.most_infeasible() >= 0:
                self.review(everything)
                if self.run_dual():
                    continue
                if everything:
                    return False
                everything = True
                self.farkas.clear()
            elif not self.review(False):
                return True
            elif not self.run_primal():
                return False
        return False

    def values(self):
        cdef double[::1] values = np.empty(self.variables.size())
        cdef vector[double] rest = self.left_of(self.limits)
        cdef Variable* variable
        cdef size_t number
        for number in range(self.variables.size()):
            variable = &self.variables[number]
            values[number] = resting(variable)
            if variable.row != NONBASIC:
                values[number] = dot(row_of(self.inverse, variable.row), rest.data(), self.rows)
                values[number] = min(max(values[number], variable.lower), variable.upper)
        return np.asarray(values)[self.rows :]

    def states(self):
        return np.array(
            [BASIC if it.row != NONBASIC else it.at_upper for it in self.variables], dtype=np.int64
        )

    def start_from(self, states):
        cdef Variable* variable
        cdef vector[int] wanted
        cdef size_t number
        for number, state in enumerate(states):
            variable = &self.variables.at(number)
            variable.at_upper = state == AT_UPPER and variable.upper < INFINITY
            if state == BASIC:
                wanted.push_back(number)
        self.invert(wanted)

    def duals(self):
        return self.prices

    def ray(self):
        return self.farkas

    cdef double noise(self) noexcept:
        return 1 + random_fraction(&self.random)

    cdef inline double times(self, const double* multipliers, int start, int end) noexcept:
        cdef const Entry* entries = self.entries.data()
        cdef double total = 0
        cdef int k
        for k in range(start, end):
            total += multipliers[entries[k].row] * entries[k].value
        return total

    cdef inline void subtract(self, double* rest, Variable* variable, double value) noexcept:
        cdef int k
        for k in range(variable.start, variable.end):
            rest[self.entries[k].row] -= value * self.entries[k].value

    cdef vector[double] left_of(self, vector[double] rest) except *:
        """What the nonbasic variables leave of these limits."""
        cdef Variable* variable
        cdef size_t number
        for number in range(self.variables.size()):
            variable = &self.variables[number]
            if variable.row == NONBASIC and resting(variable) != 0:
                self.subtract(rest.data(), variable, resting(variable))
        return rest

    cdef bint recompute(self) except -1:
        """The basic values and the duals, afresh. False if the inverse has lost its accuracy."""
        cdef vector[double] rest = self.left_of(self.raised_limits)
        cdef Variable* variable
        cdef double error = 0
        cdef int row
        self.x.resize(self.rows)
        self.prices.assign(self.rows, 0)
        for row in range(self.rows):
            self.x[row] = dot(row_of(self.inverse, row), rest.data(), self.rows)
            variable = &self.variables[self.basis[row]]
            if variable.profit:
                add_multiple(
                    self.prices.data(), row_of(self.inverse, row), variable.profit, self.rows
                )
        for row in range(self.rows):
            variable = &self.variables[self.basis[row]]
            self.subtract(rest.data(), variable, self.x[row])
            error = max(error, fabs(self.gain_of(variable)) / OPTIMAL)
        for row in range(self.rows):
            error = max(error, fabs(rest[row]) / FEASIBLE)
        return error < 1

    cdef inline double gain_of(self, Variable* variable) noexcept:
        return variable.profit - self.times(self.prices.data(), variable.start, variable.end)

    cdef int invert(self, vector[int] wanted) except -1:
        """Pivot a basis into the identity. A column that depends on the others stays out."""
        cdef vector[char] is_taken = vector[char](self.rows)
        cdef int number, row, best
        set_identity(self.inverse, self.rows)
        for number in self.basis:
            self.variables[number].row = NONBASIC
        for number in wanted:
            if number < self.rows:
                is_taken[number] = True
        for row in range(self.rows):
            self.basis[row] = self.variables[row].row = row
        for number in wanted:
            if number < self.rows:
                continue
            self.find_direction(number)
            best = -1
            for row in range(self.rows):
                if not is_taken[row] and (
                    best < 0 or fabs(self.direction[row]) > fabs(self.direction[best])
                ):
                    best = row
            if best >= 0 and fabs(self.direction[best]) > LEAST_PIVOT:
                eliminate(self.inverse, best, self.direction.data(), NULL)
                is_taken[best], self.variables[best].row = True, NONBASIC
                self.basis[best], self.variables[number].row = number, best
        self.active.clear()
        return 0

    cdef bint review(self, bint everything) except -1:
        """Choose the active columns anew, and say whether any gains."""
        cdef vector[pair[double, int]] ranked
        cdef vector[double] weights = vector[double](self.variables.size())
        cdef size_t most = <size_t>(ACTIVE_PER_ROW * self.rows) + 20
        cdef Variable* variable
        cdef pair[double, int] rank
        cdef Active column
        cdef double gain, best = 0
        cdef int number
        for column in self.active:
            weights[column.variable] = column.weight
        for number in range(<int>self.variables.size()):
            variable = &self.variables[number]
            if variable.row != NONBASIC:
                continue
            gain = self.gain_of(variable)
            if variable.lower == variable.upper:
                variable.at_upper = gain > 0
            else:
                ranked.push_back(pair[double, int](-gain * side_of(variable), number))
                best = max(best, gain * side_of(variable))
        if ranked.size() > most and not everything:
            nth_element(ranked.begin(), ranked.begin() + most, ranked.end())
            ranked.resize(most)
        self.active.clear()
        for rank in ranked:
            number = rank.second
            gain = -rank.first * side_of(&self.variables[number])
            self.active.push_back(self.activated(number, gain, weights[number]))
        return best > OPTIMAL

    cdef inline Active activated(self, int number, double gain, double weight) noexcept:
        """A weight of 0 is unknown, and is computed when it is needed."""
        cdef Variable* variable = &self.variables[number]
        return Active(number, variable.start, variable.end, side_of(variable), gain, weight, 0)

    cdef int find_direction(self, int number) except -1:
        """`direction` = inverse · column."""
        cdef int k
        self.direction.assign(self.rows, 0)
        for k in range(self.variables[number].start, self.variables[number].end):
            add_inverse_column(
                self.inverse, self.entries[k].row, self.entries[k].value, self.direction.data()
            )
        return 0

    cdef double edge_weight(self, int number) except -1:
        """The squared length of a column's edge. It leaves the column's `direction`."""
        self.find_direction(number)
        return 1 + dot(self.direction.data(), self.direction.data(), self.rows)

    cdef bint run_primal(self) except -1:
        """False if the LP is unbounded."""
        cdef int _pivot, place, row
        cdef double weight, step
        cdef Active* column
        cdef Variable* variable
        for _pivot in range(PIVOTS_PER_REVIEW):
            place = self.steepest()
            if place < 0:
                break
            column = &self.active[place]
            variable = &self.variables[column.variable]
            weight = self.edge_weight(column.variable)
            step = variable.upper - variable.lower
            row = self.blocking(column.side, &step)
            if step == INFINITY:
                return False
            add_multiple(self.x.data(), self.direction.data(), -column.side * step, self.rows)
            if row < 0:
                variable.at_upper, column.side = not variable.at_upper, -column.side
                continue
            self.products.assign(self.rows, 0)
            eliminate(self.inverse, row, self.direction.data(), self.products.data())
            self.update_weights(row, column.gain, weight)
            self.x[row] = resting(variable) + column.side * step
            self.exchange(row, place, column.side * self.direction[row] < 0, weight)
        return True

    cdef int steepest(self) except? -1:
        """The place of the active column that gains most for its length, or -1."""
        cdef int place, choice = -1
        cdef double best = 0
        cdef Active* column
        for place in range(<int>self.active.size()):
            column = &self.active[place]
            if column.gain * column.side > OPTIMAL:
                if column.weight == 0:
                    column.weight = self.edge_weight(column.variable)
                if column.gain * column.gain > best * column.weight:
                    best, choice = column.gain * column.gain / column.weight, place
        return choice

    cdef int blocking(self, double side, double* step) noexcept:
        """The primal ratio test. It shortens `step` and returns a row, or -1 if no row blocks."""
        cdef int row, choice = -1
        cdef double longest = step[0], largest = LEAST_PIVOT
        for row in range(self.rows):
            if fabs(self.direction[row]) > LEAST_PIVOT:
                longest = min(
                    longest, (self.room(row, side) + OVERSTEP) / fabs(self.direction[row])
                )
        if longest == step[0]:
            return -1
        for row in range(self.rows):
            if largest < fabs(self.direction[row]) and (
                self.room(row, side) <= longest * fabs(self.direction[row])
            ):
                largest, choice = fabs(self.direction[row]), row
        if choice >= 0:
            step[0] = self.room(choice, side) / largest
        return choice

    cdef inline double room(self, int row, double side) noexcept:
        """How far a basic variable is from the bound towards which the entering one pushes it."""
        cdef Variable* variable = &self.variables[self.basis[row]]
        if side * self.direction[row] > 0:
            return max(self.x[row] - variable.lower, 0.0)
        return max(variable.upper - self.x[row], 0.0)

    cdef void update_weights(self, int row, double gain, double weight) noexcept:
        """The gains and the edge weights after a pivot (Goldfarb and Reid, 1977)."""
        cdef const double* pivot_row = row_of(self.inverse, row)
        cdef const double* products = self.products.data()
        cdef const Entry* entries = self.entries.data()
        cdef Active* column
        cdef double slope, product
        cdef int k, place
        for place in range(<int>self.active.size()):
            column, slope, product = &self.active[place], 0, 0
            for k in range(column.start, column.end):
                slope += pivot_row[entries[k].row] * entries[k].value
                product += products[entries[k].row] * entries[k].value
            column.slope = column.gain
            column.gain -= slope * gain
            if column.weight:
                column.weight = max(
                    column.weight + slope * (slope * weight - 2 * product), 1 + slope * slope
                )

    cdef void exchange(self, int row, int place, bint to_upper, double weight) noexcept:
        """Swap a basic variable with the active column at `place`, whose old gain is its slope."""
        cdef Active* column = &self.active[place]
        cdef int leaving = self.basis[row]
        cdef Variable* variable = &self.variables[leaving]
        cdef double pivot = self.direction[row]
        self.pivots += 1
        self.basis[row], self.variables[column.variable].row = column.variable, row
        variable.row, variable.at_upper = NONBASIC, to_upper
        column[0] = self.activated(leaving, -column.slope / pivot, weight / (pivot * pivot))
        if variable.lower == variable.upper:
            column[0] = self.active.back()
            self.active.pop_back()

    cdef int most_infeasible(self) noexcept:
        """The row that is furthest out of bounds for its length, or -1."""
        cdef int row, choice = -1
        cdef double excess, merit, best = 0
        for row in range(self.rows):
            excess = self.excess(row)
            if fabs(excess) > FEASIBLE:
                merit = excess * excess / squared_norm(self.inverse, row)
                if merit > best:
                    best, choice = merit, row
        return choice

    cdef inline double excess(self, int row) noexcept:
        """Above the upper bound, or negative below the lower."""
        cdef Variable* variable = &self.variables[self.basis[row]]
        return self.x[row] - min(max(self.x[row], variable.lower), variable.upper)

    cdef bint run_dual(self) except -1:
        """False if the active columns cannot make a row feasible. `farkas` then shows that."""
        cdef int _pivot, row, place, other
        cdef double excess, step, ratio
        cdef Active* column
        for place in range(<int>self.active.size()):
            column = &self.active[place]
            step = min(column.gain * column.side, 0.0) - GAIN_NOISE * self.noise()
            column.gain, column.weight = column.side * step, 0
        for _pivot in range(5 * PIVOTS_PER_REVIEW):
            row = self.most_infeasible()
            if row < 0:
                break
            excess = self.excess(row)
            place = self.entering(row, 1 if excess > 0 else -1)
            if place < 0:
                self.farkas.assign(self.rows, 0)
                add_multiple(self.farkas.data(), row_of(self.inverse, row), -excess, self.rows)
                return False
            column = &self.active[place]
            self.find_direction(column.variable)
            step, ratio = excess / column.slope, column.gain / column.slope
            add_multiple(self.x.data(), self.direction.data(), -step, self.rows)
            self.x[row] = resting(&self.variables[column.variable]) + step
            for other in range(<int>self.active.size()):
                if other != place:
                    self.active[other].gain -= ratio * self.active[other].slope
            column.slope = column.gain
            eliminate(self.inverse, row, self.direction.data(), NULL)
            self.exchange(row, place, excess > 0, 0)
        return True

    cdef int entering(self, int row, double sign) noexcept:
        """The dual ratio test, for a row that is too high (1) or too low (-1): a place, or -1."""
        cdef const double* pivot_row = row_of(self.inverse, row)
        cdef int place, choice = -1
        cdef double slope, longest = INFINITY, largest = LEAST_PIVOT
        cdef Active* column
        for place in range(<int>self.active.size()):
            column = &self.active[place]
            column.slope = self.times(pivot_row, column.start, column.end)
            slope = sign * column.side * column.slope
            if slope > LEAST_PIVOT:
                longest = min(longest, (max(-column.gain * column.side, 0.0) + OVERSTEP) / slope)
        for place in range(<int>self.active.size()):
            column = &self.active[place]
            slope = sign * column.side * column.slope
            if slope > largest and -column.gain * column.side <= longest * slope:
                largest, choice = slope, place
        return choice


cdef inline double resting(const Variable* variable) noexcept:
    """The value of a nonbasic variable."""
    return variable.upper if variable.at_upper else variable.lower


cdef inline double side_of(const Variable* variable) noexcept:
    return -1 if variable.at_upper else 1
