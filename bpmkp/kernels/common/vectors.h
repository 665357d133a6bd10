// The loops over rows of doubles in which the kernels spend most of their time.
//
// They are C++ because Cython cannot mark a function for AVX2. The source fixes the order of every
// sum, so the results do not depend on the width of the processor's vectors.

#pragma once

#include "compiler.h"

namespace bpmkp {

// row += factor · source
BPMKP_VECTORISED static void add_multiple(double* __restrict row, const double* __restrict source,
                                          double factor, int64_t count) {
    for (int64_t k = 0; k < count; k++) row[k] += factor * source[k];
}

// sum += factor · row, and then row −= factor · source, in one pass over the row
BPMKP_VECTORISED static void add_and_eliminate(double* __restrict sum, double* __restrict row,
                                               const double* __restrict source, double factor,
                                               int64_t count) {
    for (int64_t k = 0; k < count; k++) {
        sum[k] += factor * row[k];
        row[k] -= factor * source[k];
    }
}

// row = max(row, source + value)
BPMKP_VECTORISED static void relax(double* __restrict row, const double* __restrict source,
                                   double value, int64_t count) {
    for (int64_t k = 0; k < count; k++) {
        double gained = source[k] + value;
        row[k] = gained > row[k] ? gained : row[k];
    }
}

BPMKP_VECTORISED static double dot(const double* first, const double* second, int64_t count) {
    constexpr int lanes = 16;
    double sums[lanes] = {}, total = 0;
    int64_t k = 0;
    for (; k + lanes <= count; k += lanes) {
#pragma GCC unroll 1
        for (int lane = 0; lane < lanes; lane++) sums[lane] += first[k + lane] * second[k + lane];
    }
    for (; k < count; k++) total += first[k] * second[k];
    for (int lane = 0; lane < 4; lane++)
        total += (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12]);
    return total;
}

}  // namespace bpmkp
