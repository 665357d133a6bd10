"""The compact model, which the general solvers share.

    max  Σ p_ij x_ij − Σ f_i y_i
         Σ_j (w_ij + s) x_ij ≤ (c_i + s) y_i, and a row like it for each further limit
         Σ_i x_ij ≤ q_j, with equality for a required item
         y_i ≥ y_{i+1} within a type

x_ij is an integer, and exists only where the item fits and is allowed. y_i exists only where
there is a cost. In each knapsack, a list of conflicts is one row over the items' presence, each
category has a binary of which at most one is set, and a list `together` has a binary g with
x_ij = q_j g. Under a penalty, each family has a binary that pays the set-up, and that demands the
minimum. Under classes, each label has a binary that takes its set-up's weight and pays its cost.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from ..data import Data
from .expansion import useful_counts

Entry = TypeVar("Entry")
Placed = dict[int, int]
"""For one knapsack, the variable of each item that may enter it."""

MAX_CONFLICT_ROWS = 200_000  # beyond, building them takes a short time limit's whole length


class Row(NamedTuple):
    """Σ coefficient · variable ≤ limit, or = limit if `equal`."""

    variables: list[int]
    coefficients: list[int]
    limit: int
    equal: bool = False


class Compact:
    """Integer variables from 0 to `uppers`, with the profits `objective`, under `rows`.

    Building it, here and in a solver, raises `TimeoutError` at the time limit.
    """

    def __init__(self, data: Data, time_limit: float) -> None:
        self.data = data
        self.objective: list[int] = []
        self.uppers: list[int] = []
        self.rows: list[Row] = []
        self._end = time.perf_counter() + time_limit
        self._opened: dict[int, list[int]] = defaultdict(list)
        counts = useful_counts(data)
        self._types = [knapsack for knapsack in data.knapsacks for _ in range(counts[knapsack])]
        self._cliques, self._stars = _conflict_rows(data, len(self._types))
        self._placed = [self._add_knapsack(knapsack) for knapsack in self.in_time(self._types)]
        for item in self.in_time(data.items):
            homes = [placed[item] for placed in self._placed if item in placed]
            self._row(homes, data.quantities[item], equal=data.required[item])
            if least := data.min_quantities and data.min_quantities[item]:
                self.rows.append(Row(homes, [-1] * len(homes), -least))
        for condition in self.in_time(data.conditions or ()):
            self._add_condition(condition)
        for row, limit in data.cuts or ():
            terms = {each: row[item] for placed in self._placed for item, each in placed.items()}
            self.rows.append(Row(list(terms), list(terms.values()), limit))
        self._variable(0, 0)  # no solver then meets a model without variables

    @property
    def seconds_left(self) -> float:
        return max(0, self._end - time.perf_counter())

    def in_time(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        for entry in entries:
            if time.perf_counter() > self._end:
                raise TimeoutError
            yield entry

    def answer(self, proven: bool, values: Sequence[float] | None, bound: float) -> dict[str, Any]:
        """The fields of a record, from a solver's values and bound."""
        if values is None:
            stopped = {"status": "unknown", "bound": whole_bound(bound), "stopped_by": "time_limit"}
            return {"status": "infeasible"} if proven else stopped
        counts = [round(value) for value in values]
        objective = sum(map(int.__mul__, counts, self.objective))
        knapsacks = [
            [item for item, variable in placed.items() for _ in range(counts[variable])]
            for placed in self._placed
        ]
        # An unfinished search may pay for a knapsack that it leaves empty.
        return self.data.solution(knapsacks, self._types) | {
            "status": "optimal" if proven else "feasible",
            "bound": objective if proven else whole_bound(bound),
            "stopped_by": None if proven else "time_limit",
        }

    def _variable(self, profit: int, upper: int) -> int:
        self.objective.append(profit)
        self.uppers.append(upper)
        return len(self.uppers) - 1

    def _row(self, variables: list[int], limit: int, *, equal: bool = False) -> None:
        self.rows.append(Row(variables, [1] * len(variables), limit, equal))

    def _add_knapsack(self, knapsack: int) -> Placed:
        data, rule = self.data, self.data.rule
        limits = [(sizes, room) for _, sizes, room in data.limits(knapsack)]
        if rule and rule.volumes and rule.rooms:
            limits.append((rule.volumes, rule.rooms[knapsack]))
        placed, profits = {}, data.profits_in(knapsack)
        for item, most in enumerate(data.quantities):
            for sizes, room in limits:
                most = min(most, room // sizes[item]) if sizes[item] else most
            if most > 1 and data.conflicts and data.has_conflict([item, item]):
                most = 1
            if most and data.admits(knapsack, item) and (not rule or rule.allows(knapsack, [item])):
                placed[item] = self._variable(profits[item], most)
        self._add_limits(knapsack, placed, limits)
        self._add_conflicts(placed)
        self._add_together(placed)
        self._add_penalty(knapsack, placed)
        if data.categories:
            self._row(list(self._presence(data.categories, placed).values()), 1)
        if rule and rule.colours:
            present = self._presence(rule.colours, placed)
            for colour in present.keys() & {colour - 1 for colour in present}:
                self._row([present[colour], present[colour + 1]], 1)
        return placed

    def _add_limits(
        self, knapsack: int, placed: Placed, limits: list[tuple[list[int], int]]
    ) -> None:
        data, variables, cost = self.data, list(placed.values()), self.data.costs[knapsack]
        setups, minimums = self._add_classes(knapsack, placed), list(data.minimums(knapsack))
        rows = [Row(variables, [sizes[item] for item in placed], room) for sizes, room in limits]
        rows[0] = Row(
            [*variables, *setups], [*rows[0].coefficients, *setups.values()], rows[0].limit
        )
        if not (cost or minimums or any(each.get("knapsacks") for each in data.conditions or ())):
            self.rows += rows
            return
        opened = self._variable(-cost, 1)
        if 0 in rows[0].coefficients:  # a weightless item opens it too
            rows.append(Row(variables, [1] * len(placed), sum(self.uppers[it] for it in variables)))
        for _, sizes, least in minimums:
            rows.append(Row(variables, [-sizes[item] for item in placed], -least))
        self.rows += [Row([*it.variables, opened], [*it.coefficients, -it.limit], 0) for it in rows]
        if self._opened[knapsack]:
            self.rows.append(Row([opened, self._opened[knapsack][-1]], [1, -1], 0))
        self._opened[knapsack].append(opened)

    def _add_classes(self, knapsack: int, placed: Placed) -> dict[int, int]:
        """The binary of each label, with the weight of its set-up."""
        setups = {}
        for each in (self.data.classes or {}).values():
            present = self._presence(each["labels"], placed)
            for label, binary in present.items():
                self.objective[binary] = -each.get("setup_costs", {}).get(label, 0)
                setups[binary] = each.get("setup_weights", {}).get(label, 0)
            if "limits" in each and each["limits"][knapsack] is not None:
                self._row(list(present.values()), each["limits"][knapsack])
        return setups

    def _add_condition(self, condition: dict[str, Any]) -> None:
        terms: dict[int, int] = defaultdict(int)
        for item, factor in condition.get("items", ()):
            for placed in (each for each in self._placed if item in each):
                terms[placed[item]] += factor
        for knapsack, factor in condition.get("knapsacks", ()):
            for opened in self._opened[knapsack]:
                terms[opened] += factor
        for part, sign in (("max", 1), ("min", -1)):
            if part in condition:
                factors = [sign * factor for factor in terms.values()]
                self.rows.append(Row(list(terms), factors, sign * condition[part]))

    def _add_conflicts(self, placed: Placed) -> None:
        present = {
            item: variable if self.uppers[variable] == 1 else self._indicator([variable])
            for item, variable in placed.items()
            if self.data.conflicts and self.data.conflicts_of[item]
        }
        for clique in self._cliques:
            if len(members := [present[item] for item in clique if item in present]) > 1:
                self._row(members, 1)
        for item, others in self._stars.items():
            if item in present and (rivals := [present[j] for j in others if j in present]):
                many = len(rivals)
                self.rows.append(Row([*rivals, present[item]], [1] * many + [many], many))

    def _add_together(self, placed: Placed) -> None:
        quantities = self.data.quantities
        for group in self.data.together or ():
            members = {item for item in group if quantities[item]}
            here = self._variable(0, int(members <= placed.keys()))
            for item in sorted(members & placed.keys()):
                self.rows.append(Row([placed[item], here], [1, -quantities[item]], 0, equal=True))

    def _add_penalty(self, knapsack: int, placed: Placed) -> None:
        if penalty := self.data.penalty:
            for present in self._presence(penalty.families, placed).values():
                self.objective[present] = -penalty.setup
                coefficients = [penalty.minimums[knapsack]] + [-1] * len(placed)
                self.rows.append(Row([present, *placed.values()], coefficients, 0))

    def _presence(self, labels: list[Any], placed: Placed) -> dict[Any, int]:
        """For each label, a binary that is set if an item with it is in the knapsack."""
        bearers = defaultdict(list)
        for item, variable in placed.items():
            if labels[item] is not None:
                bearers[labels[item]].append(variable)
        return {label: self._indicator(variables) for label, variables in bearers.items()}

    def _indicator(self, variables: list[int]) -> int:
        binary = self._variable(0, 1)
        self.rows += [Row([each, binary], [1, -self.uppers[each]], 0) for each in variables]
        return binary


def whole_bound(bound: float) -> int | None:
    """A solver's bound on a whole objective, or None if it has none yet."""
    return math.floor(bound + 1e-6 + 1e-14 * abs(bound)) if abs(bound) < 1e18 else None


def _conflict_rows(data: Data, knapsacks: int) -> tuple[list[list[int]], dict[int, list[int]]]:
    """The lists as given; but if they are too many, each item's pairs become one row."""
    lists = [list(dict.fromkeys(items)) for items in data.conflicts or ()]
    if len(lists) * knapsacks <= MAX_CONFLICT_ROWS:
        return lists, {}
    stars = defaultdict(list)
    for first, second in (items for items in lists if len(items) == 2):
        stars[first].append(second)
    return [items for items in lists if len(items) > 2], stars
