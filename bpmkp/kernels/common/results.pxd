"""Hands what a kernel has gathered in a C++ vector to Python, as an array of its own."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector


cdef inline as_array(vector[int64_t]& numbers):
    import numpy as np  # a .pxd cannot import at its top

    cdef int64_t[::1] array = np.empty(numbers.size(), dtype=np.int64)
    if numbers.size():
        memcpy(&array[0], numbers.data(), numbers.size() * sizeof(int64_t))
    return np.asarray(array)
