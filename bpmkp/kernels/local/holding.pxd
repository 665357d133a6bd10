"""The labels of the one load that the greedy is making."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef struct Holding:
    # Item j has the labels from `starts[j]` to `starts[j + 1]`.
    vector[int64_t] starts, labels, groupings, weights, costs
    vector[int64_t] held, vacancies, is_held
    double charges


cdef inline void release(Holding* holding, const int64_t* limits) noexcept:
    """Start an empty load, under these limits by grouping."""
    for label in holding.held:
        holding.is_held[label] = False
    holding.held.clear()
    holding.vacancies.assign(limits, limits + holding.vacancies.size())
    holding.charges = 0


cdef inline bint has_place(Holding* holding, int64_t item, int64_t* room, double* cost) noexcept:
    """Whether an item's labels can join. Their set-ups come off the room, and onto the cost."""
    cdef int64_t k, label
    cdef bint fits = True
    for k in range(holding.starts[item], holding.starts[item + 1]):
        label = holding.labels[k]
        if not holding.is_held[label]:
            room[0] = max(-1, room[0] - holding.weights[label])
            cost[0] += holding.costs[label]
            holding.vacancies[holding.groupings[label]] -= 1
            fits &= holding.vacancies[holding.groupings[label]] >= 0
    for k in range(holding.starts[item], holding.starts[item + 1]):
        label = holding.labels[k]
        holding.vacancies[holding.groupings[label]] += not holding.is_held[label]
    return fits and room[0] >= 0


cdef inline void hold(Holding* holding, int64_t item, int64_t* room) noexcept:
    """Add an item's labels to the load."""
    cdef int64_t k, label
    for k in range(holding.starts[item], holding.starts[item + 1]):
        label = holding.labels[k]
        if not holding.is_held[label]:
            holding.is_held[label] = True
            holding.held.push_back(label)
            holding.vacancies[holding.groupings[label]] -= 1
            holding.charges += holding.costs[label]
            room[0] -= holding.weights[label]


cdef inline void read_labels(Holding* holding, labels):
    holding.starts = [*labels.held.starts.tolist(), len(labels.held.entries)]
    holding.labels, holding.groupings = labels.held.entries.tolist(), labels.groupings.tolist()
    holding.weights, holding.costs = labels.weights.tolist(), labels.costs.tolist()
    holding.is_held.assign(len(labels), False)
    holding.vacancies.resize(labels.limits.shape[1])
