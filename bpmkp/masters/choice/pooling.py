"""Which knapsacks stand in the master by patterns, and which in a pool."""

from dataclasses import dataclass

import numpy as np

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.problem.listed import Problem


@dataclass(frozen=True)
class PoolingParameters:
    """The sizes of knapsack at which patterns give way to a pool."""

    priced_items: int = 6
    """Up to this many items in a knapsack, patterns tighten the bound and converge quickly."""
    lone_items: int = 18
    """One knapsack of up to this many items, among many small ones, is priced too, for the
    cover."""
    many_knapsacks: int = 8
    """More kinds of knapsack than this count as many."""
    patterns_first: int = 50
    """Up to this many items, even long patterns converge at once, so a master of them leads."""
    patterns_later: int = 150
    """Up to this many items, a master of patterns still joins in once the pools have had a
    round."""
    priced_root: int = 600
    """A root with patterns takes an effort of about the item kinds squared, divided by this."""
    pooled_root: int = 6000
    """A root with pools alone is a single LP, and takes the item kinds squared, divided by this."""
    fine_capacity: int = 16_384
    """Past this capacity the pricing table is too coarse, and a search must tell patterns apart."""
    fine_factor: float = 10
    """Under fine weights, a root with patterns takes so many times the effort."""


POOLING = PoolingParameters()


def poolings(problem: Problem) -> list[list[list[int]]]:
    """The pools of each master that is worth searching, the likeliest to succeed first."""
    pools = pools_for(problem)
    if not pools or problem.num_items > POOLING.patterns_later:
        return [pools]
    return [[], pools] if problem.num_items <= POOLING.patterns_first else [pools, []]


def root_effort(problem: Problem, pools: list[list[int]]) -> float:
    """About what the master's root will take, which cannot be spread over several turns."""
    priced = sum(map(len, pools)) <= problem.knapsack_kinds.max(initial=0)
    kinds = 1 + int(problem.item_kinds.max(initial=0))
    if not priced:
        return kinds**2 / POOLING.pooled_root
    return kinds**2 / POOLING.priced_root * (POOLING.fine_factor if is_fine(problem) else 1)


def is_fine(problem: Problem) -> bool:
    """Whether the weights are finely graded, so that exact fills are rare."""
    return bool(problem.capacities.max(initial=0) > POOLING.fine_capacity)


def pools_for(problem: Problem) -> list[list[int]]:
    """The pools, as lists of knapsack kinds. One with a cardinality that can bind stays alone."""
    if problem.rule is not None or problem.num_items == 0:
        return []
    likely = problem.required | (lagrangian(problem).item_gains >= 0)
    typical = problem.weights[likely if likely.any() else slice(None)].mean()
    _, first = np.unique(problem.knapsack_kinds, return_index=True)
    limits = problem.cardinalities[first]
    many = (problem.capacities[first] > POOLING.priced_items * typical) & (
        limits > POOLING.priced_items
    )
    if (
        many.sum() == 1
        and problem.capacities.max() <= POOLING.lone_items * typical
        and len(first) > POOLING.many_knapsacks
    ):
        return []
    counted = limits < problem.most_that_fit[first]
    pools = [np.flatnonzero(many & ~counted).tolist()]
    pools += [[kind] for kind in np.flatnonzero(many & counted).tolist()]
    return [pool for pool in pools if pool]
