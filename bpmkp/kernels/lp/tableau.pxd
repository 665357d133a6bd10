# cython: cdivision=True
"""The dual simplex on a small, dense tableau in which every variable has two finite bounds.

Row r says what the r-th basic variable is in terms of the nonbasic ones, and the last row says it
of the objective. Under finite bounds every basis is dual feasible, so a tree may jump anywhere and
go on from the basis that it has. Nothing here is a proof.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.vectors cimport add_multiple, dot

cdef enum Ending:
    OPTIMAL, BELOW_CUTOFF, INFEASIBLE, FAILED

cdef struct Tableau:
    int rows, columns  # the variables are the columns' first, and then the rows'
    vector[double] first  # the entries while every row's variable is basic
    vector[double] entries
    vector[int] basic, nonbasic
    vector[double] lower, upper  # by variable
    vector[double] basics, nonbasics  # the values, by place; the last basic one is the objective
    vector[double] sides  # of each nonbasic variable: 1 at its lower bound, and -1 at its upper
    vector[double] ratios
    double least_gain  # a smaller gain counts as 0
    int blocked  # the row that shows the LP to be infeasible
    int64_t pivots, fresh_at
    int64_t passes  # over a row or a column, which measure the work


cdef inline double* row_of(Tableau* lp, int row) noexcept:
    return lp.entries.data() + row * lp.columns


cdef inline int start(Tableau* lp) except -1:
    """Make the rows' variables basic."""
    cdef int place
    lp.entries, lp.fresh_at = lp.first, lp.pivots
    lp.basic.resize(lp.rows)
    lp.nonbasic.resize(lp.columns)
    for place in range(lp.rows):
        lp.basic[place] = lp.columns + place
    for place in range(lp.columns):
        lp.nonbasic[place] = place
    lp.basics.resize(lp.rows + 1)
    lp.nonbasics.resize(lp.columns)
    lp.ratios.resize(lp.columns)
    lp.sides.assign(lp.columns, 1)
    return 0


cdef inline int refresh(Tableau* lp) except -1:
    """Reach the same basis from the first entries, which sheds the errors of rounding."""
    cdef vector[char] is_wanted = vector[char](lp.rows + lp.columns)
    cdef int variable, row, best
    cdef double largest
    for variable in lp.basic:
        is_wanted[variable] = True
    start(lp)
    for variable in range(lp.columns):
        best, largest = -1, 1e-7
        for row in range(lp.rows if is_wanted[variable] else 0):
            if not is_wanted[lp.basic[row]] and fabs(row_of(lp, row)[variable]) > largest:
                best, largest = row, fabs(row_of(lp, row)[variable])
        if best >= 0:
            pivot(lp, best, variable)
    return 0


cdef inline void pivot(Tableau* lp, int row, int column) noexcept:
    cdef double* pivot_row = row_of(lp, row)
    cdef double factor = -1 / pivot_row[column]
    cdef int other
    pivot_row[column] = -1
    for other in range(lp.columns):
        pivot_row[other] *= factor
    for other in range(lp.rows + 1):
        factor = row_of(lp, other)[column]
        if other != row and factor != 0:
            row_of(lp, other)[column] = 0
            if fabs(factor) > 1e-13 or other == lp.rows:
                add_multiple(row_of(lp, other), pivot_row, factor, lp.columns)
                lp.passes += 1
    lp.basic[row], lp.nonbasic[column] = lp.nonbasic[column], lp.basic[row]
    lp.pivots += 1
    lp.passes += 20  # for choosing the row and the column


cdef inline Ending solve(Tableau* lp, double cutoff) noexcept:
    """Go on from the present basis, under the present bounds."""
    cdef double* gains = row_of(lp, lp.rows)
    cdef int column, row, _pivot
    cdef double excess, bound
    for column in range(lp.columns):
        if gains[column] * lp.sides[column] > lp.least_gain:
            lp.sides[column] = -lp.sides[column]
        lp.nonbasics[column] = resting(lp, column)
    for row in range(lp.rows + 1):
        lp.basics[row] = dot(row_of(lp, row), lp.nonbasics.data(), lp.columns)
    lp.passes += lp.rows
    for _pivot in range(50 + 10 * lp.rows):
        if lp.basics[lp.rows] < cutoff:
            return BELOW_CUTOFF
        row = leaving(lp)
        if row < 0:
            return OPTIMAL
        excess = excess_of(lp, row)
        bound, column = lp.basics[row] - excess, entering(lp, row, excess)
        if column < 0:
            lp.blocked = row
            return INFEASIBLE
        move(lp, column, (bound - lp.basics[row]) / row_of(lp, row)[column])
        lp.basics[row], lp.sides[column] = lp.nonbasics[column], -1 if excess > 0 else 1
        pivot(lp, row, column)
        lp.nonbasics[column] = resting(lp, column)
    return FAILED


cdef inline double resting(Tableau* lp, int column) noexcept:
    return lp.lower[lp.nonbasic[column]] if lp.sides[column] > 0 else lp.upper[lp.nonbasic[column]]


cdef inline double excess_of(Tableau* lp, int row) noexcept:
    """How far a basic variable is above its upper bound, or below its lower if negative."""
    cdef int variable = lp.basic[row]
    return lp.basics[row] - min(max(lp.basics[row], lp.lower[variable]), lp.upper[variable])


cdef inline void move(Tableau* lp, int column, double step) noexcept:
    cdef int row
    lp.nonbasics[column] += step
    for row in range(lp.rows + 1):
        lp.basics[row] += step * row_of(lp, row)[column]


cdef inline int leaving(Tableau* lp) noexcept:
    """The row that is furthest out of bounds for its length, or -1."""
    cdef int row, choice = -1
    cdef double excess, merit, best = 0
    for row in range(lp.rows):
        excess = excess_of(lp, row)
        if fabs(excess) > 1e-9:
            merit = excess * excess / (1 + dot(row_of(lp, row), row_of(lp, row), lp.columns))
            if merit > best:
                best, choice = merit, row
    return choice


cdef inline int entering(Tableau* lp, int row, double excess) noexcept:
    """The column that mends a row at the least loss, or -1 if none can.

    Columns that mend too little go to their other bound on the way (Maros's long step).
    """
    cdef double* slopes = row_of(lp, row)
    cdef double* gains = row_of(lp, lp.rows)
    cdef double slope, loss, span, least, sign = -1 if excess > 0 else 1, left = fabs(excess)
    cdef int column, choice
    for column in range(lp.columns):
        slope, lp.ratios[column] = sign * lp.sides[column] * slopes[column], INFINITY
        if slope > 1e-9 and lp.lower[lp.nonbasic[column]] < lp.upper[lp.nonbasic[column]]:
            # Of equal losses, the trace that is added prefers the larger pivot.
            loss = max(-gains[column] * lp.sides[column], 0.0)
            lp.ratios[column] = (loss + lp.least_gain) / slope
    while True:
        choice, least = -1, INFINITY
        for column in range(lp.columns):
            if lp.ratios[column] < least:
                choice, least = column, lp.ratios[column]
        if choice < 0:
            return -1
        span = lp.upper[lp.nonbasic[choice]] - lp.lower[lp.nonbasic[choice]]
        left -= span * fabs(slopes[choice])
        if left <= 1e-9:
            return choice
        move(lp, choice, lp.sides[choice] * span)
        lp.sides[choice], lp.ratios[choice] = -lp.sides[choice], INFINITY
