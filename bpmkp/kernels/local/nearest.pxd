# A k-d tree without pointers, which finds points near a target in a few nanoseconds a level.
# Node k has the children 2k and 2k + 1, and splits its stretch of `order` in the middle.

from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport nth_element
from libcpp.utility cimport pair
from libcpp.vector cimport vector

cdef struct Split:
    double at
    int axis

cdef struct Nearest:
    int depth
    vector[Split] splits
    vector[int] order


cdef inline void plant(
    Nearest* tree, const double* points, const double* scales, int axes
) noexcept:
    """Build it over the points in `tree.order`. A unit of each axis counts as its scale."""
    cdef int64_t size = tree.order.size(), level, node, low, middle, high, k
    cdef vector[pair[double, int]] keyed = vector[pair[double, int]](size)
    cdef int axis
    tree.depth = 0
    while size >> tree.depth >= 4:
        tree.depth += 1
    tree.splits.resize(1 << tree.depth)
    for level in range(tree.depth):
        for node in range(1 << level):
            low, high = node * size >> level, (node + 1) * size >> level
            middle = (2 * node + 1) * size >> (level + 1)
            axis = widest_axis(&tree.order[low], high - low, points, scales, axes)
            for k in range(low, high):
                keyed[k].first, keyed[k].second = points[tree.order[k] * axes + axis], k
            nth_element(keyed.begin() + low, keyed.begin() + middle, keyed.begin() + high)
            tree.splits[(1 << level) + node] = Split(keyed[middle].first, axis)
            for k in range(low, high):
                keyed[k].second = tree.order[keyed[k].second]
            for k in range(low, high):
                tree.order[k] = keyed[k].second


cdef inline int widest_axis(
    const int* some, int64_t size, const double* points, const double* scales, int axes
) noexcept:
    cdef int axis, best = 0
    cdef int64_t k
    cdef double least, most, widest = 0
    for axis in range(axes if axes > 1 else 0):
        least = most = points[some[0] * axes + axis]
        for k in range(1, size):
            least = min(least, points[some[k] * axes + axis])
            most = max(most, points[some[k] * axes + axis])
        if (most - least) * scales[axis] > widest:
            best, widest = axis, (most - least) * scales[axis]
    return best


cdef inline int64_t place_near(Nearest* tree, const double* target, uint64_t bits) noexcept:
    """A place in `order` of points near the target. Random bits break the ties."""
    cdef int64_t level, node = 1
    cdef Split* split
    for level in range(tree.depth):
        split = &tree.splits[node]
        node = 2 * node + (target[split.axis] + 0.5 * (bits >> level & 1) > split.at)
    return (2 * (node - (1 << tree.depth)) + 1) * <int64_t>tree.order.size() >> (tree.depth + 1)
