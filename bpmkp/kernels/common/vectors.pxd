"""Loops over rows of doubles, which use AVX2 where the processor has it. Rows must not overlap."""

from libc.stdint cimport int64_t


cdef extern from "vectors.h" namespace "bpmkp" nogil:
    void add_multiple(double* row, const double* source, double factor, int64_t count)
    void add_and_eliminate(
        double* total, double* row, const double* source, double factor, int64_t count
    )
    void relax(double* row, const double* source, double value, int64_t count)
    double dot(const double* first, const double* second, int64_t count)
