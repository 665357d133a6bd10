"""What the arc-flow and Reflect graphs share.

A vertex is a load, and a set of loads is the set bits of an integer. An arc is a `Column`: it adds
an item or some waste to a load, or it closes a knapsack by taking the flow of one or two paths.
"""

from itertools import pairwise

import numpy as np

from bpmkp.published.packing.integer_program import Column
from bpmkp.published.packing.sizes import Sizes
from bpmkp.search.deadline import Deadline

MOST_LOADS = 1 << 20
MOST_BITS = 1 << 29  # in all sets of loads together: 64 MB
BITS_PER_SET = 1 << 10  # at least, for the work that any set takes


def is_small_enough(sizes: Sizes) -> bool:
    """Whether sets of loads are affordable, which they are not for huge weights."""
    sets = sum(usable_copies(sizes)) + len(sizes.weights) * len(sizes.capacities)
    largest = sizes.capacities[-1]
    return largest <= MOST_LOADS and sets * (largest + BITS_PER_SET) <= MOST_BITS


def usable_copies(sizes: Sizes) -> list[int]:
    """Of each weight, the most that one knapsack can hold."""
    pairs = zip(sizes.weights, sizes.copies, strict=True)
    return [min(copies, sizes.capacities[-1] // weight) for weight, copies in pairs]


def span(lowest: int, highest: int) -> int:
    """The set of the loads between these, both included."""
    lowest = max(lowest, 0)
    return (1 << highest + 1) - (1 << lowest) if lowest <= highest else 0


def listed(loads: int) -> list[int]:
    octets = np.frombuffer(loads.to_bytes(loads.bit_length() // 8 + 1, "little"), dtype=np.uint8)
    return np.flatnonzero(np.unpackbits(octets, bitorder="little")).tolist()


def completable(weights: list[int], copies: list[int], goal: int, deadline: Deadline) -> list[int]:
    """For each k, the loads from which the k lightest items can reach the goal."""
    sets = [goal]
    for weight, count in zip(reversed(weights), reversed(copies), strict=True):
        for _ in range(count):
            deadline.check()
            sets.append(sets[-1] | sets[-1] >> weight)
    return sets


def item_arcs(tails: int, kind: int, weight: int) -> list[Column]:
    return [Column((kind,), None, (tail,), tail + weight) for tail in listed(tails)]


def loss_arcs(vertices: int, tails: int) -> list[Column]:
    """From each vertex among these tails to the next vertex."""
    allowed = set(listed(tails & vertices))
    steps = pairwise(listed(vertices))
    return [Column(takes=(tail,), gives=head) for tail, head in steps if tail in allowed]
