"""Between the user's `Instance` and its two integer forms, `Problem` and `TypedProblem`.

Decimals are scaled to integers exactly where the totals allow. Otherwise they are rounded in
the solution's favour (profits up, weights and costs down), so that the problem is a relaxation,
and its bounds hold for the data as given. Capacities are always rounded down, which loses nothing
because a load is a whole number of units.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints, filled, rank_within, unpacked
from bpmkp.common.collector import collector_paused
from bpmkp.common.limits import MAX_KNAPSACKS
from bpmkp.instance.amounts import Amounts, Number, end_to_end, plain
from bpmkp.instance.columns import exceeds_total
from bpmkp.instance.contents import Contents
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.instance import (
    Instance,
    binding_keys,
    binding_lists,
    exact,
    exact_resources,
    given_keys,
    peaks,
    useful_copies,
    useful_counts,
)
from bpmkp.instance.keys.units import Units
from bpmkp.instance.limit import Resource
from bpmkp.instance.listing import Listing
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan
from bpmkp.instance.verify import checked_objective, contents_of, knapsacks_and_types
from bpmkp.kernels.common.passes import by_knapsack
from bpmkp.problem.listed import Problem, Rule
from bpmkp.problem.simplifying import simplified
from bpmkp.problem.typed import TypedProblem
from bpmkp.problem.variant import Constraint, Variant

KEPT_DIGITS = 9  # of the largest number, when rounding: more would swamp the LP's tolerances
TYPICAL_DIGITS = 8  # of the median, so that one huge number does not flatten all the others


@dataclass(frozen=True, eq=False)
class Scaling:
    """The units in which an instance is whole numbers. Each form is built when first asked for."""

    instance: Instance
    rule: Rule | None
    constraints: Sequence[Constraint]
    copies: Ints
    """So many copies of each of the user's items matter."""
    counts: Ints
    """So many of each of the user's knapsacks matter."""
    profit_decimals: int
    resources: tuple[tuple[Resource, int], ...]
    """The weight with its spacing and the further resources each stand with the decimals kept."""
    rounds_profits: bool
    rounds_weights: bool
    """This is true if some numbers have more decimals than are kept."""
    rounds_up: bool = False

    @classmethod
    def of(
        cls, instance: Instance, rule: Rule | None = None, constraints: Sequence[Constraint] = ()
    ) -> "Scaling":
        losses_too = bool(constraints) or (rule is not None and rule.has_penalty)
        copies = useful_copies(instance, losses_too=losses_too)
        counts = useful_counts(instance, copies)
        # The instance has checked the totals of its own whole numbers.
        limits = exact_resources(instance, spaced=True)
        profits, costs, times = exact(instance, "profits"), exact(instance, "costs"), counts
        keys = given_keys(instance)
        if charges := [each for key, data in keys for each in key.charges(data, copies)]:
            costs = end_to_end([costs, *(amounts for amounts, _ in charges)])
            times = np.concatenate([counts, *(most for _, most in charges)])
        is_checked = not (losses_too or charges or limits[0].spacings)
        decimals = _decimals(profits, costs, times, copies, is_checked)
        rounds_profits = decimals < max(profits.decimals, costs.decimals)
        resources, rounds_weights = [], False
        for each in limits:
            kept = _decimals(each.weights, each.capacities, None, copies, is_checked)
            resources.append((each, kept))
            rounds_weights |= kept < each.weights.decimals
        rounds = rounds_profits, rounds_weights
        return cls(instance, rule, constraints, copies, counts, decimals, tuple(resources), *rounds)

    @cached_property
    def profit_unit(self) -> Fraction:
        """What one unit of the problem's profit is worth to the user."""
        return Fraction(10) ** -self.profit_decimals

    def in_user_units(self, value: int) -> Number:
        """What a value of the problem is worth to the user."""
        return plain(value * self.profit_unit) if self.profit_decimals else int(value)

    @cached_property
    def typed_features(self) -> frozenset[Feature]:
        """What the instance and the plug-ins have that only the typed form can hold."""
        instance = self.instance
        present = {key.feature for key, _ in binding_keys(instance) if key.feature is not None}
        if instance.counts is not None:
            weight, decimals = self.resources[0]
            if self.counts.sum() > MAX_KNAPSACKS or exceeds_total(
                weight.capacities.scaled(decimals), self.counts
            ):
                present.add(Feature.COUNTS)
        if instance.profits.ndim > 1 or len(self.resources[0][0].weights) > instance.num_items:
            present.add(Feature.MATRICES)
        if self.rule is not None and self.rule.has_penalty:
            present.add(Feature.PENALTY)
        if self.constraints:
            present.add(Feature.CUTS)
        return frozenset(present)

    @cached_property
    def problem(self) -> Problem:
        """The listed form, of an instance without `typed_features`."""
        assert not self.typed_features
        instance, (weight, decimals) = self.instance, self.resources[0]
        item_ids = np.arange(instance.num_items).repeat(self.copies)
        knapsack_ids = np.arange(instance.num_knapsacks)
        if instance.counts is not None:
            knapsack_ids = knapsack_ids.repeat(self.counts)
        cardinalities = filled(len(knapsack_ids), len(item_ids))
        if instance.cardinalities is not None:
            cardinalities = np.minimum(cardinalities, instance.cardinalities[knapsack_ids])
        return Problem(
            profits=self._profits[item_ids],
            weights=weight.weights.scaled(decimals, up=self.rounds_up)[item_ids],
            required=instance.required[item_ids],
            item_ids=item_ids,
            capacities=weight.capacities.scaled(decimals)[knapsack_ids],
            costs=self._costs[knapsack_ids],
            cardinalities=cardinalities,
            knapsack_ids=knapsack_ids,
            rule=self.rule,
            rounds_weights=self.rounds_weights,
        )

    @property
    def typed(self) -> TypedProblem:
        """The typed form. It has the user's knapsacks, and the user's items apart from groups."""
        return self._grouped[0]

    @cached_property
    def ungrouped(self) -> TypedProblem:
        """The numbers of the typed form, for the user's own items and without their relations."""
        instance = self.instance
        uses, capacities = map(
            list, zip(*(self._scaled(*each) for each in self.resources), strict=True)
        )
        if instance.cardinalities is not None:
            uses.append(np.ones((1, instance.num_items), dtype=np.int64))
            capacities.append(np.minimum(instance.cardinalities, self.copies.sum()))
        binding = [
            number
            for number, (use, capacity) in enumerate(zip(uses, capacities, strict=True))
            if number == 0 or (capacity < (use @ self.copies).max()).any()
        ]
        return TypedProblem(
            profits=_rows(self._profits, instance.num_items),
            uses=np.stack(np.broadcast_arrays(*(uses[each] for each in binding)), axis=2),
            quantities=self.copies.copy(),
            required=instance.required.copy(),
            item_ids=np.arange(instance.num_items),
            capacities=np.column_stack([capacities[each] for each in binding]),
            costs=self._costs.copy(),
            counts=self.counts,
            knapsack_ids=np.arange(instance.num_knapsacks),
            rounds_weights=self.rounds_weights,
        )

    def cautious(self) -> "Scaling":
        """The scaling with weights rounded up: whatever fits there fits in the data as given."""
        return replace(self, rounds_up=True)

    def contents(self, solution: Ints | Plan) -> Contents:
        """A solution of either form, in the user's numbering."""
        if isinstance(solution, Plan):
            contents = self._sorted_contents(solution)
        else:
            problem = self.problem
            homes = solution.astype(np.int64, copy=False)
            used, bounds, items = by_knapsack(homes, problem.item_ids, problem.num_knapsacks)
            types = used if self.instance.counts is None else problem.knapsack_ids[used].tolist()
            contents = Contents(types, types, [1] * len(used), bounds, items)
        if self.instance.counts is None:
            contents.places = contents.types
        else:
            contents.places = [0, *accumulate(contents.times)][:-1]
        return contents

    def _sorted_contents(self, plan: Plan) -> Contents:
        """By type, then the most frequent first, and then by their items."""
        if Feature.TOGETHER in self.typed_features:
            groups, entries = self._grouped[1], np.repeat(plan.items, plan.copies)
            homes = np.repeat(np.repeat(plan.loads, plan.copies), groups.lengths[entries])
            plan = Plan.from_homes(plan.types, groups.joined(entries), homes, plan.times)
        contents = Contents.of_plan(plan)
        with collector_paused():
            keys = list(zip(contents.types, (-plan.times).tolist(), contents.lists(), strict=True))
            order = np.array(sorted(range(len(plan)), key=keys.__getitem__), dtype=np.int64)
        return Contents.of_plan(plan.select(order, plan.times[order]))

    def listing(self, contents: Contents) -> tuple[list[list[int]], list[int]]:
        """A result's `knapsacks` and `types`."""
        knapsacks, types = self.short_listing(contents)
        return knapsacks.knapsacks() if isinstance(knapsacks, Listing) else knapsacks, types

    @collector_paused()
    def short_listing(self, contents: Contents) -> tuple[list[list[int]] | Listing, list[int]]:
        """The knapsacks and types with each load only once under `counts`, which `Result` takes
        too."""
        if self.instance.counts is not None:
            runs = Listing(list(zip(contents.types, contents.lists(), contents.times, strict=True)))
            return runs, runs.types()
        knapsacks, types = contents.lists(), list(range(self.instance.num_knapsacks))
        if contents.types != types:
            used = dict(zip(contents.types, knapsacks, strict=True))
            knapsacks = [used.get(kind) or [] for kind in types]
        return knapsacks, types

    def solution(self, given: Any, problem: Problem | TypedProblem) -> Any:
        """A user's solution, as one of this form: knapsacks, a `Result` or a mapping.

        Raises:
            InvalidSolution: If it is no solution of the instance.
        """
        contents = contents_of(self.instance, *knapsacks_and_types(given))
        checked_objective(self.instance, contents)
        return self.from_contents(contents, problem)

    def from_contents(self, contents: Contents, problem: Problem | TypedProblem) -> Any:
        """The solution of this form that has these contents, which are a solution of the
        instance."""
        plan = contents.plan()
        if not (plan.taken(len(self.copies)) <= self.copies).all() or isinstance(problem, Problem):
            types, items, homes = plan.to_homes()
            copy = rank_within(items)
            useful = copy < self.copies[items]
            if isinstance(problem, Problem):
                knapsacks = np.searchsorted(problem.knapsack_ids, types) + rank_within(types)
                places = (
                    np.searchsorted(problem.item_ids, np.arange(len(self.copies)))[items] + copy
                )
                assignment = unpacked(problem.num_items)
                assignment[places[useful]] = knapsacks[homes[useful]]
                return assignment
            plan = Plan.from_homes(types, items[useful], homes[useful])
        # A group is there once, where its first member is.
        groups, group_members = self._grouped
        first = np.isin(plan.items, groups.item_ids)
        items = np.searchsorted(groups.item_ids, plan.items[first])
        copies = np.where(group_members.lengths[items] > 1, 1, plan.copies[first])
        return Plan(plan.types, plan.times, plan.loads[first], items, copies)

    @cached_property
    def _grouped(self) -> tuple[TypedProblem, Lists]:
        """The typed form, and the user's items that one copy of each of its items stands for."""
        instance, problem = self.instance, self.ungrouped
        groups = Groups(self.copies, binding_lists(instance, "together"))
        if groups.is_tied.any():
            problem = replace(
                problem,
                profits=groups.combined(np.add, problem.profits * groups.copies, axis=1),
                uses=groups.combined(np.add, problem.uses * groups.copies[:, None], axis=1),
                quantities=np.where(groups.is_tied, 1, problem.quantities)[groups.firsts],
                required=groups.combined(np.logical_or, problem.required),
                item_ids=groups.firsts,
                merged={item: own for item, own in enumerate(groups.members) if len(own) > 1},
            )
        keys = ((key, data) for key, data in binding_keys(instance) if key.feature is not None)
        units = Units(self.profit_decimals, tuple(it for _, it in self.resources), self.rounds_up)
        rules = {key.name: key.scaled(data, instance, groups, units) for key, data in keys}
        problem, group_members = problem.with_rules(rules), groups.members
        problem = simplified(problem, is_spaced=len(exact(instance, "spacing")) > 1)
        if not groups.is_possible.all():
            allowed = np.tile(groups.is_possible, (problem.num_types, 1))
            allowed = allowed if problem.allowed is None else allowed & problem.allowed
            problem = replace(problem, allowed=allowed)
        if self.rule is not None or self.constraints:
            variant = Variant(
                self.rule,
                self.constraints,
                group_members,
                instance.num_items,
                self.profit_unit,
                self.rounds_profits,
            )
            problem = replace(problem, variant=variant)
        return problem, group_members

    @property
    def _profits(self) -> Ints:
        return exact(self.instance, "profits").scaled(self.profit_decimals, up=True)

    @property
    def _costs(self) -> Ints:
        return exact(self.instance, "costs").scaled(self.profit_decimals)

    def _scaled(self, resource: Resource, decimals: int) -> tuple[Ints, Ints]:
        """The uses by row and item, and the capacities. No limit is room for everything."""
        uses = _rows(resource.weights.scaled(decimals, up=self.rounds_up), resource.items)
        capacities = resource.capacities.scaled(decimals)
        if not resource.limited.all():
            capacities = np.where(resource.limited, capacities, (uses @ self.copies).max())
        return uses, capacities


def _rows(numbers: Ints, items: int) -> Ints:
    return numbers.reshape(-1 if items else 1, items)


def _decimals(
    of_items: Amounts, of_knapsacks: Amounts, counts: Ints | None, copies: Ints, is_checked: bool
) -> int:
    """The decimals to keep: all if the totals allow it.

    Without `counts` the knapsacks' numbers are limits, whose further decimals make no difference.
    """

    def too_large(decimals: int) -> bool:
        of_each = peaks(of_items.scaled(decimals, up=True), copies)
        return exceeds_total(of_each, copies) or exceeds_total(
            of_knapsacks.scaled(decimals, up=True), 1 if counts is None else counts
        )

    decimals = max(of_items.decimals, of_knapsacks.decimals)
    if (decimals == 0 and is_checked) or not too_large(decimals):
        return decimals
    if counts is None and not too_large(of_items.decimals):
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
