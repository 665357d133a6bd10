# cython: cdivision=True
"""Tables of dynamic programming over items that stand in blocks, one block for each label.

A table keeps to one dimension: the weight, or the mix of all resources. Its row j has the most that
the entries from j on add within each amount. The block of entry j − 1 counts as set up, and every
later block must pay for its set-up. Under a limit on labels, a row has a layer for each number of
further blocks. Amounts lose their last bits, so that a table of any width is a relaxation.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.common.vectors cimport relax

cdef enum:
    CELLS_PER_STEP = 8

cdef struct Entry:
    int64_t item, copies
    int64_t[2] uses, setups  # by dimension; the set-up counts only if the entry opens a block
    bint opens
    double value, setup_value

cdef struct Table:
    int64_t shift, width, layers
    vector[double] cells


cdef inline void lay_out(Table* table, int64_t capacity, int64_t width, int64_t layers) noexcept:
    table.shift, table.layers = 0, layers
    while capacity >> table.shift > width:
        table.shift += 1
    table.width = (capacity >> table.shift) + 1


cdef inline int fill(
    Table* table, vector[Entry]& entries, int dimension, int64_t window, Meter* meter, object check
) except -1:
    """Fill a table for the loads that leave at most `window` of its cells free."""
    cdef int64_t width = table.width, span = table.layers * width, count = entries.size()
    cdef int64_t place, cell, layer, offset, left, batch, lower = table.layers > 1
    cdef vector[double] before
    cdef Entry* entry
    table.cells.resize((count + 1) * span)
    cdef double* row = &table.cells[count * span]
    cdef double* after_block = row
    for cell in range(span):
        row[cell] = 0 if cell % width <= window else -INFINITY
    for place in range(count - 1, -1, -1):
        entry, row = &entries[place], row - span
        memcpy(row, row + span, span * sizeof(double))
        left, batch = entry.copies if entry.value > 0 or window < width else 0, 1
        while left > 0:
            if left < entry.copies:
                before.assign(row, row + span)
            offset = min(entry.uses[dimension] * batch >> table.shift, width)
            for layer in range(0, span, width):
                relax(
                    row + layer + offset,
                    (before.data() if left < entry.copies else row + span) + layer,
                    entry.value * batch,
                    width - offset,
                )
            left -= batch
            batch = min(2 * batch, left)
            meter.steps += span // CELLS_PER_STEP
        if entry.opens:
            before.assign(row, row + span)
            memcpy(row, after_block, span * sizeof(double))
            offset = min(entry.setups[dimension] >> table.shift, width)
            for layer in range(lower, table.layers):
                relax(
                    row + layer * width + offset,
                    before.data() + (layer - lower) * width,
                    entry.setup_value,
                    width - offset,
                )
            after_block = row
            meter.steps += span // CELLS_PER_STEP
        spend(meter, 4, check)
    return 0


cdef inline double most_added(Table* table, int64_t place, int64_t layer, int64_t room) noexcept:
    return table.cells[(place * table.layers + layer) * table.width + (room >> table.shift)]
