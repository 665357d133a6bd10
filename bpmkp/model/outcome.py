"""From a search of the integer problem back to the user's units and numbering."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bpmkp.model.amounts import Number, plain
from bpmkp.model.arrays import UNPACKED, Ints, members
from bpmkp.model.instance import exact
from bpmkp.model.result import Progress, Result, Status
from bpmkp.model.scaling import Scaling
from bpmkp.model.search import Search
from bpmkp.model.verify import verify

TOLERANCE = Fraction(1, 10**6)  # of the profits and costs in a solution, under rounded profits


@dataclass
class Outcome:
    """The best solution that holds for the data as given, and the bound of `search`."""

    scaling: Scaling
    search: Search
    assignment: Ints | None = None
    value: int | None = None

    def consider(self, assignment: Ints | None) -> None:
        """Keep a solution of the integer problem, less what only fitted thanks to rounding."""
        problem = self.scaling.problem
        if assignment is not None and problem.rounds_weights:
            assignment = self._without_excess(assignment)
        if assignment is not None:
            value = problem.value(assignment)
            if self.value is None or value > self.value:
                self.assignment, self.value = assignment, value

    @property
    def lost_to_rounding(self) -> bool:
        """Whether the search's solution does not hold for the data as given."""
        found = self.search.assignment is not None
        return found and (self.value is None or self.value < self.search.value)

    def progress(self) -> Progress:
        objective = None if self.value is None else plain(self.value * self.scaling.profit_unit)
        search = self.search
        return Progress(search.deadline.elapsed, objective, self._bound(), search.stats["nodes"])

    def result(self, method: str) -> Result:
        search, instance = self.search, self.scaling.instance
        proven = search.closed and not self.lost_to_rounding
        knapsacks = objective = None
        bound: Number | None = self._bound()
        if self.assignment is None:
            status, bound = (Status.INFEASIBLE, None) if proven else (Status.UNKNOWN, bound)
        else:
            contents = self.scaling.contents(self.assignment)
            objective = verify(instance, contents)
            near = proven and self._meets_bound(objective, self.assignment)
            status = Status.OPTIMAL if near else Status.FEASIBLE
            knapsacks = [items.tolist() for items in contents]
        reason = search.deadline.reason
        return Result(
            status=status,
            objective=objective,
            bound=bound,
            knapsacks=knapsacks,
            seconds=search.deadline.elapsed,
            method=method,
            stopped_by=None if proven and reason != "interrupt" else reason,
            stats=dict(search.stats),
            instance=instance,
        )

    def _meets_bound(self, objective: Number, assignment: Ints) -> bool:
        """Whether rounding the profits has hidden too little to matter."""
        if not self.scaling.rounds_profits:
            return True
        instance, problem = self.scaling.instance, self.scaling.problem
        profits = instance.profits[problem.item_ids[assignment != UNPACKED]]
        costs = instance.costs[problem.counts(assignment) > 0]
        turnover = Fraction(float(np.abs(profits).sum() + costs.sum()))
        hidden = self.search.bound * self.scaling.profit_unit - Fraction(objective)
        return hidden <= TOLERANCE * turnover

    def _bound(self) -> Number:
        exact_bound = self.search.bound * self.scaling.profit_unit
        bound = plain(exact_bound)
        if self.scaling.rounds_profits and Fraction(bound) < exact_bound:
            return math.nextafter(bound, math.inf)
        return bound

    def _without_excess(self, assignment: Ints) -> Ints | None:
        problem, instance = self.scaling.problem, self.scaling.instance
        weights, capacities = exact(instance, "weights"), exact(instance, "capacities")
        assignment = assignment.copy()
        for knapsack, items in enumerate(members(assignment, problem.num_knapsacks)):
            excess = weights.total(problem.item_ids[items]) - capacities[knapsack]
            optional = items[~problem.required[items]]
            for item in optional[np.argsort(problem.profits[optional], kind="stable")]:
                if excess <= 0:
                    break
                if weight := weights[problem.item_ids[item]]:
                    assignment[item] = UNPACKED
                    excess -= weight
            if excess > 0:
                return None
        return assignment
