# cython: cdivision=True
"""Tables of dynamic programming that bound what can still join a load.

Each table keeps to one dimension. Its row j has the most that the items from j on add within each
amount. Uses and amounts lose their last bits, so that a table of any width is a relaxation.
Table 0 is that of the last dimension, table 1 that of the one before, and so on.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.common.vectors cimport relax

cdef enum:
    MOST_CELLS = 4000000  # in all tables: 32 MB
    LEAST_WIDTH = 256  # of a table; a coarser one does not pay
    MOST_WIDTH = 16384
    CELLS_PER_STEP = 8

cdef struct Item:
    int64_t number, copies, slot, category
    double value, gain, ratio  # the gain is the value if that is positive

cdef struct Tables:
    int64_t dimensions
    int64_t filled  # how many tables hold for the present items
    vector[int64_t] shifts, widths, starts
    vector[double] cells


cdef inline bint lay_out(
    Tables* tables, const int64_t* capacities, int64_t count, int64_t items, int64_t cells
) noexcept:
    """Make room for `count` tables. False if so many cells are too few for them."""
    cdef int64_t table, shift, capacity, total = 0, rows = items + 1
    cdef int64_t most = min(<int64_t>MOST_WIDTH, min(cells, <int64_t>MOST_CELLS) // (rows * count))
    if most < min(<int64_t>LEAST_WIDTH, capacities[tables.dimensions - 1] + 1):
        return False
    tables.shifts.clear()
    tables.widths.clear()
    tables.starts.clear()
    for table in range(count):
        capacity, shift = capacities[tables.dimensions - 1 - table], 0
        while capacity >> shift > most:
            shift += 1
        tables.shifts.push_back(shift)
        tables.widths.push_back((capacity >> shift) + 1)
        tables.starts.push_back(total)
        total += rows * tables.widths.back()
    tables.starts.push_back(total)
    return True


cdef inline int fill(
    Tables* tables, vector[Item]& items, const int64_t* uses, Meter* meter, object check
) except -1:
    """Fill the tables that are laid out. `uses` is by item and dimension."""
    cdef int64_t table, item, width, shift, use, offset, left, batch, count = items.size()
    cdef double* row
    cdef vector[double] before
    tables.cells.resize(tables.starts.back())
    tables.filled = tables.widths.size()
    for table in range(tables.filled):
        width, shift = tables.widths[table], tables.shifts[table]
        row = &tables.cells[tables.starts[table] + count * width]
        for use in range(width):
            row[use] = 0
        for item in range(count - 1, -1, -1):
            row -= width
            memcpy(row, row + width, width * sizeof(double))
            use = uses[(item + 1) * tables.dimensions - 1 - table]
            offset = min(use >> shift, width)
            relax(row + offset, row + width, items[item].gain, width - offset)
            left, batch = items[item].copies - 1, 1
            while left > 0:
                batch = min(2 * batch, left)
                before.assign(row, row + width)
                offset = min(use * batch >> shift, width)
                relax(row + offset, before.data(), items[item].gain * batch, width - offset)
                left -= batch
            spend(meter, width // CELLS_PER_STEP, check)
    return 0


cdef inline double most_added(Tables* tables, const int64_t* space, int64_t item) noexcept:
    """A bound on what the items from this one on add within so much of each dimension."""
    cdef double bound = INFINITY
    cdef int64_t table, cell
    for table in range(tables.filled):
        cell = space[tables.dimensions - 1 - table] >> tables.shifts[table]
        cell += tables.starts[table] + item * tables.widths[table]
        bound = min(bound, tables.cells[cell])
    return bound


cdef inline bint is_exact(Tables* tables) noexcept:
    """Whether finer tables could bound no better."""
    return tables.dimensions == 1 and tables.filled == 1 and tables.shifts[0] == 0
