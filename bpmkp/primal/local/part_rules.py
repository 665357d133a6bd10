"""The classes, minimum loads and rows of a part of a plan, as the kernels' `Ledger` reads them."""

from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.instance.lists import Lists
from bpmkp.instance.rows import Rows, Terms
from bpmkp.primal.local.sampling import Sample
from bpmkp.primal.rules import labels_of, minimums_of
from bpmkp.problem.typed import TypedProblem


class PartRules(NamedTuple):
    """Only the labels and the rows that the part touches are here, numbered afresh."""

    rows: Ints
    """For each knapsack, this is its row of `counted`."""
    held: Terms
    bearers: Terms
    groupings: Ints
    weights: Ints
    costs: Ints
    limits: Ints
    counted: Floats
    """By row, copy and minimum, this is what counts towards that minimum."""
    least: Ints
    units: Floats
    """For each minimum, this is the share of a typical copy that a shortfall of 1 stands for."""
    copy_terms: Terms
    row_copies: Terms
    knapsack_terms: Terms
    rooms: Ints
    row_units: Floats


def part_rules(
    whole: TypedProblem, own: TypedProblem, sample: Sample, rows: Ints, merits: Floats
) -> PartRules | None:
    """The rules for a sample, whose copies and types `own` has. None if there are none."""
    sums = whole.conditions_and_cuts()
    if sums is None and own.labels is None and own.minimums is None:
        return None
    labels, minimums = labels_of(own), minimums_of(own)
    kept, entries = np.unique(labels.held.entries, return_inverse=True)
    held = Terms(Lists(entries, labels.held.lengths), np.zeros_like(entries))
    copy_terms, knapsack_terms, rooms, row_units = _cut_down(sums, whole, sample)
    counted = np.ascontiguousarray(minimums.uses, dtype=np.float64)
    return PartRules(
        rows,
        held,
        _owners(held, len(kept), merits),
        labels.groupings[kept],
        labels.weights[kept],
        labels.costs[kept],
        np.minimum(labels.limits[rows], len(kept)),
        counted if counted.size else np.zeros((1, 1, 1)),
        minimums.least[rows],
        1 / np.maximum(counted.mean(axis=(0, 1)), 1),
        copy_terms,
        _owners(copy_terms, len(rooms), merits),
        knapsack_terms,
        rooms,
        row_units,
    )


def _owners(terms: Terms, size: int, merits: Floats) -> Terms:
    """For each of so many labels or rows, its copies by falling merit."""
    entries, owners = terms.rows.entries, terms.rows.owners
    order = np.lexsort((-merits[owners], entries))
    return Terms(Lists(owners[order], np.bincount(entries, minlength=size)), terms.factors[order])


def _cut_down(
    rows: Rows | None, whole: TypedProblem, sample: Sample
) -> tuple[Terms, Terms, Ints, Floats]:
    if rows is None:
        nothing = np.empty(0, dtype=np.int64)
        return Terms.none(len(sample.items)), Terms.none(len(sample.types)), nothing, nothing * 1.0
    rest = sample.rest
    rooms = rows.rooms(rest.taken(whole.num_items), rest.used(whole.num_types)) // sample.times
    copies, knapsacks = rows.items.select(sample.items), rows.types.select(sample.types)
    both = np.append(copies.rows.entries, knapsacks.rows.entries)
    kept, places = np.unique(both, return_inverse=True)
    sizes = np.bincount(places, np.abs(np.append(copies.factors, knapsacks.factors)), len(kept))
    of_copies, of_knapsacks = np.split(places, [len(copies.factors)])
    return (
        Terms(Lists(of_copies, copies.rows.lengths), copies.factors),
        Terms(Lists(of_knapsacks, knapsacks.rows.lengths), knapsacks.factors),
        rooms[kept],
        np.bincount(places, minlength=len(kept)) / sizes,
    )
