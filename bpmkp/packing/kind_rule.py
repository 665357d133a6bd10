"""A user's rule, asked about item kinds."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from bpmkp.common.arrays import Floats, Ints, rank_within
from bpmkp.problem.variant import Variant

Test = Callable[[tuple[int, ...]], bool]
"""A test says if a pattern is allowed. The pattern is not empty, and has equal kinds side by
side."""


@dataclass(frozen=True, eq=False)
class KindRule(Variant):
    """The variant of a problem whose items are kinds. A kind's copies may be different items."""

    ids: list[list[int]] = field(default_factory=list)
    """Each kind lists here the user's item that each of its copies is."""

    def allows(self, knapsack: int, items: Ints) -> bool:
        assert self.rule is not None
        pairs = zip(items.tolist(), rank_within(items).tolist(), strict=True)
        ids = [self.ids[kind][copy % len(self.ids[kind])] for kind, copy in pairs]
        return self.rule.checked_allows(knapsack, np.array(ids, dtype=np.int64))

    def test(self, knapsack: int) -> Test:
        """`allows` for one knapsack, compiled, and with a memory of the rule's answers."""
        assert self.rule is not None
        return self.rule.remembering(knapsack, self.ids)

    def own_best(self, knapsack: int, values: Floats) -> list[int] | None:
        """The answer of the user's `best_pattern`, if there is one that this problem can hold."""
        if self.rule is None or not self.rule.has_own_pricing:
            return None
        kind_of = {item: kind for kind, ids in enumerate(self.ids) for item in ids}
        items, kinds = np.array(list(kind_of), dtype=np.int64), list(kind_of.values())
        answer = self.rule.checked_pattern(knapsack, items, values[kinds])
        if answer is None:
            return None
        pattern = sorted((kind_of[item] for item in answer.tolist()), reverse=True)
        # It may hold copies that this problem has lost, which `values` cannot express.
        lost = any(pattern.count(kind) > len(self.ids[kind]) for kind in set(pattern))
        return None if lost else pattern
