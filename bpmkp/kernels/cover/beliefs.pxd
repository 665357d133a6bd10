# cython: cdivision=True
"""Belief propagation on an exact cover, which estimates how many covers there are.

Column a has the weight w_a = exp(−β · amounts_a), and sends each of its rows r the message

    m_ar = w_a / Π (S_q − m_aq)   over its other rows q,   where S_r = Σ_a m_ar.

At a fixed point, m_ar / S_r estimates the share of the covers that use the column, and

    Σ_r ln S_r + Σ_a ln ((w_a + Π_r (S_r − m_ar)) / Π_r S_r) + β · targets

is the Bethe estimate of the logarithm of their number (Yedidia, Freeman and Weiss, 2005). A row
of demand d stands for d equal rows.

The first amounts are losses, whose targets are budgets. The others are sums of rows, such as the
total weight. Every cover meets those, but messages alone would take hundreds of sweeps to do so.
"""

from libc.math cimport exp, fabs, lgamma, log
from libcpp.vector cimport vector

cdef enum:
    BUDGETS = 2
    AMOUNTS = 4

cdef struct Edge:
    int row
    float copies  # of the column at one copy of the row
    double message

cdef struct Column:
    int number, length
    float copies, weight
    float[AMOUNTS] amounts

cdef struct Beliefs:
    vector[Column] columns
    vector[Edge] edges  # those of each column in turn
    vector[int] demands
    double[AMOUNTS] targets
    double[AMOUNTS] betas

cdef struct Moments:
    double[AMOUNTS] totals
    double[AMOUNTS] sizes
    double[AMOUNTS][AMOUNTS] products


cdef inline double cavity(const double* sums, const Edge* edge) noexcept:
    return max(sums[edge.row] - edge.message, 1e-9)


cdef inline void sweep(Beliefs* beliefs, double* sums, Moments* moments) noexcept:
    """Update each column's messages in turn. `sums` holds the S_r, and `moments` may be null."""
    cdef Edge* edges = beliefs.edges.data()
    cdef Column* column
    cdef double product, odds, message
    cdef size_t place
    cdef int k
    for place in range(beliefs.columns.size()):
        column, product = &beliefs.columns[place], 1
        for k in range(column.length):
            product *= cavity(sums, edges + k)
        odds = min(column.weight / product, 1e4) + 1e-30  # so that no message is 0 or infinite
        for k in range(column.length):
            message = odds * cavity(sums, edges + k)
            sums[edges[k].row] += edges[k].copies * (message - edges[k].message)
            edges[k].message = message
        edges += column.length
        if moments:
            add_moments(moments, column, odds / (1 + odds))


cdef inline void add_moments(Moments* moments, const Column* column, double share) noexcept:
    cdef int k, other
    cdef double amount
    for k in range(AMOUNTS):
        amount = column.copies * share * column.amounts[k]
        moments.totals[k] += amount
        moments.sizes[k] += fabs(amount) * (1 - share)
        for other in range(AMOUNTS):
            moments.products[k][other] += amount * (1 - share) * column.amounts[other]


cdef inline void reweigh(Beliefs* beliefs, const Moments* moments) noexcept:
    """A Newton step on β, which changes the weight of a typical column by at most a factor e."""
    cdef double[AMOUNTS] steps
    cdef double excess, curvature, longest, exponent
    cdef Column* column
    cdef size_t place
    cdef int k, other, _round
    for k in range(AMOUNTS):
        steps[k] = 0
    for _round in range(3):
        for k in range(AMOUNTS):
            curvature = moments.products[k][k]
            if curvature < 1e-9:
                continue
            excess, longest = moments.totals[k] - beliefs.targets[k], moments.sizes[k] / curvature
            for other in range(AMOUNTS):
                excess -= moments.products[k][other] * steps[other]
            steps[k] = max(-longest, min(steps[k] + excess / curvature, longest))
            if k < BUDGETS:
                steps[k] = max(steps[k], -beliefs.betas[k])
    for k in range(AMOUNTS):
        beliefs.betas[k] += steps[k]
    for place in range(beliefs.columns.size()):
        column, exponent = &beliefs.columns[place], 0
        for k in range(AMOUNTS):
            exponent -= beliefs.betas[k] * column.amounts[k]
        column.weight = exp(<float>max(-80.0, min(exponent, 80.0)))


cdef inline double bethe_entropy(Beliefs* beliefs, const double* sums) noexcept:
    """The estimate of the module's docstring, less the orders of equal rows."""
    cdef const Edge* edges = beliefs.edges.data()
    cdef const Column* column
    cdef double outer, inner, ratio, total = 0
    cdef size_t place
    cdef int k
    for place in range(beliefs.columns.size()):
        column, outer, inner = &beliefs.columns[place], 1, 1
        for k in range(column.length):
            outer *= max(sums[edges[k].row], 1e-9)
            inner *= cavity(sums, edges + k)
        ratio = (inner + column.weight) / outer
        total += column.copies * (
            (ratio - 1) * (3 - ratio) / 2 if fabs(ratio - 1) < 0.05 else log(ratio)
        )
        edges += column.length
    for place in range(beliefs.demands.size()):
        if beliefs.demands[place]:
            total += beliefs.demands[place] * log(max(sums[place], 1e-9))
        if beliefs.demands[place] > 1:
            total -= lgamma(beliefs.demands[place] + 1)
    for k in range(AMOUNTS):
        total += beliefs.betas[k] * beliefs.targets[k]
    return total


cdef inline double copies_of(const Column* column, const Edge* edges, const int* demands) noexcept:
    """In how many ways the column can pick among equal rows. Repeated rows are adjacent."""
    cdef double copies = demands[edges[0].row]
    cdef int k, repeats = 0
    for k in range(1, column.length):
        if edges[k].row == edges[k - 1].row:
            repeats += 1
            copies *= max(demands[edges[k].row] - repeats, 0) / (repeats + 1.0)
        else:
            repeats = 0
            copies *= demands[edges[k].row]
    return copies
