# SplitMix64 (Steele, Lea and Flood, 2014): the same numbers for a seed on every platform.

from libc.stdint cimport int64_t, uint64_t


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = state[0]
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline double random_fraction(uint64_t* state) noexcept nogil:
    return (random_bits(state) >> 11) * (1.0 / 9007199254740992.0)


cdef inline int64_t random_below(uint64_t* state, int64_t limit) noexcept nogil:
    return <int64_t>(random_fraction(state) * limit)


cdef inline uint64_t scrambled(uint64_t number) noexcept nogil:
    """A fixed pseudo-random function."""
    number = (number + 1) * 0x9E3779B97F4A7C15ULL
    number = (number ^ (number >> 29)) * 0xBF58476D1CE4E5B9ULL
    return number ^ (number >> 32)
