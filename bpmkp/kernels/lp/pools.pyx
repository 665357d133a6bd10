# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The pricing of the pooled LP: each item goes to the pool in which it gains most."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend


def best_pools(
    const double[:, ::1] profits,
    const double[:, ::1] uses,
    const int64_t[::1] row_pools,
    const double[::1] prices,
    const uint8_t[::1] required,
    check,
):
    cdef Py_ssize_t num_items = profits.shape[0], num_pools = profits.shape[1], item, pool, row
    all_homes, all_gains = np.empty(num_items, dtype=np.int64), np.empty(num_items)
    cdef int64_t[::1] homes = all_homes
    cdef double[::1] gains = all_gains
    cdef vector[double] charges = vector[double](num_pools)
    cdef vector[Py_ssize_t] priced = [row for row in range(len(prices)) if prices[row] > 0]
    cdef double best, gain
    cdef int64_t home
    cdef Meter meter = Meter(0, 0)
    for item in range(num_items):
        spend(&meter, 1 + (num_pools + priced.size()) // 8, check)
        for row in priced:
            charges[row_pools[row]] += prices[row] * uses[item, row]
        best, home = -INFINITY, -1
        for pool in range(num_pools):
            gain, charges[pool] = profits[item, pool] - charges[pool], 0
            if gain > best:
                best, home = gain, pool
        gains[item], homes[item] = best, home if best > 0 or required[item] else -1
    return all_homes, all_gains


def block_totals(
    const double[:, ::1] profits,
    const double[:, ::1] uses,
    const int64_t[::1] row_pools,
    const int64_t[::1] homes,
    const double[::1] quantities,
    const int64_t[::1] ends,
):
    cdef Py_ssize_t num_rows = uses.shape[1], block, item, row
    all_totals = np.zeros((len(ends) - 1, num_rows + 1))
    cdef double[:, ::1] totals = all_totals
    cdef vector[vector[Py_ssize_t]] rows_of = vector[vector[Py_ssize_t]](profits.shape[1])
    for row in range(num_rows):
        rows_of[row_pools[row]].push_back(row)
    for block in range(totals.shape[0]):
        for item in range(ends[block], ends[block + 1]):
            if homes[item] >= 0:
                totals[block, num_rows] += quantities[item] * profits[item, homes[item]]
                for row in rows_of[homes[item]]:
                    totals[block, row] += quantities[item] * uses[item, row]
    return all_totals
