"""The Reflect graph (Delorme and Iori, 2020), reconstructed from descriptions of it.

A knapsack of capacity c is two paths from 0 that end in the same vertex, at most c/2. An item's arc
(d, d + w) that passes c/2 is reflected to (d, c − d − w), and kept if d ≤ c − d − w. One of the two
paths ends in such an arc, or in the empty one (c/2, c/2). Every filling has this form: deal its
items out by falling weight, each to the lighter path, until one passes c/2.

The other path may hold heavier items, so the test on waste cannot count on the later items alone.
An arc is left out unless some items at all bring its load to within the slack of the capacity.
"""

from bpmkp.published.packing.graph import (
    completable,
    item_arcs,
    listed,
    loss_arcs,
    span,
    usable_copies,
)
from bpmkp.published.packing.integer_program import Column
from bpmkp.published.packing.sizes import Sizes
from bpmkp.search.deadline import Deadline


def reflect(sizes: Sizes, most_arcs: int, deadline: Deadline) -> list[Column] | None:
    """The arcs, or None if there are too many."""
    scale = 2 if any(capacity % 2 for capacity in sizes.capacities) else 1
    weights = [scale * weight for weight in sizes.weights]
    capacities = [scale * capacity for capacity in sizes.capacities]
    copies, largest = usable_copies(sizes), capacities[-1]
    nearly_full = span(largest - scale * sizes.slack, largest)
    hopeful = completable(weights, copies, nearly_full, deadline)[-1]
    hopeful_in = [hopeful >> largest - capacity for capacity in capacities]
    allowed = 0
    for loads, capacity in zip(hopeful_in, capacities, strict=True):
        allowed |= loads & span(0, capacity // 2)
    arcs = [Column((), index, (c // 2, c // 2)) for index, c in enumerate(capacities)]
    reached = 1
    for kind, weight in enumerate(weights):
        tails, latest = 0, reached
        for _ in range(copies[kind]):
            deadline.check()
            tails |= latest
            latest = latest << weight & allowed
            reached |= latest

        arcs += item_arcs(tails & allowed >> weight, kind, weight)
        for index, capacity in enumerate(capacities):
            deadline.check()
            if len(arcs) > most_arcs:
                return None
            arcs += _reflected(tails & hopeful_in[index] >> weight, kind, weight, index, capacity)
    vertices = reached
    for vertex in {arc.takes[-1] for arc in arcs}:
        vertices |= 1 << vertex
    arcs += loss_arcs(vertices, vertices)
    return arcs if len(arcs) <= most_arcs else None


def _reflected(tails: int, kind: int, weight: int, index: int, capacity: int) -> list[Column]:
    tails &= span(capacity // 2 - weight + 1, (capacity - weight) // 2)
    return [Column((kind,), index, (tail, capacity - tail - weight)) for tail in listed(tails)]
