"""Pricing by a depth-first search that tables of dynamic programming bound.

Single knapsacks that differ only in capacity and cardinality are all priced from one table. Any
others get a search each.

Each round finds several patterns, around different items, so that the LP needs far fewer rounds.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from bpmkp import Pricer
from bpmkp.plugins import (
    Feature,
    Floats,
    LoadSearch,
    Priced,
    TableSearch,
    TypedProblem,
    ruled_search,
    unchecked,
)

STEPS_PER_EFFORT = 120_000
MEMORY = 500_000  # answers of a user's rule, over all types; each takes about 200 bytes


@dataclass(frozen=True)
class PricingParameters:
    """How many patterns a round finds. More make fewer rounds, but a larger LP."""

    patterns: int = 60
    """A round finds at most so many patterns over all types."""
    patterns_per_knapsack: int = 4
    """A type gets at most so many patterns for each of its knapsacks, since an LP solution uses
    few."""


PRICING = PricingParameters()

Question = Callable[[int, tuple[int, ...]], float]


class Table(Pricer):
    """Prices every knapsack type under its resources, conflicts, allowed items and rules."""

    priced_features = Pricer.priced_features | Feature.named("min_loads classes")
    _subproblem: TypedProblem | None = None
    _shared: TableSearch | None = None
    _searches: dict[int, Any]
    _allows: Question
    _penalty: Question

    @unchecked
    def price(
        self, subproblem: TypedProblem, values: Floats, floors: Floats, effort: float
    ) -> list[Priced]:
        if subproblem is not self._subproblem:
            self._turn_to(subproblem)
        if self._shared is not None and len(values) == 1 and self.cut_charges is None:
            found = self._shared.best(values[0], floors, effort)
            return [Priced([best] if best else [], bound, spent) for best, bound, spent in found]
        steps = int(min(effort * STEPS_PER_EFFORT, 2**62))
        most = max(1, PRICING.patterns // max(1, subproblem.num_types))
        return [
            self._price(subproblem, kind, values[kind % len(values)], floors[kind], steps, most)
            for kind in range(subproblem.num_types)
        ]

    def _price(
        self, problem: TypedProblem, kind: int, values: Floats, floor: float, steps: int, most: int
    ) -> Priced:
        count = int(problem.counts[kind])
        if count == 0 or problem.num_items == 0:
            return Priced([], 0)
        search = self._searches.get(kind) or self._search(problem, kind)
        if len(self._searches) * problem.num_items < MEMORY:
            self._searches[kind] = search
        before, cuts = (
            search.steps,
            {} if self.cut_charges is None else {"charges": self.cut_charges},
        )
        patterns, bound = search.best(
            values,
            floor,
            steps,
            min(most, count * PRICING.patterns_per_knapsack),
            allows=(lambda load: bool(self._allows(kind, load))) if problem.has_rule else None,
            penalty=(lambda load: self._penalty(kind, load)) if problem.has_penalty else None,
            **cuts,
        )
        return Priced(patterns, bound, (search.steps - before) / STEPS_PER_EFFORT)

    def _search(self, problem: TypedProblem, kind: int) -> Any:
        conflicts = problem.conflicts
        if problem.features & {Feature.CLASSES, Feature.MIN_LOADS}:
            return ruled_search(problem, kind, self.deadline.check)
        return LoadSearch(
            problem.uses_in(kind),
            problem.capacities[kind],
            problem.most_copies(kind),
            self.deadline.check,
            conflicts=None if conflicts is None else (conflicts.slots, conflicts.bits),
            categories=problem.categories,
            is_alone=problem.num_types == 1,
        )

    def _turn_to(self, problem: TypedProblem) -> None:
        """The rule's answers are kept for as long as the items stand for the same."""

        def allows(kind: int, load: tuple[int, ...]) -> bool:
            return problem.allows(kind, np.array(load))

        def penalty(kind: int, load: tuple[int, ...]) -> float:
            charge = problem.penalty(kind, np.array(load))
            return math.inf if charge is None else charge

        if self._subproblem is None or problem.variant is not self._subproblem.variant:
            self._allows, self._penalty = lru_cache(MEMORY)(allows), lru_cache(MEMORY)(penalty)
        self._subproblem, self._searches = problem, {}
        shares = (problem.counts == 1).all() and TableSearch.suits(problem)
        self._shared = TableSearch(problem, self.deadline.check) if shares else None
