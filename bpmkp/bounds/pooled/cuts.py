"""Rows that every single knapsack keeps, and that a pool's capacities alone let it break.

If F is superadditive and does not decrease, Σ w_j ≤ c implies Σ F(w_j) ≤ F(c). Such an F is a
*dual feasible function*. Two families serve here, both in exact integers:

    rounding:  F(w) = (d − r) ⌊w / d⌋ + max(0, w mod d − r),  with r = c mod d
    halving:   F(w) = 0 below e, c above c − e, and w in between,  with e ≤ c / 2

A *count* row says how many of the items above some size fit at most. A *clique* row says that a
knapsack holds only one of some items, since no two of them go together.
"""

from collections.abc import Iterator

import numpy as np

from bpmkp.bounds.pooled.parameters import PARAMETERS
from bpmkp.bounds.pooled.pools import Pool, Row
from bpmkp.common.arrays import Floats, Ints, stable_order
from bpmkp.instance.conflict_matrix import NO_SLOT
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline

HELD = 1e-6  # of a copy
SAMPLE = 400  # of the items in a pool, on which the members of a family are compared
DIVISORS = 48
MOST_PARTS = 12  # of a capacity; a smaller divisor rounds too little to matter
CLIQUE_ITEMS = 500  # every two of them are compared


def violated_rows(
    problem: TypedProblem, pool: Pool, held: Floats, opened: Floats, deadline: Deadline
) -> list[Row]:
    """The rows that a pool overfills most, if it holds so many copies in so many knapsacks."""
    items = np.flatnonzero(held > HELD)
    if len(items) == 0:
        return []

    def overfill(row: Row) -> float:
        deadline.check()
        return float((row.uses[items] * held[items]).sum() / ((row.limits * opened).sum() + HELD))

    rows = [_clique(problem, pool, held)]
    for resource in np.flatnonzero(pool.uses[items].any(axis=0)).tolist():
        deadline.check()
        row = pool.resource_row(resource)
        rows.append(max(_of_one_resource(problem, pool, row, held, opened), key=overfill))
    return [row for row in rows if overfill(row) > 1 + PARAMETERS.least_violation]


def _of_one_resource(
    problem: TypedProblem, pool: Pool, row: Row, held: Floats, opened: Floats
) -> Iterator[Row]:
    """The likeliest cut of each family on one resource."""
    items = np.flatnonzero(pool.takes)
    items = items[stable_order(row.uses[items])]
    sizes, amounts = row.uses[items], held[items]
    yield _count(row, items, problem.quantities[items], amounts, opened)
    yield _halving(row, sizes, amounts)
    inside = np.flatnonzero(amounts > HELD)
    sample = inside[:: 1 + len(inside) // SAMPLE]
    yield _rounding(row, sizes[sample], amounts[sample])


def _count(row: Row, items: Ints, quantities: Ints, amounts: Floats, opened: Floats) -> Row:
    """A cut on the count of items, which are by rising size. The most that fit are the smallest."""
    sizes = row.uses[items]
    typical = row.limits[np.searchsorted(np.cumsum(opened), opened.sum() / 2)]
    most = _most_that_fit(sizes, quantities, np.arange(len(items)), typical)
    first = int((np.cumsum(amounts[::-1])[::-1] / np.maximum(most, 1)).argmax())
    uses = np.zeros_like(row.uses)
    uses[items[first:]] = 1
    return Row(uses, _most_that_fit(sizes, quantities, first, row.limits))


def _most_that_fit(sizes: Ints, quantities: Ints, first: Ints | int, capacity: Ints) -> Ints:
    """How many copies of the items from the `first` on fit into the capacity."""
    loads, copies = np.append(0, np.cumsum(sizes * quantities)), np.append(0, np.cumsum(quantities))
    end = np.searchsorted(loads, loads[first] + capacity, side="right") - 1
    room = loads[first] + capacity - loads[end]
    return copies[end] - copies[first] + room // np.append(sizes, 2**62)[end]


def _halving(row: Row, sizes: Ints, amounts: Floats) -> Row:
    capacity = int(row.limits.max())
    loads, copies = np.append(0, np.cumsum(sizes * amounts)), np.append(0, np.cumsum(amounts))
    # It pays to raise e only as far as makes one more item count as full.
    edges = np.append(capacity - sizes[2 * sizes > capacity + 1] + 1, 0)
    small, large = np.searchsorted(sizes, edges), np.searchsorted(sizes, capacity - edges + 1)
    totals = loads[large] - loads[small] + capacity * (copies[-1] - copies[large])
    edge = edges[totals.argmax()]
    return Row(*(np.where(w > capacity - edge, capacity, w * (w >= edge)) for w in row))


def _rounding(row: Row, sizes: Ints, amounts: Floats) -> Row:
    capacity = int(row.limits.max())
    large = sizes[sizes > capacity // MOST_PARTS]
    parts = capacity // np.arange(2, MOST_PARTS + 1) + 1
    divisors = np.concatenate([large[:: 1 + len(large) // DIVISORS], parts])
    divisors = np.minimum(divisors, capacity)[:, None]
    totals = (_rounded(sizes, divisors, capacity) * amounts).sum(axis=1)
    divisor = divisors[(totals / _rounded(capacity, divisors, capacity)[:, 0]).argmax()]
    return Row(*(_rounded(sizes, divisor, capacity) for sizes in row))


def _rounded(sizes: Ints | int, divisor: Ints, capacity: int) -> Ints:
    rest = capacity % divisor
    whole, left = np.divmod(sizes, divisor)
    return (divisor - rest) * whole + np.maximum(0, left - rest)


def _clique(problem: TypedProblem, pool: Pool, held: Floats) -> Row:
    """A clique, grown greedily among the largest items of which a knapsack holds at most one
    copy."""
    row = Row(np.zeros(len(held), dtype=np.int64), np.ones(len(pool.types), dtype=np.int64))
    conflicts = problem.conflicts
    if problem.num_resources == 1 and problem.clashes(row.uses[:0]) is None:
        return row  # a count row does as well
    shares = (pool.uses / np.maximum(pool.largest, 1)).max(axis=1)
    single = (problem.quantities == 1) | (2 * pool.uses > pool.largest).any(axis=1)
    if conflicts is not None:
        single |= conflicts.single
        shares += conflicts.slots != NO_SLOT
    items = np.flatnonzero(single & (held > HELD))
    items = items[np.argsort(-shares[items], kind="stable")[:CLIQUE_ITEMS]]
    clashes = problem.clashes(items)
    if clashes is None:
        clashes = np.zeros((len(items), len(items)), dtype=np.bool_)
    for uses, capacity in zip(pool.uses[items].T, pool.largest, strict=True):
        clashes |= uses[:, None] > capacity - uses
    np.fill_diagonal(clashes, False)
    left = np.argsort(-(clashes * held[items]).sum(axis=1), kind="stable")
    while len(left):
        row.uses[items[left[0]]] = 1
        left = left[clashes[left[0], left]]
    return row
