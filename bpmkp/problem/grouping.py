"""Items that must stay together become one item."""

from dataclasses import replace

import numpy as np

from bpmkp.common.arrays import Ints, stable_order, sum_by
from bpmkp.instance.conflicts import Conflicts
from bpmkp.instance.lists import NO_CATEGORY, Lists
from bpmkp.kernels.common.relations import leaders
from bpmkp.problem.typed import TypedProblem


def grouped(
    problem: TypedProblem, together: Lists, conflicts: Lists | None
) -> tuple[TypedProblem, Lists]:
    """The problem with one item for each group, and the copies that one copy of each stands for.

    The problem has the user's items, and as yet neither conflicts nor a variant. A group that can
    be in no knapsack, since its members conflict or differ in category, is allowed nowhere.
    """
    lowest = leaders(together.entries, together.lengths, problem.num_items)
    firsts, groups = np.unique(lowest, return_inverse=True)
    size, bound = len(firsts), np.isin(np.arange(problem.num_items), together.entries)
    copies = np.where(bound, problem.quantities, 1)
    order = stable_order(groups)
    starts = np.searchsorted(groups[order], np.arange(size))

    def combined(operation: np.ufunc, values: Ints, axis: int = 1) -> Ints:
        return operation.reduceat(values.take(order, axis), starts, axis)

    possible, categories = np.ones(size, dtype=np.bool_), None
    if problem.categories is not None:
        categories = combined(np.maximum, problem.categories, 0)
        labelled = problem.categories != NO_CATEGORY
        possible[groups[labelled & (problem.categories != categories[groups])]] = False
    of_groups = None
    if conflicts is not None:
        # A list that names a lone copy twice says nothing about it.
        keys = conflicts.owners * problem.num_items + conflicts.entries
        kept = problem.quantities[conflicts.entries] > 1
        kept[np.unique(keys, return_index=True)[1]] = True
        conflicts = conflicts.keeping(kept)
        of_groups = Conflicts.of(Lists(groups[conflicts.entries], conflicts.lengths), size)
        possible &= ~(of_groups.single & bound[firsts])
    allowed = None
    if problem.allowed is not None:
        allowed = np.logical_and.reduceat(problem.allowed[:, order], starts, 1) & possible
    elif not possible.all():
        allowed = np.tile(possible, (problem.num_types, 1))
    merged = replace(
        problem,
        profits=combined(np.add, problem.profits * copies),
        uses=combined(np.add, problem.uses * copies[:, None]),
        quantities=np.where(bound, 1, problem.quantities)[firsts],
        required=np.logical_or.reduceat(problem.required[order], starts),
        item_ids=firsts,
        allowed=allowed,
        conflicts=of_groups,
        categories=categories,
    )
    return merged, Lists(np.repeat(order, copies[order]), sum_by(groups, copies, size))
