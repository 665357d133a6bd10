"""Pricing through a user's `best_pattern`, where that is only a faster way and adds no rule."""

from collections.abc import Callable

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.instance.instance import binding_keys
from bpmkp.instance.plan import Plan
from bpmkp.problem.scaling import Scaling
from bpmkp.problem.typed import TypedProblem
from bpmkp.tree.priced import Priced

NO_ITEM = -1


def priced_by_user(
    scaling: Scaling,
    subproblem: TypedProblem,
    values: Floats,
    best_pattern: Callable[[int, Ints, Floats], Ints],
) -> list[Priced] | None:
    """The user's answers. None if the question cannot be put in the user's terms.

    The user knows nothing of presolve, so an answer may hold copies that are gone. It is then no
    pattern of the subproblem, and the result is None too.
    """
    owners = _owners(scaling, subproblem)
    if owners is None:
        return None
    known, answers = np.flatnonzero(owners != NO_ITEM), []
    for kind, knapsack in enumerate(subproblem.knapsack_ids.tolist()):
        pattern = owners[best_pattern(knapsack, known, values[0, owners[known]])]
        if not subproblem.holds(Plan.of([(kind, pattern, 1)])):
            return None
        worth = float(values[0, pattern].sum())
        answers.append(Priced([pattern.tolist()] if len(pattern) else [], worth * (1 + 2.0**-40)))
    return answers


def _owners(scaling: Scaling, subproblem: TypedProblem) -> Ints | None:
    """For each of the user's items, the item of the subproblem whose value it gets."""
    is_plain = not (
        scaling.rounds_weights or binding_keys(scaling.instance) or scaling.typed_features
    )
    if not is_plain or subproblem.allowed is not None:
        return None
    given, weights = scaling.ungrouped.uses[0, :, 0], subproblem.uses[0, :, 0]
    ids, owners = subproblem.item_ids, np.full(len(given), NO_ITEM)
    if (subproblem.quantities <= 1).all() and len(np.unique(ids)) == len(ids):
        owners[ids] = np.arange(len(ids))
        return owners
    by_weight = dict(zip(weights.tolist(), range(len(ids)), strict=True))
    if len(by_weight) < len(ids):
        return None
    return np.array([by_weight.get(weight, NO_ITEM) for weight in given.tolist()], dtype=np.int64)
