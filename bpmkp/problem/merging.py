"""Items that are equal in every key become one, as do knapsacks. That removes their symmetry."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from bpmkp.common.arrays import (
    Ints,
    classes,
    ranges,
    row_classes,
    stable_order,
    sum_by,
    unpacked,
)
from bpmkp.instance.features import Feature
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan
from bpmkp.problem.listed import Problem, Shortcut
from bpmkp.problem.typed import TypedProblem
from bpmkp.problem.variant import Variant


@dataclass(frozen=True, eq=False)
class Merged:
    """A typed problem without equal items or types, and the way back to the one it came from.

    Its items are numbered by increasing weight, and its types by increasing capacity. What has a
    quantity or a count of 0 is left out.
    """

    problem: TypedProblem
    items: "_Members"
    types: "_Members"
    offset: int = 0

    @classmethod
    def of(cls, whole: TypedProblem, check: Callable[[], None] = lambda: None) -> "Merged":
        """Merge the equal items and types of a problem, calling the deadline's `check`
        meanwhile."""
        items = _Members.of(_item_signature(whole), whole.quantities, check)
        types = _Members.of(_type_signature(whole), whole.counts, check)
        problem = whole.select(items.firsts, types.firsts)
        counts = np.minimum(types.totals, items.totals.sum())
        return cls(replace(problem, quantities=items.totals, counts=counts), items, types)

    def restore(self, plan: Plan) -> Plan:
        """Deal the members of each item and type out to the loads, in order."""
        plan = self._split(plan)
        firsts = self.items.places(plan.items, plan.copies * plan.times[plan.loads])
        return Plan.from_homes(
            self.types.at(self.types.places(plan.types, plan.times)),
            self.items.at(ranges(firsts, plan.copies)),
            np.repeat(plan.loads, plan.copies),
            plan.times,
        )

    def project(self, plan: Plan) -> Plan:
        items = np.repeat(self.items.labels[plan.items], plan.copies)
        homes = np.repeat(plan.loads, plan.copies)
        return Plan.from_homes(self.types.labels[plan.types], items, homes, plan.times)

    def _split(self, plan: Plan) -> Plan:
        """The same plan, with a load's repeats cut wherever a member runs out."""
        if (plan.times == 1).all():
            return plan
        starts = np.cumsum(plan.times) - plan.times
        ones = np.ones(len(plan), dtype=np.int64)
        cuts = np.unique(
            np.concatenate(
                [
                    starts,
                    [plan.times.sum()],
                    *self.items.breaks(
                        plan.items, plan.copies, plan.times[plan.loads], starts[plan.loads]
                    ),
                    *self.types.breaks(plan.types, ones, plan.times, starts),
                ]
            )
        )
        return plan.select(np.searchsorted(starts, cuts[:-1], side="right") - 1, np.diff(cuts))


@dataclass(frozen=True, eq=False)
class Listed:
    """A listed problem as a typed one in which every quantity and count is 1."""

    problem: TypedProblem
    offset: int = 0

    @classmethod
    def of(cls, whole: Problem) -> "Listed":
        items, knapsacks = (
            np.ones(size, np.int64) for size in (whole.num_items, whole.num_knapsacks)
        )
        uses, capacities = [whole.weights], [whole.capacities]
        if Feature.CARDINALITIES in whole.features:
            uses, capacities = [*uses, items], [*capacities, whole.most_items]
        variant = None
        if whole.rule is not None:
            size = int(whole.item_ids.max(initial=0)) + 1
            variant = Variant(whole.rule, (), Lists(whole.item_ids, items), size, Fraction(1))
        typed = TypedProblem(
            profits=whole.profits[None],
            uses=np.column_stack(uses)[None],
            quantities=items,
            required=whole.required,
            item_ids=whole.item_ids,
            capacities=np.column_stack(capacities),
            costs=whole.costs,
            counts=knapsacks,
            knapsack_ids=whole.knapsack_ids,
            variant=variant,
            rounds_weights=whole.rounds_weights,
        )
        return cls(typed)

    def restore(self, plan: Plan) -> Ints:
        assignment = unpacked(self.problem.num_items)
        assignment[plan.items] = plan.types[plan.loads]
        return assignment

    def project(self, assignment: Ints) -> Plan:
        types, items = np.arange(self.problem.num_types), np.arange(self.problem.num_items)
        return Plan.from_homes(types, items, assignment)


