"""Between the user's `Instance` and the integer `Problem`.

Decimals are scaled to integers exactly where the totals allow. Otherwise they are rounded in
the solution's favour (profits up, weights and costs down), so that the problem is a relaxation,
and its bounds hold for the data as given. Capacities are always rounded down, which loses nothing
because a load is a whole number of units.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.model.amounts import Amounts
from bpmkp.model.arrays import Ints, members, rank_within, unpacked
from bpmkp.model.instance import Instance, exact, exceeds_total, useful_copies
from bpmkp.model.problem import Problem, Rule
from bpmkp.model.verify import exact_objective, item_arrays

KEPT_DIGITS = 9  # of the largest number, when rounding: more would swamp the LP's tolerances
TYPICAL_DIGITS = 8  # of the median, so that one huge number does not flatten all the others


@dataclass(frozen=True, eq=False)
class Scaling:
    instance: Instance
    problem: Problem
    profit_unit: Fraction
    """What one unit of the problem's profit is worth to the user."""
    weight_decimals: int
    rounds_profits: bool

    @classmethod
    def of(cls, instance: Instance, rule: Rule | None = None) -> "Scaling":
        copies = useful_copies(instance)
        item_ids = np.repeat(np.arange(instance.num_items), copies)
        profits, costs = exact(instance, "profits"), exact(instance, "costs")
        weights, capacities = exact(instance, "weights"), exact(instance, "capacities")
        profit_decimals = _decimals(profits, copies, costs)
        weight_decimals = _decimals(weights, copies, capacities, limits=True)
        cardinalities = np.full(instance.num_knapsacks, len(item_ids))
        if instance.cardinalities is not None:
            cardinalities = np.minimum(cardinalities, instance.cardinalities)
        problem = Problem(
            profits=profits.scaled(profit_decimals, up=True)[item_ids],
            weights=weights.scaled(weight_decimals)[item_ids],
            required=instance.required[item_ids],
            item_ids=item_ids,
            capacities=capacities.scaled(weight_decimals).copy(),
            costs=costs.scaled(profit_decimals).copy(),
            cardinalities=cardinalities,
            knapsack_ids=np.arange(instance.num_knapsacks),
            rule=rule,
            rounds_weights=weight_decimals < weights.decimals,
        )
        rounds_profits = profit_decimals < max(profits.decimals, costs.decimals)
        unit = Fraction(10) ** -profit_decimals
        return cls(instance, problem, unit, weight_decimals, rounds_profits)

    def cautious(self) -> "Scaling":
        """With the weights rounded up: whatever fits there fits in the data as given."""
        weights = exact(self.instance, "weights").scaled(self.weight_decimals, up=True)
        return replace(self, problem=replace(self.problem, weights=weights[self.problem.item_ids]))

    def knapsacks(self, assignment: Ints) -> list[list[int]]:
        """An assignment of the problem, as a result lists it."""
        return [items.tolist() for items in self.contents(assignment)]

    def contents(self, assignment: Ints) -> list[Ints]:
        """As `knapsacks`, but in arrays."""
        held = members(assignment, self.problem.num_knapsacks)
        return [self.problem.item_ids[items] for items in held]

    def assignment(self, knapsacks: Any) -> Ints:
        """The reverse of `knapsacks`.

        Raises:
            InvalidSolution: If the knapsacks are no solution of the instance.
        """
        contents = item_arrays(self.instance, knapsacks)
        exact_objective(self.instance, contents)
        item_ids = np.concatenate([np.empty(0, dtype=np.int64), *contents])
        homes = np.repeat(np.arange(len(contents)), [len(items) for items in contents])
        copy = rank_within(item_ids)
        useful = copy < useful_copies(self.instance)[item_ids]
        places = np.searchsorted(self.problem.item_ids, item_ids) + copy
        assignment = unpacked(self.problem.num_items)
        assignment[places[useful]] = homes[useful]
        return assignment


def _decimals(
    of_items: Amounts, copies: Ints, of_knapsacks: Amounts, *, limits: bool = False
) -> int:
    """The decimals to keep: all if the totals allow it.

    If the knapsacks' numbers are `limits`, their further decimals make no difference.
    """

    def too_large(decimals: int) -> bool:
        columns = (of_items, copies), (of_knapsacks, 1)
        return any(exceeds_total(each.scaled(decimals, up=True), n) for each, n in columns)

    decimals = max(of_items.decimals, of_knapsacks.decimals)
    if decimals == 0 or not too_large(decimals):
        return decimals
    if limits and not too_large(of_items.decimals):
        return of_items.decimals
    sizes = np.abs((of_items if of_items.array.any() else of_knapsacks).array).astype(np.float64)
    largest = Fraction(str(sizes.max(initial=0)))
    typical = Fraction(str(np.median(sizes[sizes > 0]))) if largest else largest
    unit = min(largest / 10**KEPT_DIGITS, typical / 10**TYPICAL_DIGITS)
    while decimals > 0 and unit * 10**decimals > 1:
        decimals -= 1
    while too_large(decimals):
        decimals -= 1
    return decimals
