"""The rules of a problem, in the shapes that the kernels read."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints, Mask
from bpmkp.instance.columns import NO_LIMIT
from bpmkp.instance.conflict_matrix import NO_SLOT, Words
from bpmkp.instance.keys.categories import NO_CATEGORY
from bpmkp.instance.keys.min_loads import Minimums
from bpmkp.instance.labels import Labels
from bpmkp.instance.lists import Lists
from bpmkp.problem.typed import TypedProblem

Judge = Callable[[int, Sequence[int] | Ints], float]
"""A judge gives the penalty of a type and its items, which is infinite if they are not accepted."""


class Clashes(NamedTuple):
    """What keeps some items apart: their categories, and the fields of `Conflicts`."""

    categories: Ints
    slots: Ints
    bits: Words
    single: Mask
    exist: bool

    @classmethod
    def of(cls, problem: TypedProblem, items: Ints) -> "Clashes":
        categories, conflicts, size = problem.categories, problem.conflicts, len(items)
        return cls(
            np.full(size, NO_CATEGORY) if categories is None else categories[items],
            np.full(size, NO_SLOT) if conflicts is None else conflicts.slots[items],
            np.zeros((1, 1), dtype=np.uint64) if conflicts is None else conflicts.bits,
            np.zeros(size, dtype=np.bool_) if conflicts is None else conflicts.single[items],
            categories is not None or conflicts is not None,
        )


def judge_of(problem: TypedProblem) -> Judge | None:
    """The judge of loads, or None if the problem has no rule of a user's."""

    def judge(kind: int, items: Sequence[int] | Ints) -> float:
        penalty = problem.penalty(kind, np.sort(items))
        return math.inf if penalty is None else penalty

    return judge if problem.has_rule else None


def labels_of(problem: TypedProblem) -> Labels:
    """The problem's labels, or one grouping without any."""
    if problem.labels is not None:
        return problem.labels
    none, unlimited = np.empty(0, dtype=np.int64), np.full((problem.num_types, 1), NO_LIMIT)
    return Labels(Lists(none, np.zeros(problem.num_items, np.int64)), none, none, none, unlimited)


def minimums_of(problem: TypedProblem) -> Minimums:
    """The problem's minimum loads, which may be on no resource at all."""
    shapes = (1, problem.num_items, 0), (problem.num_types, 0)
    return problem.minimums or Minimums(*(np.zeros(shape, dtype=np.int64) for shape in shapes))
