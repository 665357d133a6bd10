"""Counts a kernel's steps, and calls `check` at the first and then about every millisecond."""

from libc.stdint cimport int64_t

cdef enum:
    STEPS_PER_CHECK = 100000

cdef struct Meter:
    int64_t steps
    int64_t next_check


cdef inline int spend(Meter* meter, int64_t steps, object check) except -1:
    meter.steps += steps
    if meter.steps >= meter.next_check:
        meter.next_check = meter.steps + STEPS_PER_CHECK
        check()
    return 0
