// All that depends on the compiler: a signed integer of 128 bits, a count of leading zeros, and the
// choice of vector instructions.
//
// GCC and Clang have these built in. Other compilers get them in standard C++, and so does a build
// that defines BPMKP_PORTABLE.

#pragma once

#include <cstdint>
#include <type_traits>

// Compiles a function twice, and takes the AVX2 form at run time if the processor has it. Fused
// multiply-add stays off, so both forms round alike. The choice needs glibc's indirect functions.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(BPMKP_PORTABLE) && \
    (!defined(__clang__) || __clang_major__ >= 14)
#define BPMKP_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define BPMKP_VECTORISED
#endif

namespace bpmkp {
namespace portable {

// The zeros above the highest set bit. `bits` must not be 0.
inline int leading_zeros(uint64_t bits) {
    int zeros = 0;
    for (int width = 32; width > 0; width /= 2) {
        if (bits >> (64 - width) == 0) {
            zeros += width;
            bits <<= width;
        }
    }
    return zeros;
}

// An integer in two's complement. It has the operators that Cython writes for the kernels. It
// becomes a built-in number only by a cast, so a missing operator is an error of compilation.
class wide {
    uint64_t high, low;

    template <class Number>
    using if_integer = std::enable_if_t<std::is_integral_v<Number> || std::is_enum_v<Number>, int>;

    wide(uint64_t high, uint64_t low) : high(high), low(low) {}

    bool is_negative() const { return high >> 63; }

    wide negated_if(bool condition) const { return condition ? -*this : *this; }

    // The upper 64 bits of a product, from the products of the factors' halves.
    static uint64_t carry_of_product(uint64_t a, uint64_t b) {
        const uint64_t half = 0xFFFFFFFF;
        uint64_t first = (a >> 32) * (b & half) + ((a & half) * (b & half) >> 32);
        uint64_t second = (a & half) * (b >> 32) + (first & half);
        return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
    }

    // Long division in base 2, of numbers that are not negative.
    static wide quotient(wide dividend, wide divisor) {
        wide result = 0, rest = 0;
        for (int bit = 127; bit >= 0; bit--) {
            rest = rest + rest + ((bit >= 64 ? dividend.high : dividend.low) >> bit % 64 & 1);
            result = result + result;
            if (!(rest - divisor).is_negative()) {
                rest = rest - divisor;
                result.low |= 1;
            }
        }
        return result;
    }

  public:
    wide() = default;

    template <class Integer, if_integer<Integer> = 0>
    wide(Integer value) : high(value < Integer() ? ~uint64_t() : 0), low(uint64_t(value)) {}

    template <class Integer, if_integer<Integer> = 0>
    explicit operator Integer() const {
        return Integer(low);
    }

    explicit operator bool() const { return high || low; }

    explicit operator long double() const {
        wide size = negated_if(is_negative());
        long double value = size.high * 0x1p64L + size.low;
        return is_negative() ? -value : value;
    }

    wide operator-() const { return 0 - *this; }

    friend wide operator+(wide a, wide b) {
        return {a.high + b.high + (a.low + b.low < a.low), a.low + b.low};
    }

    friend wide operator-(wide a, wide b) {
        return {a.high - b.high - (a.low < b.low), a.low - b.low};
    }

    friend wide operator*(wide a, wide b) {
        return {a.high * b.low + a.low * b.high + carry_of_product(a.low, b.low), a.low * b.low};
    }

    // It rounds towards zero, as the built-in integers do.
    friend wide operator/(wide a, wide b) {
        return quotient(a.negated_if(a.is_negative()), b.negated_if(b.is_negative()))
            .negated_if(a.is_negative() != b.is_negative());
    }

    friend wide operator%(wide a, wide b) { return a - a / b * b; }
    friend wide operator^(wide a, wide b) { return {a.high ^ b.high, a.low ^ b.low}; }

    friend bool operator<(wide a, wide b) {
        return a.high == b.high ? a.low < b.low : int64_t(a.high) < int64_t(b.high);
    }

    friend bool operator==(wide a, wide b) { return a.high == b.high && a.low == b.low; }
    friend bool operator!=(wide a, wide b) { return !(a == b); }
    friend bool operator>(wide a, wide b) { return b < a; }
    friend bool operator<=(wide a, wide b) { return !(b < a); }
    friend bool operator>=(wide a, wide b) { return !(a < b); }
};

}  // namespace portable

// On Windows, Clang has the type but lacks the library that divides it.
#if defined(__SIZEOF_INT128__) && !defined(_MSC_VER) && !defined(BPMKP_PORTABLE)
using wide = __int128;
inline int leading_zeros(uint64_t bits) { return __builtin_clzll(bits); }
#else
using portable::leading_zeros;
using portable::wide;
#endif

}  // namespace bpmkp
