"""The answer of a pricer, and the check of a user's."""

import math
import numbers
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.plan import Plan
from bpmkp.problem.typed import TypedProblem

SLACK = 1e-9  # of a pattern's worth: a sum of floats may differ by its order


class Priced(NamedTuple):
    """What pricing found for one knapsack type."""

    patterns: list[list[int]]
    """Each pattern lists items of the subproblem, an item once for each copy."""
    bound: float
    """No pattern is worth more."""
    effort: float = 0
    """Pricing spent this effort. If that is all it was granted, it may be asked again with more."""


class Charges(NamedTuple):
    """Subset-row cuts as pricing sees them: a load pays for each pair of a cut's members."""

    prices: Floats
    members: Ints
    """This says, for each cut and item, how many members one copy of the item stands for."""


def checked_answers(name: str, problem: TypedProblem, values: Floats, answers: Any) -> list[Priced]:
    """The answers, once every pattern is seen to be one, and to be worth no more than its bound."""
    given = list(answers) if isinstance(answers, Iterable) else []
    if len(given) != problem.num_types or not all(isinstance(each, Priced) for each in given):
        raise InvalidSolution(f"{name} must return a Priced for each of {problem.num_types} types")
    return [
        _checked(name, problem, kind, values[kind % len(values)], answer)
        for kind, answer in enumerate(given)
    ]


def _checked(name: str, problem: TypedProblem, kind: int, values: Floats, answer: Priced) -> Priced:
    if not (isinstance(answer.bound, numbers.Real) and math.isfinite(answer.bound)):
        raise InvalidSolution(f"{name} returned the bound {answer.bound!r}; give a finite number")
    patterns = [items for items in map(np.asarray, answer.patterns) if items.size]
    for items in patterns:
        listed = items.ndim == 1 and items.dtype.kind in "iu"
        known = listed and items.min() >= 0 and items.max() < problem.num_items
        if not (known and problem.holds(Plan.of([(kind, items, 1)]))):
            raise InvalidSolution(
                f"{name} returned {items.tolist()}, which type {kind} cannot hold"
            )
        worth = values[items].sum() - (problem.penalty(kind, items) or 0)
        if problem.labels is not None:
            worth += values[problem.num_items + problem.labels.of_items(items)].sum()
        if worth - SLACK * np.abs(values[items]).sum() > answer.bound:
            raise InvalidSolution(f"{name} returned a pattern that is worth more than its bound")
    bound = float(answer.bound) + SLACK * abs(answer.bound) / 1000
    return Priced([items.tolist() for items in patterns], bound, answer.effort)
