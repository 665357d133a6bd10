# cython: cdivision=True
"""The basis of a small LP, with its inverse written out in full.

A pivot costs rows² multiplications, but they run in vectors within the cache. Up to a few hundred
rows that is several times quicker than a sparse factorisation.
"""

from libc.math cimport fabs
from libcpp.vector cimport vector

from bpmkp.kernels.common.vectors cimport add_and_eliminate, add_multiple, dot

cdef struct Inverse:
    int size
    vector[double] entries  # row by row


cdef inline int set_identity(Inverse& inverse, int size) except -1:
    cdef int row
    inverse.size = size
    inverse.entries.assign(size * size, 0)
    for row in range(size):
        inverse.entries[row * size + row] = 1
    return 0


cdef inline double* row_of(Inverse& inverse, int row) noexcept:
    return inverse.entries.data() + row * inverse.size


cdef inline double squared_norm(Inverse& inverse, int row) noexcept:
    return dot(row_of(inverse, row), row_of(inverse, row), inverse.size)


cdef inline void add_inverse_column(
    Inverse& inverse, int column, double factor, double* direction
) noexcept:
    """`direction` += factor · a column of the inverse."""
    cdef int row, size = inverse.size
    cdef const double* entries = inverse.entries.data() + column
    for row in range(size):
        direction[row] += factor * entries[row * size]


cdef inline int eliminate(
    Inverse& inverse, int row, const double* direction, double* products
) noexcept:
    """Bring a column into the basis at `row`, and return how many rows changed.

    `direction` is the inverse times that column. Unless `products` is null, it gains `direction`
    times the old inverse, which the primal steepest edge needs.
    """
    cdef int other, changed = 0, size = inverse.size
    cdef double* pivot_row = row_of(inverse, row)
    cdef double factor = 1 / direction[row]
    if products:
        add_multiple(products, pivot_row, direction[row], size)
    for other in range(size):
        pivot_row[other] *= factor
    for other in range(size):
        factor = direction[other]
        if other == row or fabs(factor) < 1e-12:
            continue
        changed += 1
        if products:
            add_and_eliminate(products, row_of(inverse, other), pivot_row, factor, size)
        else:
            add_multiple(row_of(inverse, other), pivot_row, -factor, size)
    return changed
