"""What values of the items say about a packing.

Give each item kind any value μ, and let v_i be the best pattern value of knapsack i. The losses
of any packing add up to the *gap* g = Σ v_i − Σ μ_j, so there is none if g < 0. With the weights
as values and the capacities as v_i, a loss is a waste and the gap is the total slack.
"""

from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats
from bpmkp.packing.cover.columns import Columns, Remainder
from bpmkp.packing.cover.sampling import Sampling
from bpmkp.packing.cover.search import ROUNDING, CoverSearch
from bpmkp.packing.kinds import Kinds

PRICING_EFFORT = 1  # for one knapsack; past it a bound stands in for the best pattern
ROUND_EFFORT = 0.3  # what a round of pricing takes beside its searches


class Values(NamedTuple):
    """The μ of each item kind, the v_i of each knapsack kind, and the gap, rounded up."""

    items: Floats
    best: list[float]
    gap: float


def priced_at(kinds: Kinds, values: Floats, floors: Floats) -> tuple[Values, list[list[int]]]:
    """The gap at these values, and each knapsack kind's best pattern if it beats its floor."""
    priced = list(kinds.tables.best(values, floors, PRICING_EFFORT))
    kinds.deadline.spend(ROUND_EFFORT + sum(effort for *_, effort in priced))
    best = [bound for _, bound, _ in priced]
    supply, demand = float(kinds.numbers @ best), float(kinds.copies @ values)
    gap = supply - demand + ROUNDING * (supply + float(kinds.copies @ np.abs(values)))
    return Values(values, best, gap), [pattern for pattern, _, _ in priced]


def sampling_by_waste(kinds: Kinds, seed: int) -> Sampling:
    """The search for a packing of all items, whose only budget is the slack."""
    slack = int(kinds.problem.capacities.sum() - kinds.problem.weights.sum())
    none = Columns.omitting_freely(kinds, kinds.copies[:0])
    search = CoverSearch(kinds, kinds.weights * 1.0, list(map(float, kinds.capacities)), none, seed)
    whole = Remainder(np.append(kinds.numbers, kinds.copies), np.array([slack + 0.5]))
    return Sampling(search, whole)
