"""What the models over single knapsacks share: which knapsacks a better solution may need."""

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.search.search import TypedSearch


def useful_counts(search: TypedSearch) -> Ints:
    """For each type, the most knapsacks that a solution can pay for and still reach the target."""
    problem = search.problem
    earnings = np.where(problem.required[None], problem.profits, np.maximum(problem.profits, 0))
    best = earnings.max(axis=0, initial=earnings.min(initial=0))
    budget = max(0, int(best @ problem.quantities) - search.target)
    affordable = np.where(problem.costs > 0, budget // np.maximum(problem.costs, 1), problem.counts)
    return np.minimum(problem.counts, affordable)
