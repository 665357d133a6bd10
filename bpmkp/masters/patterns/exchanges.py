"""Which item may take the place of which in any pattern (Valério de Carvalho, 2005).

As columns, such exchanges keep the duals in the order of the items' sizes, which spares column
generation most of its rounds. They only relax the LP, so no bound rests on them.
"""

import numpy as np

from bpmkp.common.arrays import Mask, members, row_classes
from bpmkp.instance.conflict_matrix import NO_SLOT
from bpmkp.instance.features import Feature
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.problem.typed import TypedProblem


def exchanges(problem: TypedProblem) -> list[tuple[int, int]]:
    """Pairs of an item and a stand-in that is no larger. The items are by increasing weight."""
    if problem.has_rule or Feature.MATRICES in problem.features or problem.num_items == 0:
        return []
    if problem.has_exact_loads:
        return []
    signature = [np.zeros(problem.num_items, dtype=np.int64)]
    for key, rule in problem.rules:
        # An item without conflicts can stand in for all, and rows say nothing of a load.
        if key.feature is not Feature.CONFLICTS and key.rows(rule, problem.num_types) is None:
            signature += key.item_signature(rule, problem.num_items)
    labels, free = row_classes(np.column_stack(signature)), _free_of_conflicts(problem)
    varying = np.ptp(problem.uses[0], axis=0) > 0
    uses, pairs = problem.uses[0][:, varying], []
    if uses.shape[1] > 1 and problem.num_items > PARAMETERS.exchanged_items:
        return []
    sizes = (uses / np.maximum(problem.capacities.max(axis=0, initial=1)[varying], 1)).sum(axis=1)
    for items in members(labels, int(labels.max()) + 1):
        stand_ins = items[free[items]]
        for item, before in zip(
            items.tolist(), np.searchsorted(stand_ins, items).tolist(), strict=True
        ):
            smaller = stand_ins[max(0, before - 1) * (uses.shape[1] <= 1) : before]
            smaller = smaller[(uses[smaller] <= uses[item]).all(axis=1)]
            for _ in range(PARAMETERS.exchanges):
                if len(smaller):
                    largest = int(smaller[sizes[smaller].argmax()])
                    pairs.append((item, largest))
                    smaller = smaller[(uses[smaller] > uses[largest]).any(axis=1)]
    return pairs


def _free_of_conflicts(problem: TypedProblem) -> Mask:
    if problem.conflicts is None:
        return np.ones(problem.num_items, dtype=np.bool_)
    return (problem.conflicts.slots == NO_SLOT) & ~problem.conflicts.single
