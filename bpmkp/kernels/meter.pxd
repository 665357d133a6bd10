"""Counts a kernel's steps, and calls `check` about every millisecond."""

from libc.stdint cimport int64_t

from bpmkp.kernels.ratios cimport STEPS_PER_CHECK

cdef struct Meter:
    int64_t steps
    int64_t checked_at


cdef inline int spend(Meter* meter, int64_t steps, object check) except -1:
    meter.steps += steps
    if meter.steps - meter.checked_at > STEPS_PER_CHECK:
        meter.checked_at = meter.steps
        check()
    return 0
