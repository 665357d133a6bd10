"""Filling each knapsack to the last unit, where profit is weight and weights have many digits.

Any full knapsacks are then optimal, but no table of subset sums is fine enough to find them. So the
heaviest items go in first, and the room that they leave is filled by meeting in the middle: random
sets are drawn from each half of the lightest items, and the two that fit best are taken.
"""

import math
from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import UNPACKED, Ints, unpacked
from bpmkp.search.search import Search
from bpmkp.search.subsolver import Subsolver


@dataclass(frozen=True)
class FillParameters:
    """When exact fills are tried, and how hard."""

    least_capacity: int = 10**6
    """No knapsack may be smaller than this, since tables of subset sums then do better."""
    least_items: int = 3
    """A knapsack must hold so many items on average. Fewer leave little choice, and suit
    patterns."""
    light_items: int = 200
    """Sets are drawn from so many of the lightest items, whose sums lie closest together."""
    set_size: int = 4
    """A set has at most so many items, since two such sets reach every sum of ten digits."""
    draws: int = 60_000
    """So many sets are drawn for each half of a knapsack. Their square is the sums that are
    compared."""
    all_draws: int = 1_000_000
    """So many sets are drawn for all knapsacks together, which takes about half a second."""
    most_knapsacks: int = 100
    """With more knapsacks than this, each gets too few draws to be filled exactly."""
    tries: int = 3
    """A knapsack gets up to so many tries, while it is not full."""


FILLS = FillParameters()


def _applies(search: Search) -> bool:
    problem = search.problem
    weights, capacities = problem.weights, problem.capacities
    if not 0 < len(capacities) <= FILLS.most_knapsacks or len(weights) == 0:
        return False
    return bool(
        capacities.min() >= FILLS.least_capacity
        and capacities.mean() >= FILLS.least_items * weights.mean()
        and weights.min() > 0
        and np.ptp(problem.profits / weights) <= 1e-12
    )


@Subsolver("exact-fills", "", when=_applies)
def try_exact_fills(search: Search) -> None:
    """Fills each knapsack to the last unit, where profit is weight and weights are huge."""
    problem = search.problem
    weights, capacities = problem.weights, problem.capacities
    rng, assignment = np.random.default_rng(search.seed()), unpacked(problem.num_items)
    order = np.argsort(weights, kind="stable")
    draws = min(FILLS.draws, FILLS.all_draws // len(capacities))
    for knapsack in np.argsort(capacities, kind="stable").tolist():
        left, capacity = order[assignment[order] == UNPACKED], int(capacities[knapsack])
        best = left[:0]
        for _ in range(FILLS.tries):
            search.deadline.check()
            load = left[_fill(weights[left], capacity, draws, rng)]
            best = max(best, load, key=lambda items: int(weights[items].sum()))
            if weights[best].sum() == capacity:
                break
        assignment[best] = knapsack
    search.offer(assignment)


def _fill(weights: Ints, capacity: int, draws: int, rng: np.random.Generator) -> Ints:
    """The places of a set that nearly fills the capacity. The weights are in rising order."""
    light = min(len(weights), FILLS.light_items)
    if light < 2:
        return np.flatnonzero(weights <= capacity)
    mean = weights[:light].mean()
    size = min(FILLS.set_size, math.ceil(capacity / mean / 2))
    heavy, room = _heaviest(weights, capacity, int(2 * size * mean))
    halves = np.array_split(rng.permutation(np.setdiff1d(np.arange(light), heavy)), 2)
    (firsts, sums), (seconds, others) = (_sets(weights, half, size, draws, rng) for half in halves)
    partners = np.searchsorted(others, room - sums, side="right") - 1
    first = np.where(partners >= 0, sums + others[partners], -1).argmax()
    places = np.concatenate([heavy, firsts[first], seconds[partners[first]]])
    return places[places < len(weights)]


def _heaviest(weights: Ints, capacity: int, spared: int) -> tuple[Ints, int]:
    """The heaviest items that leave at least the spared room, and the room that they leave."""
    places, room = [], capacity
    place = len(weights)
    while place := min(place, int(np.searchsorted(weights, room - spared, side="right"))):
        place -= 1
        places.append(place)
        room -= int(weights[place])
    return np.array(places, dtype=np.int64), room


def _sets(
    weights: Ints, among: Ints, size: int, draws: int, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Random sets by rising weight, the empty one first. A place past the weights is no item."""
    nothing = len(weights)
    draws = min(draws, 2 * math.comb(len(among) + size, size))
    sets = np.sort(rng.choice(np.append(among, nothing), (draws, size)), axis=1)
    sets[:, 1:][sets[:, 1:] == sets[:, :-1]] = nothing
    sets[0] = nothing
    sums = np.append(weights, 0)[sets].sum(axis=1)
    order = np.argsort(sums)
    return sets[order], sums[order]
