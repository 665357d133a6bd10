"""The aggregate knapsack P0 (Lalonde, Côté and Gendron, §3.3) holds too much for a table.

It is solved by the expanding core instead, on values rounded up to integers, so that the result
bounds the true optimum.
"""

from collections.abc import Sequence

import numpy as np

from bpmkp.kernels.knapsack import bounded_knapsack
from bpmkp.model.arrays import Floats
from bpmkp.packing.kinds import EXACT, Kinds, Priced
from bpmkp.tree.pricer import Pricer

TOTAL_VALUE = 2.0**50
STEPS = 20_000_000


class Aggregate(Pricer):
    """Prices one large knapsack at a time, such as the aggregate of all."""

    def price_kinds(
        self,
        kinds: Kinds,
        values: Floats,
        knapsacks: Sequence[int],
        floors: Sequence[float],
        *,
        exact: bool,
    ) -> list[Priced]:
        if any(kinds.counted) or kinds.problem.rule is not None:
            return super().price_kinds(kinds, values, knapsacks, floors, exact=exact)
        copies = np.repeat(np.arange(kinds.num_items), kinds.copies * (values > 0))
        scale = TOTAL_VALUE / max(values[copies].sum(), 1e-200)
        profits, weights = np.ceil(values[copies] * scale).astype(np.int64), kinds.weights[copies]
        priced = []
        for knapsack in knapsacks:
            capacity, steps = kinds.capacities[knapsack], EXACT if exact else STEPS
            chosen, bound = bounded_knapsack(profits, weights, capacity, steps, self.deadline.check)
            priced.append(Priced(copies[chosen].tolist(), bound / scale * (1 + 2.0**-50)))
        return priced
