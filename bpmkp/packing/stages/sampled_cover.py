"""Packing from the fractional cover of greatest entropy, with no LP.

If there is no fractional cover, the values that the search for one reaches prove so. Otherwise a
beam searches a sample of its patterns.
"""

from dataclasses import dataclass

import numpy as np

from bpmkp.instance.features import Feature
from bpmkp.packing.answer import DOES_NOT_FIT, UNDECIDED, Answer, Stage
from bpmkp.packing.cover.sampling import can_afford
from bpmkp.packing.cover.search import COVER
from bpmkp.packing.cover.values import priced_at, sampling_by_waste
from bpmkp.packing.kinds import Kinds
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline


@dataclass(frozen=True)
class SampledCover(Stage):
    """A beam search in a sample of patterns. It decides most tight packings of a few items a
    knapsack, in tens of milliseconds."""

    least_effort: int = 10
    """The shortest run of this stage takes about this effort."""
    share: float = 0.1
    """The stage gets this share of the effort: a beam mostly succeeds at once, and the exact cover
    goes on."""

    _name = "sampled-cover"
    features = Feature.named("cardinalities rule")

    def _suits(self, problem: Problem, effort: int) -> bool:
        is_short = problem.num_items <= COVER.most_items_each * problem.num_knapsacks
        affordable = can_afford(problem.num_knapsacks, effort * self.share)
        return is_short and affordable and effort >= self.least_effort

    def pack(self, problem: Problem, effort: int, seed: int, deadline: Deadline) -> Answer:
        kinds = Kinds(problem, deadline)
        if kinds.num_items + kinds.num_knapsacks > COVER.most_kinds:
            return UNDECIDED
        sampling = sampling_by_waste(kinds, seed)
        if sampling.spread.exists:
            return sampling.run(effort * self.share)
        values, _ = priced_at(kinds, sampling.spread.theta, np.zeros(kinds.num_knapsacks))
        return DOES_NOT_FIT if values.gap < 0 else UNDECIDED
