"""Two ways to a subset sum just below a target. Both read no more items than they need."""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

cdef extern from "compiler.h" namespace "bpmkp":
    int leading_zeros(uint64_t) noexcept nogil

cdef struct Subset:
    int64_t total
    uint64_t members

cdef struct Goal:
    # A sum from `enough` to `target` ends the search.
    int64_t enough
    int64_t target


cdef inline void add_weight(
    const uint64_t* sums, uint64_t* result, int64_t words, int64_t weight
) noexcept nogil:
    """The bit set `sums | sums << weight`, for a weight below 64 · words."""
    cdef int64_t skip = weight >> 6, shift = weight & 63, k
    for k in range(skip):
        result[k] = sums[k]
    result[skip] = sums[skip] | sums[0] << shift
    for k in range(skip + 1, words):
        result[k] = sums[k] | sums[k - skip] << shift | sums[k - skip - 1] >> 1 >> (63 - shift)


cdef inline bint has_sum(const uint64_t* sums, int64_t total) noexcept nogil:
    return sums[total >> 6] >> (total & 63) & 1


cdef inline int64_t largest_within(const uint64_t* sums, int64_t limit) noexcept nogil:
    """The highest bit up to `limit`. Bit 0 is always set."""
    cdef int64_t word = limit >> 6
    cdef uint64_t bits = sums[word] & ~<uint64_t>0 >> (63 - (limit & 63))
    while bits == 0:
        word -= 1
        bits = sums[word]
    return 64 * word + 63 - leading_zeros(bits)


cdef inline int64_t by_bit_sets(
    vector[int64_t]& weights, Goal goal, vector[size_t]& chosen, int64_t* steps
) except -1:
    """The best sum, with its items put in `chosen`. No weight may pass the target."""
    cdef int64_t words = (goal.target >> 6) + 1, best = 0, left
    cdef vector[uint64_t] rows
    cdef size_t read = 0
    rows.reserve(words * min(weights.size() + 1, <size_t>64))
    rows.resize(words)
    rows[0] = 1
    while read < weights.size() and best < goal.enough:
        rows.resize((read + 2) * words)
        add_weight(&rows[read * words], &rows[(read + 1) * words], words, weights[read])
        read += 1
        best = largest_within(&rows[read * words], goal.target)
    steps[0] += read * (words // 4 + 1)
    chosen.clear()
    left = best
    while left > 0:
        read -= 1
        if not has_sum(&rows[read * words], left):
            chosen.push_back(read)
            left -= weights[read]
    return best


cdef inline int extend(vector[Subset]& half, Subset item, int64_t target) except -1:
    """Add an item to a sorted list of distinct sums up to the target."""
    cdef vector[Subset] merged
    cdef size_t plain = 0, k
    cdef int64_t total
    merged.reserve(2 * half.size())
    for k in range(half.size()):
        total = half[k].total + item.total
        if total > target:
            break
        while plain < half.size() and half[plain].total <= total:
            merged.push_back(half[plain])
            plain += 1
        if merged.back().total < total:
            merged.push_back(Subset(total, half[k].members | item.members))
    merged.insert(merged.end(), half.begin() + plain, half.end())
    half.swap(merged)
    return 0


cdef inline int64_t by_halves(
    vector[int64_t]& weights, Goal goal, size_t most_sums, vector[size_t]& chosen, int64_t* steps
) except -1:
    """The best sum that two lists of about `most_sums` reach (Horowitz and Sahni, 1974)."""
    cdef vector[Subset] halves[2]
    cdef uint64_t members[2]
    cdef int64_t best = 0, room
    cdef size_t read, k, other
    for k in range(2):
        halves[k].push_back(Subset(0, 0))
        members[k] = 0
    for read in range(min(weights.size(), <size_t>128)):
        if best >= goal.enough or halves[read % 2].size() >= most_sums:
            break
        extend(halves[read % 2], Subset(weights[read], <uint64_t>1 << (read // 2)), goal.target)
        other = halves[1].size() - 1
        steps[0] += halves[0].size() + halves[1].size()
        for k in range(halves[0].size()):
            room = goal.target - halves[0][k].total
            while halves[1][other].total > room:
                other -= 1
            if halves[0][k].total + halves[1][other].total > best:
                best = halves[0][k].total + halves[1][other].total
                members[0], members[1] = halves[0][k].members, halves[1][other].members
    chosen.clear()
    for k in range(128):
        if members[k % 2] >> (k // 2) & 1:
            chosen.push_back(k)
    return best
