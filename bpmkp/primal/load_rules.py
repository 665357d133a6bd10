"""One knapsack type's labels and minimums, in the shapes that the compiled pricing reads."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.limits import MAX_TOTAL
from bpmkp.instance.conflict_matrix import Words
from bpmkp.instance.labels import Labels
from bpmkp.kernels.knapsack.ruled_loads import RuledSearch
from bpmkp.primal.rules import Clashes, labels_of, minimums_of
from bpmkp.problem.typed import TypedProblem


class LoadRules(NamedTuple):
    """The arguments of a `RuledSearch`."""

    uses: Ints
    capacities: Ints
    copies: Ints
    categories: Ints
    slots: Ints
    bits: Words
    counted: Ints
    """By item and minimum, this is what counts towards that minimum."""
    minimums: Ints
    slack: int
    """No load leaves more of the weight's capacity free. It is −1 if that is not known."""
    longest: int
    """No load has more copies of any weight."""
    starts: Ints
    labels: Ints
    """Item j has `labels[starts[j] : starts[j + 1]]`."""
    groupings: Ints
    setups: Ints
    limits: Ints
    main: int
    """The search orders the items by this grouping."""
    blocks: Ints
    """For each item, this is its label of the main grouping, or −1 unless it has exactly one."""


def ruled_search(problem: TypedProblem, kind: int, check: Callable[[], None]) -> RuledSearch:
    """The search for the best loads of one type, under classes and minimum loads too."""
    uses, capacities = problem.uses_in(kind), problem.capacities[kind]
    copies, clashes = problem.most_copies(kind), Clashes.of(problem, np.arange(problem.num_items))
    minimums, labels = minimums_of(problem), labels_of(problem)
    binding = np.flatnonzero(minimums.least[kind])
    counted, least = minimums.uses_in(kind).take(binding, axis=1), minimums.least[kind, binding]
    is_within = (counted <= uses[:, :1]).all(axis=0)
    weights = uses[copies > 0, 0]
    main = _main_grouping(labels, kind, int(capacities[0]))
    held, blocks = labels.held, np.full(problem.num_items, -1)
    is_main = labels.groupings[held.entries] == main
    blocks[held.owners[is_main]] = held.entries[is_main]
    blocks[np.bincount(held.owners[is_main], minlength=len(blocks)) > 1] = -1
    rules = LoadRules(
        np.ascontiguousarray(uses),
        np.ascontiguousarray(capacities),
        copies,
        clashes.categories,
        clashes.slots,
        clashes.bits,
        np.ascontiguousarray(counted),
        least,
        max(0, capacities[0] - least[is_within].max()) if is_within.any() else -1,
        min(copies.sum(), capacities[0] // weights[weights > 0].min(initial=MAX_TOTAL)),
        np.append(held.starts, len(held.entries)),
        held.entries,
        labels.groupings,
        np.minimum(labels.weights, capacities[0] + 1),
        np.ascontiguousarray(labels.limits[kind]),
        main,
        blocks,
    )
    return RuledSearch(rules, check)


def _main_grouping(labels: Labels, kind: int, capacity: int) -> int:
    """The grouping that restricts a load most, by a rough measure."""
    size = labels.limits.shape[1]
    burdens = labels.weights / (capacity + 1) + 0.1 * labels.costs / (
        labels.costs.max(initial=0) + 1
    )
    counts = np.bincount(labels.groupings, minlength=size)
    means = np.bincount(labels.groupings, burdens, size) / np.maximum(counts, 1)
    return int((means + (labels.limits[kind] < counts) / (labels.limits[kind] + 1)).argmax())
