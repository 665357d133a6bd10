"""The compact model, which the general solvers share.

    max  Σ p_j x_ij − Σ f_i y_i
         Σ_j w_j x_ij ≤ c_i y_i          Σ_j x_ij ≤ K_i y_i
         Σ_i x_ij ≤ q_j, with equality for a required item

x_ij is an integer, and exists only where the item fits and is not barred. y_i exists only where
there is a cost. Volumes are a second row like the weights.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from benchmarks.data import Data


@dataclass(frozen=True)
class Row:
    """Σ coefficient · variable ≤ limit, or = limit if `equal`."""

    variables: list[int]
    coefficients: list[int]
    limit: int
    equal: bool = False


class Compact:
    """Integer variables from 0 to `uppers`, with the profits `objective`, under `rows`."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self.objective: list[int] = []
        self.uppers: list[int] = []
        self.rows: list[Row] = []
        self._placed = [self._add_knapsack(knapsack) for knapsack in range(len(data.capacities))]
        for item, (copies, required) in enumerate(zip(data.quantities, data.required, strict=True)):
            homes = [placed[item] for placed in self._placed if item in placed]
            self.rows.append(Row(homes, [1] * len(homes), copies, equal=required))
        self._variable(0, 0)  # no solver then meets a model without variables

    def answer(self, proven: bool, values: Sequence[float] | None, bound: float) -> dict[str, Any]:
        """The fields of a record, from a solver's values and bound."""
        limit = math.floor(bound + 1e-6) if abs(bound) < 1e18 else None
        if values is None:
            stopped = {"status": "unknown", "bound": limit, "stopped_by": "time_limit"}
            return {"status": "infeasible"} if proven else stopped
        counts = [round(value) for value in values]
        objective = sum(map(int.__mul__, counts, self.objective))
        knapsacks = [
            [item for item, variable in placed.items() for _ in range(counts[variable])]
            for placed in self._placed
        ]
        # An unfinished search may pay for a knapsack that it leaves empty.
        value = self.data.value(knapsacks)
        return {
            "status": "optimal" if proven else "feasible",
            "objective": value,
            "bound": objective if proven else limit,
            "stopped_by": None if proven else "time_limit",
            "knapsacks": knapsacks,
        }

    def _variable(self, profit: int, upper: int) -> int:
        self.objective.append(profit)
        self.uppers.append(upper)
        return len(self.uppers) - 1

    def _add_knapsack(self, knapsack: int) -> dict[int, int]:
        """Add its variables and rows, and return the variable of each item that may enter it."""
        data, rule = self.data, self.data.rule
        capacity, placed = data.capacities[knapsack], {}
        for item, (weight, copies) in enumerate(zip(data.weights, data.quantities, strict=True)):
            most = min(copies, capacity // weight) if weight else copies
            if most and (not rule or rule.allows(knapsack, [item])):
                placed[item] = self._variable(data.profits[item], most)
        ones = [1] * len(data.weights)
        resources = [(data.weights, capacity)]
        if data.cardinalities:
            resources.append((ones, data.cardinalities[knapsack]))
        if rule and rule.volumes and rule.rooms:
            resources.append((rule.volumes, rule.rooms[knapsack]))
        opened = self._variable(-data.costs[knapsack], 1) if data.costs[knapsack] else None
        if opened is not None and 0 in data.weights:
            resources.append((ones, sum(data.quantities)))  # a weightless item opens it too
        for sizes, room in resources:
            variables, coefficients = list(placed.values()), [sizes[item] for item in placed]
            if opened is None:
                self.rows.append(Row(variables, coefficients, room))
            else:
                self.rows.append(Row([*variables, opened], [*coefficients, -room], 0))
        if rule and rule.colours:
            self._add_conflicts(rule.colours, placed)
        return placed

    def _add_conflicts(self, colours: list[int], placed: dict[int, int]) -> None:
        present = {colour: self._variable(0, 1) for colour in sorted(set(colours))}
        for item, variable in placed.items():
            self.rows.append(
                Row([variable, present[colours[item]]], [1, -self.uppers[variable]], 0)
            )
        for colour, variable in present.items():
            if colour + 1 in present:
                self.rows.append(Row([variable, present[colour + 1]], [1, 1], 1))
