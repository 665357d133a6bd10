// Prints each operation on which the standard C++ of compiler.h differs from the built-ins.

#include <cstdio>
#include <random>
#include <vector>

#include "compiler.h"

using bpmkp::portable::wide;

struct Number {
    wide portable;
    __int128 built_in;
};

// Division reads the upper word, and is itself compared through a cast of the lower one.
bool agree(wide a, __int128 b) {
    wide upper = (a - wide(uint64_t(a))) / (wide(UINT64_MAX) + 1);
    return uint64_t(a) == uint64_t(b) && int64_t(upper) == int64_t(b >> 64);
}

#define EXPECT(claim) \
    if (!(claim)) std::puts(#claim)
#define SAME_NUMBER(op) EXPECT(agree(a.portable op b.portable, a.built_in op b.built_in))
#define SAME_TRUTH(op) EXPECT((a.portable op b.portable) == (a.built_in op b.built_in))

int main() {
    std::mt19937_64 random(1);
    std::vector<int64_t> words = {0, 1, -1, 2, UINT32_MAX, 1LL << 32, INT64_MAX, -INT64_MAX};
    for (int shift = 0; shift < 64; shift += 8) words.push_back(int64_t(random()) >> shift);

    std::vector<Number> numbers;
    for (int64_t x : words) {
        for (int64_t y : words) numbers.push_back({wide(x) * y, __int128(x) * y});
    }
    for (Number a : numbers) {
        EXPECT(agree(a.portable, a.built_in));
        EXPECT(agree(-a.portable, -a.built_in));
        EXPECT(bool(a.portable) == bool(a.built_in));
        EXPECT(float((long double)a.portable) == float((long double)a.built_in));
        for (Number b : numbers) {
            SAME_NUMBER(+);
            SAME_NUMBER(-);
            SAME_NUMBER(^);
            SAME_TRUTH(<);
            SAME_TRUTH(<=);
            SAME_TRUTH(>);
            SAME_TRUTH(>=);
            SAME_TRUTH(==);
            SAME_TRUTH(!=);
            __int128 product;
            if (!__builtin_mul_overflow(a.built_in, b.built_in, &product)) {
                SAME_NUMBER(*);
            }
            if (b.built_in != 0) {
                SAME_NUMBER(/);
                SAME_NUMBER(%);
            }
        }
    }
    for (int zeros = 0; zeros < 64; zeros++) {
        EXPECT(bpmkp::portable::leading_zeros(1ULL << 63 >> zeros) == zeros);
        EXPECT(bpmkp::portable::leading_zeros(UINT64_MAX >> zeros) == zeros);
    }
}
