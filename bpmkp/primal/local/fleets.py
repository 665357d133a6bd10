"""Other knapsacks for the same copies, at less cost.

Changing one knapsack at a time rarely finds the fleet whose cost is just below the best so far. So
fleets near the present one are drawn, and one of the roomiest is tried as it is.
"""

import numpy as np
from numpy.random import Generator

from bpmkp.common.arrays import UNPACKED, Floats, Ints, rank_within
from bpmkp.primal.local.sampling import Sample
from bpmkp.problem.typed import TypedProblem

DRAWS = 400  # of fleets, all in one pass of numpy
CHANGED_TYPES = 3  # in one draw, on average
REACHES = 4  # a draw changes a count by up to 1, 2, 4 or 8
FINALISTS = 4  # the roomiest draws, of which one is taken at random so that rounds differ


def with_cheaper_fleet(problem: TypedProblem, sample: Sample, random: Generator) -> Sample | None:
    """The sample with a cheaper fleet of knapsacks. The copies of those that go are left out.

    None if no draw has room for all copies.
    """
    types, rows = np.unique(sample.types, return_inverse=True)
    uses = problem.uses[:, sample.items].min(axis=0)
    shares = (uses / np.maximum(uses.sum(axis=0), 1)).sum(axis=1) + 1e-9
    packed = sample.homes != UNPACKED
    fills = np.bincount(sample.homes[packed], shares[packed], len(rows))
    used = np.bincount(rows[fills > 0], minlength=len(types))
    fleets = _cheaper(used, np.bincount(rows), problem.costs[types], random)
    supplies = fleets.astype(float) @ problem.capacities[types]
    roominess = ((supplies + 1e-9) / (uses.sum(axis=0) + 1e-9)).min(axis=1)
    finalists = np.argsort(-roominess, kind="stable")[: min(FINALISTS, (roominess >= 1).sum())]
    if len(finalists) == 0:
        return None
    return _kept(sample, rows, fills, fleets[random.choice(finalists)])


def _cheaper(used: Ints, counts: Ints, costs: Ints, random: Generator) -> Ints:
    """Distinct fleets, a row each. In each, one type takes up what the others leave to spend."""
    reach, shape = 2 ** random.integers(REACHES), (DRAWS, len(used))
    changes = random.integers(-reach, reach + 1, shape)
    fleets = np.clip(used + changes * (random.random(shape) < CHANGED_TYPES / len(used)), 0, counts)
    budget, last = used @ costs - 1, random.integers(len(used), size=DRAWS)
    more = (budget - fleets @ costs) // np.maximum(costs[last], 1)
    fleets[np.arange(DRAWS), last] += more
    fleets = np.clip(fleets, 0, counts)
    return np.unique(fleets[fleets @ costs <= budget], axis=0)


def _kept(sample: Sample, rows: Ints, fills: Floats, fleet: Ints) -> Sample:
    """The sample with only the fullest knapsacks of each type."""
    order = np.argsort(-fills, kind="stable")
    kept = np.sort(order[rank_within(rows[order]) < fleet[rows[order]]])
    numbers = np.full(len(rows) + 1, UNPACKED)
    numbers[kept] = np.arange(len(kept))
    return sample._replace(types=sample.types[kept], homes=numbers[sample.homes])
