"""Finding patterns from tables of dynamic programming, which all knapsacks share.

Every knapsack sees the same item values, so one table serves those without a cardinality, and one
with a layer for each count serves the rest. Under a rule each knapsack has a table of its own.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.instance.features import Feature
from bpmkp.kernels.knapsack.patterns import PatternTable
from bpmkp.packing.kind_rule import KindRule, Test
from bpmkp.problem.typed import TypedProblem

STEPS_PER_EFFORT = 200_000
EXACT = 1 << 62
KNOWN = frozenset(
    {Feature.COSTS, Feature.REQUIRED, Feature.COUNTS, Feature.RESOURCES, Feature.RULE}
)


class Lookup(NamedTuple):
    """A table, and what to ask it for one knapsack type."""

    table: PatternTable
    capacity: int
    most_items: int
    room: int
    """The room is the cardinality, or 0 if the table has no layers."""
    allows: Test | None


def suspicion(values: Floats, weights: Ints) -> Floats:
    """Ranks for a search under a rule. A bargain by weight is likely one that the rule limits.

    Once the bargains are decided, the table's bound on the other items is tight.
    """
    return values / (weights + 0.5)


class TableSearch:
    """A search for patterns in a problem that it `suits`, for all knapsack types at once."""

    def __init__(self, problem: TypedProblem, check: Callable[[], None]) -> None:
        self._check, self._quantities = check, problem.quantities
        self._weights = np.ascontiguousarray(problem.uses[0, :, 0])
        self._ids: list[int] = problem.knapsack_ids.tolist()
        self._capacities: list[int] = problem.capacities[:, 0].tolist()
        copies = int(problem.quantities.sum())
        self._most_items: list[int] = problem.capacities[:, 1:].min(axis=1, initial=copies).tolist()
        self._rule = problem.variant if isinstance(problem.variant, KindRule) else None
        self._tests: dict[int, tuple[Test, Ints]] = {}

    @staticmethod
    def suits(problem: TypedProblem) -> bool:
        """Whether its limits are weight, perhaps a cardinality, and perhaps a rule on kinds."""
        return bool(
            problem.features <= KNOWN
            and (not problem.has_rule or isinstance(problem.variant, KindRule))
            and (problem.uses[0, :, 1:] == 1).all()
        )

    def best(
        self, values: Floats, floors: Floats, effort: float
    ) -> Iterator[tuple[list[int], float, float]]:
        """For each type: the best pattern if it beats the floor, a bound, and the effort spent."""
        steps = EXACT if self._rule else int(min(effort * STEPS_PER_EFFORT, EXACT))
        copies = self._quantities * (values >= 0)
        shared = self.lookups(values, range(len(floors)), copies)
        for kind, floor in enumerate(floors.tolist()):
            if self._rule is None:
                lookup = next(shared)
            else:
                self._check()
                if (own := self._rule.own_best(self._ids[kind], values)) is not None:
                    yield own, float(values[own].sum()), 0
                    continue
                (lookup,) = self.lookups(values, [kind], copies)
            table, capacity, most_items, room, allows = lookup
            before = table.steps
            pattern, bound = table.best(capacity, most_items, room, floor, allows, steps)
            yield pattern, bound, (table.steps - before) / STEPS_PER_EFFORT

    def lookups(self, values: Floats, types: Sequence[int], copies: Ints) -> Iterator[Lookup]:
        """For each of these types, a table of at most so many copies of each item."""
        total = int(self._quantities.sum())
        counted = [most < total for most in self._most_items]
        tables: dict[bool, PatternTable] = {}
        for kind in types:
            layered, test = counted[kind], None
            if self._rule is not None:
                test, allowed = self._test(self._rule, kind)
                tables[layered] = self._table(values, [kind], np.minimum(copies, allowed), layered)
            elif layered not in tables:
                alike = [other for other in types if counted[other] == layered]
                tables[layered] = self._table(values, alike, copies, layered)
            most = self._most_items[kind]
            yield Lookup(tables[layered], self._capacities[kind], most, most * layered, test)

    def allows(self, kind: int, pattern: list[int]) -> bool:
        """Whether the rule, if there is one, accepts a pattern in this type."""
        return self._rule is None or self._test(self._rule, kind)[0](tuple(pattern))

    def _table(self, values: Floats, types: list[int], copies: Ints, layered: bool) -> PatternTable:
        weights, capacity = self._weights, max(self._capacities[kind] for kind in types)
        sizes = np.ones_like(weights) if layered else None
        room = max(self._most_items[kind] for kind in types) if layered else 0
        ranks = None if self._rule is None else suspicion(values, weights)
        return PatternTable(values, weights, copies, capacity, self._check, sizes, room, ranks)

    def _test(self, rule: KindRule, kind: int) -> tuple[Test, Ints]:
        """The rule's test for this type, and the copies that it may ever hold."""
        if kind not in self._tests:
            self._check()
            test = rule.test(self._ids[kind])
            fitting = enumerate((self._weights <= self._capacities[kind]).tolist())
            alone = np.array([fits and test((item,)) for item, fits in fitting], dtype=np.bool_)
            self._tests[kind] = test, self._quantities * alone
        return self._tests[kind]
