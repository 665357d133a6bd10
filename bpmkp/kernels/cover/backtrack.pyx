# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""A complete search for a packing, in linear memory: each item tries each knapsack in turn.

Items come heaviest first. Equal items take knapsacks in order, only the first of equal empty
knapsacks is tried, and a branch ends once the space that no item can use exceeds the slack.
"""

from libc.stdint cimport int64_t

import numpy as np

cdef int64_t STEPS_PER_CHECK = 1 << 19
cdef int64_t STEPS_PER_CALLBACK = 2048


def backtrack(
    const int64_t[::1] weights,
    const int64_t[::1] item_kinds,
    const int64_t[::1] capacities,
    const int64_t[::1] cardinalities,
    const int64_t[::1] knapsack_kinds,
    allows,
    int64_t steps,
    check,
):
    cdef int64_t items = weights.shape[0], knapsacks = capacities.shape[0]
    cdef int64_t[::1] homes = np.full(items, -1, dtype=np.int64)
    cdef int64_t[::1] space = np.array(capacities)
    cdef int64_t[::1] counts = np.zeros(knapsacks, dtype=np.int64)
    cdef int64_t[::1] wasted = np.zeros(items, dtype=np.int64)
    cdef int64_t slack = np.sum(capacities) - np.sum(weights), lightest = weights[items - 1]
    cdef int64_t item = 0, home, done = 0, next_check = STEPS_PER_CHECK
    while 0 <= item < items:
        if done >= next_check:
            next_check = done + STEPS_PER_CHECK
            check()
        if done >= steps:
            return False, None
        done += 4
        home = homes[item]
        if home >= 0:
            space[home] += weights[item]
            counts[home] -= 1
            slack += wasted[item]
        elif item and item_kinds[item] == item_kinds[item - 1]:
            home = homes[item - 1] - 1
        home += 1
        while home < knapsacks and (
            space[home] < weights[item]
            or counts[home] >= cardinalities[home]
            or home and counts[home - 1] == 0 and knapsack_kinds[home] == knapsack_kinds[home - 1]
        ):
            home += 1
            done += 1
        if home == knapsacks:
            homes[item] = -1
            item -= 1
            continue
        homes[item] = home
        space[home] -= weights[item]
        counts[home] += 1
        wasted[item] = 0
        if space[home] < lightest or counts[home] == cardinalities[home]:
            wasted[item] = space[home]
        slack -= wasted[item]
        if slack >= 0 and allows is not None:
            done += STEPS_PER_CALLBACK
            if not allows(home, np.flatnonzero(np.asarray(homes) == home)):
                continue
        if slack >= 0:
            item += 1
    return item < 0, np.asarray(homes) if item == items else None
