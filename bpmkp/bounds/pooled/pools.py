"""Knapsack types in pools, and the rows that limit what a pool holds.

A pool takes an item that one of its types might take, at the best profit and the least use that
any of them offers. So it relaxes its types, and is exact for a single one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bpmkp.bounds.pooled.parameters import PARAMETERS
from bpmkp.common.arrays import Floats, Ints, Mask, row_classes
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline


class Row(NamedTuple):
    """Σ uses · copies ≤ limit holds in any one knapsack of a pool. Neither side is negative."""

    uses: Ints
    """Each item has its coefficient here."""
    limits: Ints
    """Each of the pool's types has its limit here."""


@dataclass(frozen=True, eq=False)
class Pool:
    """Knapsack types that share their prices."""

    types: Ints
    capacities: Ints
    """The capacities are by type and resource."""
    takes: Mask
    profits: Ints
    uses: Ints
    """The uses are by item and resource, and 0 for an item that the pool does not take."""

    @classmethod
    def of(cls, problem: TypedProblem, types: Ints) -> "Pool":
        profits = problem.profits[types if len(problem.profits) > 1 else [0]].max(axis=0)
        uses = problem.uses[types if len(problem.uses) > 1 else [0]].min(axis=0)
        capacities = problem.capacities[types]
        takes = (uses <= capacities.max(axis=0)).all(axis=1) & (problem.quantities > 0)
        if problem.allowed is not None:
            takes &= problem.allowed[types].any(axis=0)
        return cls(types, capacities, takes, profits, uses * takes[:, None])

    @cached_property
    def largest(self) -> Ints:
        """The greatest capacity for each resource."""
        return self.capacities.max(axis=0)

    def resource_row(self, resource: int) -> Row:
        return Row(self.uses[:, resource], self.capacities[:, resource])


def pools_of(problem: TypedProblem, deadline: Deadline) -> list[Pool]:
    """A pool for each type if they are few, and otherwise for each group of like types."""
    types = np.flatnonzero(problem.counts)
    _, num_items, num_resources = problem.uses.shape
    most = PARAMETERS.distinct_pools
    if len(problem.profits) == len(problem.uses) == 1:
        like = len(types) if len(types) <= PARAMETERS.few_types else PARAMETERS.pools
        most = min(most, like + int(_permissions(problem).max(initial=0)))
    most = max(1, min(most, PARAMETERS.entries // (1 + num_items * (num_resources + 2))))
    groups = types[:, None] if len(types) <= most else _grouped(problem, types, most)
    pools = []
    for group in groups:
        deadline.check()
        pools.append(Pool.of(problem, group))
    return pools


def _grouped(problem: TypedProblem, types: Ints, most: int) -> list[Ints]:
    """Halve the range of the trait that varies most within a group, until there are enough."""
    traits = _traits(problem, types)
    groups = [np.arange(len(types))]
    while len(groups) < most:
        spreads = np.array([np.ptp(traits[each], axis=0) * len(each) ** 0.5 for each in groups])
        widest, trait = np.unravel_index(spreads.argmax(), spreads.shape)
        values = traits[groups[widest], trait]
        low = values <= (values.min() + values.max()) / 2
        if low.all():
            break
        group = groups.pop(widest)
        groups += [group[low], group[~low]]
    return [types[group] for group in groups]


def _traits(problem: TypedProblem, types: Ints) -> Floats:
    """Types by numbers on a logarithmic scale, which are close for types that take alike."""
    traits = [np.log1p(problem.capacities[types])]
    if len(problem.profits) > 1:
        traits.append(np.arcsinh(problem.profits.mean(axis=1)[types, None]))
    if len(problem.uses) > 1:
        traits.append(np.log1p(problem.uses.mean(axis=1)[types]))
    if problem.allowed is not None:
        traits.append(_permissions(problem)[types, None])
    return np.hstack(traits)


def _permissions(problem: TypedProblem) -> Ints:
    """Labels from 0 that are equal for types in which the same items are allowed."""
    if problem.allowed is None:
        return np.zeros(problem.num_types, dtype=np.int64)
    return row_classes(np.packbits(problem.allowed, axis=1))
