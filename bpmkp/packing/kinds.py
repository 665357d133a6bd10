"""A problem seen by kinds: items that pack alike, and knapsacks that hold alike.

A *pattern* is what one knapsack may hold: a list of item kinds, a kind once for each copy.
Working with kinds leaves no symmetry between copies, or between equal knapsacks.
"""

import itertools
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from bpmkp.common.arrays import Ints, members, unpacked
from bpmkp.instance.lists import Lists
from bpmkp.lp.soplex import Entries
from bpmkp.packing.kind_rule import KindRule
from bpmkp.packing.tables import TableSearch
from bpmkp.problem.listed import Problem, Shortcut
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline

OUTSIZED = 1.25  # times the next capacity; such a knapsack has far more patterns than the rest


class Kinds:
    """The kinds of item and of knapsack in a problem.

    Both sorts of kind are numbered by increasing weight or capacity.
    """

    def __init__(self, problem: Problem, deadline: Deadline, labels: Ints | None = None) -> None:
        self.problem, self.deadline = problem, deadline
        self.of_item = problem.item_kinds if labels is None else labels
        _, self.first_items, self.copies = np.unique(
            self.of_item, return_index=True, return_counts=True
        )
        self.weights = problem.weights[self.first_items]
        self.of_knapsack = problem.knapsack_kinds
        _, self.first_knapsacks, self.numbers = np.unique(
            self.of_knapsack, return_index=True, return_counts=True
        )
        self.capacities: list[int] = problem.capacities[self.first_knapsacks].tolist()
        limits = problem.most_items
        self.cardinalities: list[int] = limits[self.first_knapsacks].tolist()
        self.counted: list[bool] = (limits < problem.most_that_fit)[self.first_knapsacks].tolist()
        self.num_items, self.num_knapsacks = len(self.weights), len(self.capacities)

    @cached_property
    def items(self) -> list[Ints]:
        """The items of each kind: the required first, then by falling profit."""
        order = np.lexsort((-self.problem.profits, ~self.problem.required))
        return [order[places] for places in members(self.of_item[order], self.num_items)]

    @cached_property
    def tables(self) -> TableSearch:
        """The packer's own way to price and list the patterns of all knapsack kinds."""
        return TableSearch(self.subproblem(range(self.num_knapsacks)), self.deadline.check)

    @property
    def has_outsized_knapsack(self) -> bool:
        """Whether the last kind is one knapsack, which is much larger than the others."""
        is_alone = self.num_knapsacks > 1 and self.numbers[-1] == 1
        return bool(is_alone and self.capacities[-1] > OUTSIZED * self.capacities[-2])

    def subproblem(self, knapsacks: Sequence[int]) -> TypedProblem:
        """What a pricer is asked: the item kinds, and one knapsack of each of these kinds."""
        problem, items, first = self.problem, self.first_items, self.first_knapsacks[knapsacks]
        uses, capacities = [self.weights], [problem.capacities[first]]
        if any(counted := [self.counted[kind] for kind in knapsacks]):
            uses.append(np.ones_like(self.weights))
            capacities.append(np.where(counted, problem.cardinalities[first], problem.num_items))
        rule, ids = None, problem.item_ids[items]
        if problem.rule is not None:
            copies = [problem.item_ids[each].tolist() for each in self.items]
            rule = KindRule(problem.rule, (), Lists(ids, np.ones_like(ids)), 0, ids=copies)
        return TypedProblem(
            profits=problem.profits[None, items],
            uses=np.column_stack(uses)[None],
            quantities=self.copies,
            required=problem.required[items],
            item_ids=ids,
            capacities=np.column_stack(capacities),
            costs=problem.costs[first],
            counts=np.ones_like(first),
            knapsack_ids=problem.knapsack_ids[first],
            variant=rule,
            rounds_weights=problem.rounds_weights,
        )

    def entries(self, pattern: Iterable[int], row: int) -> Entries:
        """A pattern as a column: it supplies the rows of its kinds, and takes from `row`."""
        entries = {row: 1.0}
        for kind in pattern:
            entries[kind] = entries.get(kind, 0) - 1
        return list(entries.items())

    def exchanges(self, rows: dict[int, int]) -> list[Entries]:
        """Columns that spare column generation most of its rounds, and only relax the LP.

        An item's place may go to the next lighter item, and a pattern to the next larger of the
        knapsack kinds in `rows`.
        """
        columns: list[Entries] = []
        if self.problem.supports(Shortcut.LIGHTER_ITEMS):
            columns += [[(kind, -1), (kind + 1, 1)] for kind in range(self.num_items - 1)]
        if self.problem.supports(Shortcut.ALIKE_KNAPSACKS):
            order = sorted(rows)
            for small, large in itertools.pairwise(order):
                if self.cardinalities[small] <= self.cardinalities[large]:
                    columns.append([(rows[small], -1), (rows[large], 1)])
        return columns

    def assignment(self, patterns: Iterable[tuple[int, Sequence[int]]]) -> Ints:
        """Fill a knapsack of the given kind with each pattern, the best items of a kind first."""
        items = [each.tolist()[::-1] for each in self.items]
        knapsacks = [each.tolist()[::-1] for each in members(self.of_knapsack, self.num_knapsacks)]
        assignment = unpacked(self.problem.num_items)
        for knapsack, pattern in patterns:
            home = knapsacks[knapsack].pop()
            assignment[[items[kind].pop() for kind in pattern if items[kind]]] = home
        return assignment