@dataclass(frozen=True, eq=False)
class _Members:
    """All copies, or all knapsacks, in a line: by their merged label, and then by their member."""

    labels: Ints
    """Each member is merged into its label, which is meaningless for a member with an amount of
    0."""
    order: Ints
    """The members stand in the line in this order."""
    ends: Ints
    """Each member of `order` ends just before this place in the line."""
    totals: Ints
    """Each label takes up so many places in the line."""

    @classmethod
    def of(cls, columns: list[Ints], amounts: Ints, check: Callable[[], None]) -> "_Members":
        check()
        present, labels = np.flatnonzero(amounts), np.zeros(len(amounts), dtype=np.int64)
        labels[present] = classes(*(column[present] for column in columns))
        check()
        order = present[stable_order(labels[present])]
        return cls(
            labels, order, np.cumsum(amounts[order]), sum_by(labels[order], amounts[order], 0)
        )

    @property
    def firsts(self) -> Ints:
        """For each label, its first member."""
        return self.at(np.cumsum(self.totals) - self.totals)

    def places(self, labels: Ints, amounts: Ints) -> Ints:
        """Where each of these demands begins in the line, if they are served in order."""
        order = stable_order(labels)
        before = np.empty(len(labels), dtype=np.int64)
        before[order] = np.cumsum(amounts[order]) - amounts[order]
        unused = self.totals - sum_by(labels, amounts, len(self.totals))
        return before + (np.cumsum(unused) - unused)[labels]

    def at(self, places: Ints) -> Ints:
        """The members at these places."""
        if self.totals.sum() == len(self.order):  # each has one place
            return self.order[places]
        return self.order[np.searchsorted(self.ends, places, side="right")]

    def breaks(self, labels: Ints, each: Ints, times: Ints, starts: Ints) -> tuple[Ints, Ints]:
        """For demands of `each`, repeated `times` and numbered from `starts`, the repeats just
        before and after the places where one member ends and the next begins."""
        first = self.places(labels, each * times)
        low = np.searchsorted(self.ends, first, side="right")
        inside = np.searchsorted(self.ends, first + each * times) - low
        demands = np.repeat(np.arange(len(labels)), inside)
        distances = self.ends[ranges(low, inside)] - first[demands]
        size, start = each[demands], starts[demands]
        return start + distances // size, start - (-distances // size)


def _item_signature(problem: TypedProblem) -> list[Ints]:
    """Columns that are all equal for two items only if no solution can tell them apart."""
    columns = [*problem.uses[0].T, problem.profits[0], problem.required.astype(np.int64)]
    own = np.arange(problem.num_items)
    for matrix in (problem.profits[1:], problem.uses[1:]):
        if matrix.size:
            columns.append(row_classes(np.moveaxis(matrix, 1, 0).reshape(len(own), -1)))
    for key, rule in problem.rules:
        columns += key.item_signature(rule, problem.num_items)
    if problem.variant is not None:
        columns.append(problem.item_ids)
    return columns


def _type_signature(problem: TypedProblem) -> list[Ints]:
    """Columns that are all equal for two types only if no solution can tell them apart."""
    columns = [*problem.capacities.T, problem.costs]
    for matrix in (problem.profits, problem.uses):
        if len(matrix) > 1 and matrix.size:
            columns.append(row_classes(matrix.reshape(len(matrix), -1)))
    for key, own in problem.rules:
        columns += key.type_signature(own, problem.num_types)
    rule = None if problem.variant is None else problem.variant.rule
    if rule is not None and not rule.supports(Shortcut.ALIKE_KNAPSACKS):
        columns.append(problem.knapsack_ids)
    return columns
