"""A problem seen by kinds: items that pack alike, and knapsacks that hold alike.

A *pattern* is what one knapsack may hold: a list of item kinds, a kind once for each copy.
Working with kinds leaves no symmetry between copies, or between equal knapsacks.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bpmkp.kernels.patterns import PatternTable
from bpmkp.model.arrays import Floats, Ints, members, unpacked
from bpmkp.model.deadline import Deadline
from bpmkp.model.problem import Problem, Shortcut
from bpmkp.scip.lp import Entries

PRICING_STEPS = 200_000  # for one knapsack; past them a bound stands in for the best pattern
EXACT = 1 << 62


class Priced(NamedTuple):
    pattern: list[int]
    """Empty if none beats the floor."""
    bound: float
    """No pattern is worth more."""


def suspicion(values: Floats, weights: Ints) -> Floats:
    """Ranks for a search under a rule. A bargain by weight is likely one that the rule limits.

    Once the bargains are decided, the table's bound on the other items is tight.
    """
    return values / (weights + 0.5)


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
        self._rules: dict[int, tuple[Callable[[tuple[int, ...]], bool] | None, Ints]] = {}

    @cached_property
    def items(self) -> list[Ints]:
        """The items of each kind: the required first, then by falling profit."""
        order = np.lexsort((-self.problem.profits, ~self.problem.required))
        return [order[places] for places in members(self.of_item[order], self.num_items)]

    @cached_property
    def _item_ids(self) -> list[list[int]]:
        return [self.problem.item_ids[items].tolist() for items in self.items]

    def tables(
        self, values: Floats, knapsacks: Sequence[int], copies: Ints | None = None
    ) -> Iterator[tuple[PatternTable, int]]:
        """For each of these knapsack kinds, a table that prices it, and its room there.

        All see the same values, so one table serves those without a count, and one the rest.
        """
        shared: dict[bool, PatternTable] = {}
        copies = self.copies if copies is None else copies
        for knapsack in knapsacks:
            counted = self.counted[knapsack]
            if self.problem.rule is not None:
                allowed = np.minimum(copies, self.rule(knapsack)[1])
                shared[counted] = self._table(values, [knapsack], allowed)
            elif counted not in shared:
                alike = [other for other in knapsacks if self.counted[other] == counted]
                shared[counted] = self._table(values, alike, copies)
            yield shared[counted], self.cardinalities[knapsack] if counted else 0

    def price(
        self, values: Floats, knapsacks: Sequence[int], floors: Sequence[float], steps: int
    ) -> list[Priced]:
        """The best pattern for each of these knapsack kinds, if it is worth more than its floor."""
        rule = self.problem.rule
        if rule is not None and rule.has_own_pricing:
            return [self._ask_rule(values, knapsack) for knapsack in knapsacks]
        if rule is not None:
            steps = EXACT
        priced = []
        tables = self.tables(values, knapsacks)
        for knapsack, floor, (table, room) in zip(knapsacks, floors, tables, strict=True):
            capacity, count = self.capacities[knapsack], self.cardinalities[knapsack]
            allows = None if rule is None else self.rule(knapsack)[0]
            priced.append(Priced(*table.best(capacity, count, room, floor, allows, steps)))
        return priced

    def rule(self, knapsack: int) -> tuple[Callable[[tuple[int, ...]], bool] | None, Ints]:
        """A variant's test of patterns for this knapsack kind, and the copies it may ever hold."""
        problem = self.problem
        if problem.rule is None:
            return None, self.copies
        if knapsack not in self._rules:
            self.deadline.check()
            knapsack_id = int(problem.knapsack_ids[self.first_knapsacks[knapsack]])
            test = problem.rule.remembering(knapsack_id, self._item_ids)
            fits = self.weights <= self.capacities[knapsack]
            alone = [bool(fits[kind]) and test((kind,)) for kind in range(self.num_items)]
            self._rules[knapsack] = test, self.copies * np.array(alone, dtype=np.bool_)
        return self._rules[knapsack]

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

    def _table(self, values: Floats, knapsacks: Sequence[int], copies: Ints) -> PatternTable:
        capacity = max(self.capacities[knapsack] for knapsack in knapsacks)
        sizes, room = None, 0
        if self.counted[knapsacks[0]]:
            sizes = np.ones(self.num_items, dtype=np.int64)
            room = max(self.cardinalities[knapsack] for knapsack in knapsacks)
        ranks = None if self.problem.rule is None else suspicion(values, self.weights)
        check = self.deadline.check
        return PatternTable(values, self.weights, copies, capacity, check, sizes, room, ranks)

    def _ask_rule(self, values: Floats, knapsack: int) -> Priced:
        problem = self.problem
        assert problem.rule is not None
        knapsack_id = int(problem.knapsack_ids[self.first_knapsacks[knapsack]])
        self.deadline.check()
        ids = problem.rule.checked_pattern(knapsack_id, problem.item_ids, values[self.of_item])
        kind_of = dict(zip(problem.item_ids.tolist(), self.of_item.tolist(), strict=True))
        kinds = np.array([kind_of[item] for item in ids.tolist()], dtype=np.int64)
        if (np.bincount(kinds, minlength=self.num_items) > self.copies).any():
            # The pattern holds copies that this problem has lost, which `values` cannot express.
            table, room = next(self.tables(values, [knapsack]))
            capacity, count = self.capacities[knapsack], self.cardinalities[knapsack]
            return Priced(*table.best(capacity, count, room, 0, self.rule(knapsack)[0]))
        return Priced(sorted(kinds.tolist(), reverse=True), float(values[kinds].sum()))
