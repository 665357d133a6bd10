"""The variables z of a master, which count for each label the knapsacks that hold it.

An LP shares a set-up out in fractions. But a label whose required items weigh W needs
⌈W / (capacity − its set-up)⌉ whole ones, and those take room in the knapsacks that are paid for.
"""

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.limits import MAX_TOTAL
from bpmkp.instance.labels import Labels
from bpmkp.problem.typed import TypedProblem
from bpmkp.tree.master import NONE, Master


def fewest_setups(problem: TypedProblem, labels: Labels) -> Ints:
    """For each label, every solution has it in at least so many knapsacks."""
    fewest = (labels.totals(problem.needed) > 0).astype(np.int64)
    if problem.num_types == 0:
        return fewest
    for resource, uses in enumerate(problem.uses.min(axis=0).T):
        rooms = problem.capacities[:, resource].max() - (resource == 0) * labels.weights
        fewest = np.maximum(
            fewest, -(-labels.totals(uses * problem.needed) // np.maximum(rooms, 1))
        )
    return fewest


def add_setups(master: Master, problem: TypedProblem, of_item: Ints, of_type: Ints) -> Ints:
    """Add z with the rows that any solution keeps, and return its variables.

    `of_item` and `of_type` have the variables for the copies taken and the knapsacks in use. Those
    with `NONE` count in full.
    """
    labels = problem.labels
    assert labels is not None
    most = np.minimum(labels.totals(problem.quantities), problem.counts.sum())
    z, fewest = master.add_variables(-labels.costs, most), fewest_setups(problem, labels)
    master.tallies = z if problem.needed.any() else z[labels.costs > 0]
    for label in np.flatnonzero(fewest).tolist():
        master.add_row(z[label : label + 1], -1, -fewest[label])
    variables = np.concatenate([of_item, of_type, z])
    amounts = np.concatenate([problem.quantities, problem.counts, most])
    if labels.weights.any() and problem.num_types:
        factors = problem.uses[:, :, 0].min(axis=0), -problem.capacities[:, 0], labels.weights
        add_sum(master, variables, np.concatenate(factors), amounts, 0)
    for grouping, limits in enumerate(labels.limits.T):
        own = labels.groupings == grouping
        if limits.max(initial=0) < own.sum():
            factors = 0 * problem.quantities, -limits, own.astype(np.int64)
            add_sum(master, variables, np.concatenate(factors), amounts, 0)
    return z


def add_sum(master: Master, variables: Ints, factors: Ints, amounts: Ints, limit: int) -> None:
    """Add Σ factor · x ≤ limit, where x is a variable, or the amount in place of `NONE`.

    A row whose limit no float can hold is left out.
    """
    is_fixed = variables == NONE
    limit -= sum(map(int.__mul__, factors[is_fixed].tolist(), amounts[is_fixed].tolist()))
    kept = ~is_fixed & (factors != 0)
    if abs(limit) <= MAX_TOTAL and np.abs(factors[kept]).max(initial=0) <= MAX_TOTAL:
        master.add_scaled_row(variables[kept], factors[kept], limit)


def add_plan_rows(master: Master, problem: TypedProblem, of_item: Ints, of_type: Ints) -> None:
    """Add the rows that the keys have for a whole plan. The variables are as for `add_setups`."""
    for (items, factors), (types, shares), limit in problem.rows or ():
        master.search.deadline.check()
        variables = np.append(of_item[items], of_type[types])
        amounts = np.append(problem.quantities[items], problem.counts[types])
        add_sum(master, variables, np.append(factors, shares), amounts, limit)
