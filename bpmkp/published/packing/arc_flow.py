"""Valério de Carvalho's arc-flow graph, as in Lalonde, Côté and Gendron, §4.3.

A knapsack is a path from 0 to its capacity, with its items by falling weight and its waste last.
An item's arc is left out unless the items after it can bring the load to within the total slack
of some capacity.
"""

from bpmkp.published.packing.graph import completable, item_arcs, loss_arcs, span, usable_copies
from bpmkp.published.packing.integer_program import Column
from bpmkp.published.packing.sizes import Sizes
from bpmkp.search.deadline import Deadline


def arc_flow(sizes: Sizes, most_arcs: int, deadline: Deadline) -> list[Column] | None:
    """The arcs, or None if there are too many."""
    nearly_full = brims = 0
    for capacity in sizes.capacities:
        deadline.check()
        nearly_full |= span(capacity - sizes.slack, capacity)
        brims |= 1 << capacity
    copies = usable_copies(sizes)
    hopeful = completable(sizes.weights, copies, nearly_full, deadline)
    arcs = [Column((), index, (capacity,)) for index, capacity in enumerate(sizes.capacities)]
    reached, items_left = 1, sum(copies)
    for kind, weight in enumerate(sizes.weights):
        heads, latest = 0, reached
        for _ in range(copies[kind]):
            deadline.check()
            items_left -= 1
            latest = latest << weight & hopeful[items_left]
            heads |= latest
        if len(arcs) + heads.bit_count() > most_arcs:
            return None
        arcs += item_arcs(heads >> weight, kind, weight)
        reached |= heads
    arcs += loss_arcs(reached | brims, nearly_full)
    return arcs if len(arcs) <= most_arcs else None
