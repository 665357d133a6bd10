"""PackingSolver's one-dimensional solver, in its anytime mode.

It runs several algorithms in threads, so the process is held to one core where the system can.
It either packs everything at the least cost or earns the most from free knapsacks. The first
further limit is its weight. Each other one, and each list of conflicts, is one of its resources.
"""

from collections import Counter, defaultdict
from typing import Any

import packingsolver.onedimensional as packing

from ..data import Data
from ..meter import on_one_core
from ..trace import Trace
from .compact import whole_bound


def solve(data: Data, time_limit: float, trace: Trace) -> dict[str, Any]:
    if lacking := _lacking(data):
        return {"status": "refused", "detail": f"it cannot express {lacking}"}
    model = _Model(data)
    parameters = packing.OptimizeParameters()
    parameters.verbosity_level = 0
    parameters.time_limit = max(0, time_limit - trace.seconds)

    def note(output: Any) -> None:
        trace.note(model.value(output.solution), model.bound(output))

    parameters.new_solution_callback = note
    with on_one_core():
        output = packing.optimize(model.instance, parameters)
    if output.is_proven_infeasible:
        return {"status": "infeasible"}
    value, bound = model.value(output.solution), model.bound(output)
    if value is None:
        return {"status": "unknown", "bound": bound, "stopped_by": "time_limit"}
    solution = data.solution(*model.plan(output.solution))
    if bound != value and not output.is_proven_optimal():
        return solution | {"status": "feasible", "bound": bound, "stopped_by": "time_limit"}
    # It may search on when only a fraction parts its bound from its value. That is not charged.
    closed = [seconds for seconds, reached, limit in trace.points if reached == limit]
    seconds = min(trace.seconds, time_limit, *closed)
    return solution | {"status": "optimal", "bound": value, "seconds": round(seconds, 6)}


def _lacking(data: Data) -> str | None:
    lacks = {
        "a variant's rule": data.rule,
        "categories": data.categories,
        "minimums": data.min_quantities or any(any(data.minimums(k)) for k in data.knapsacks),
        "classes": data.classes,
        "conditions": data.conditions,
        "together": data.together,
        "profits or weights by knapsack": data.has_matrix,
        "weightless items": 0 in data.weights,
        "required items in knapsacks that cost nothing": any(data.required) and 0 in data.costs,
        "optional items beside costs or required ones": not all(data.required)
        and (any(data.required) or any(data.costs)),
        "an instance with nothing to pack": not _wanted(data) or not _equal_knapsacks(data),
    }
    return next((what for what, used in lacks.items() if used), None)


class _Model:
    """The instance in PackingSolver's terms, and the way back from its solutions."""

    def __init__(self, data: Data) -> None:
        self.data, self.packs_all = data, all(data.required)
        self.items, self.bins = _wanted(data), _equal_knapsacks(data)
        self.further = _further_limits(data)
        self.counts_bins = self.packs_all and len(self.bins) == 1
        builder, objectives = packing.InstanceBuilder(), packing.Objective
        packing_objective = (
            objectives.BinPacking if self.counts_bins else objectives.VariableSizedBinPacking
        )
        builder.set_objective(packing_objective if self.packs_all else objectives.Knapsack)
        builder.set_item_item_minimum_spacing(data.spacing)
        self._add_items(builder)
        for equal in self.bins:
            self._add_bin(builder, equal)
        self.instance = builder.build()

    def plan(self, solution: Any) -> tuple[list[list[int]], list[int]]:
        """The loads, and the knapsack or type of each."""
        knapsacks, types = [], []
        spare = [(k for k in equal for _ in range(self.data.count(k))) for equal in self.bins]
        for used in map(solution.bin, range(solution.number_of_different_bins())):
            load = [self.items[each.item_type_id] for each in used.items]
            knapsacks += [load] * used.copies
            types += [next(spare[used.bin_type_id]) for _ in range(used.copies)]
        return knapsacks, types

    def value(self, solution: Any) -> int | None:
        if not solution.feasible() or (self.packs_all and not solution.full()):
            return None
        return self.data.value(*self.plan(solution))

    def bound(self, output: Any) -> int | None:
        if not self.packs_all:
            return whole_bound(output.knapsack_bound)
        data = self.data
        cost = output.variable_sized_bin_packing_bound
        if self.counts_bins:
            cost = output.bin_packing_bound * data.costs[self.bins[0][0]]
        return whole_bound(sum(map(int.__mul__, data.profits, data.quantities)) - cost)

    def _add_items(self, builder: Any) -> None:
        data = self.data
        for item in self.items:
            builder.add_item_type(
                data.weights[item],
                profit=None if self.packs_all else data.profits[item],
                copies=data.quantities[item],
                eligibility_id=item if data.allowed and data.allowed[item] is not None else None,
                weight=self.further[0][0][item] if self.further else None,
            )

    def _add_bin(self, builder: Any, equal: list[int]) -> None:
        data, knapsack = self.data, equal[0]
        limits = [(sizes, rooms[knapsack]) for sizes, rooms in self.further]
        bin_type = builder.add_bin_type(
            data.capacities[knapsack],
            cost=data.costs[knapsack] if self.packs_all else None,
            copies=min(sum(map(data.count, equal)), sum(data.quantities)),
            eligibility_ids=_admitted(data, knapsack),
            maximum_weight=limits[0][1] if limits else None,
        )
        for sizes, room in limits[1:]:
            if room is not None:
                resource = builder.add_bin_type_resource(bin_type, room)
                for number, item in enumerate(self.items):
                    builder.add_resource_consumption(bin_type, resource, number, [sizes[item]])
        numbers = {item: number for number, item in enumerate(self.items)}
        for mentions in map(Counter, data.conflicts or ()):
            resource = builder.add_bin_type_resource(bin_type, 1)
            for item in mentions.keys() & numbers.keys():
                by_copy = [1] if mentions[item] > 1 else [1, 0]  # the last entry repeats
                builder.add_resource_consumption(bin_type, resource, numbers[item], by_copy)


def _wanted(data: Data) -> list[int]:
    return [
        item
        for item in data.items
        if data.quantities[item] and (data.required[item] or data.profits_in(0)[item] > 0)
    ]


def _admitted(data: Data, knapsack: int) -> list[int]:
    """The items that are tied to some knapsacks, this one among them."""
    return [item for item, homes in enumerate(data.allowed or ()) if knapsack in (homes or ())]


def _further_limits(data: Data) -> list[tuple[list[int], list[Any]]]:
    """For each limit beyond the capacity, the use of each item and the room in each knapsack."""
    limits = [(each["weights"], each["capacities"]) for each in (data.resources or {}).values()]
    return [*limits, ([1] * len(data.items), data.cardinalities)] if data.cardinalities else limits


def _equal_knapsacks(data: Data) -> list[list[int]]:
    """The knapsacks or types that can hold anything, in groups that no key tells apart."""
    groups = defaultdict(list)
    for knapsack in data.knapsacks:
        if data.count(knapsack) and data.capacities[knapsack]:
            rooms = tuple((name, room) for name, _, room in data.limits(knapsack))
            groups[rooms, data.costs[knapsack], *_admitted(data, knapsack)].append(knapsack)
    return list(groups.values())
