"""The Lagrangian relaxation L2 of Lalonde, Côté and Gendron, at given multipliers.

With μ on the rows t_j ≤ Σ_i x_ij and θ on the no-goods, the problem falls into m + 1 knapsacks:

    L2(μ) = Σ_i max {μ · x : w · x ≤ c_i}  +  Σ_S (|S| − 1) θ_S
          + max {Σ (p_j − μ_j − θ_j) t_j : w · t ≤ Σ c_i, t in the node's domain}.
"""

import math
from dataclasses import dataclass

import numpy as np

from bpmkp.kernels.knapsack import bounded_knapsack
from bpmkp.model.arrays import Floats, Mask
from bpmkp.model.search import Search
from bpmkp.tree.master import Domain

TOTAL_GAIN = 2.0**50  # the gains are rounded up to integers of this sum
STEPS = 20_000  # past them, a bound stands in for the aggregate knapsack's optimum


@dataclass(frozen=True, eq=False)
class RelaxedLinks:
    """The relaxation L2 at given multipliers, which bounds any domain by one knapsack."""

    search: Search
    gains: Floats
    """p_j − μ_j − θ_j."""
    constant: float
    """The first line of the formula, with a margin for all rounding."""

    def solve(self, domain: Domain) -> tuple[float, Mask]:
        """The bound, and the items of the aggregate knapsack."""
        problem, taken = self.search.problem, domain.lower > 0.5
        room = int(problem.capacities.sum() - problem.weights @ taken)
        if room < 0:
            return -math.inf, taken
        gains = np.maximum(self.gains, 0) * domain.free
        scale = TOTAL_GAIN / max(gains.sum(), 1e-200)
        rounded, check = np.ceil(gains * scale).astype(np.int64), self.search.deadline.check
        check()
        chosen, bound = bounded_knapsack(rounded, problem.weights, room, STEPS, check)
        return self.constant + float(self.gains @ taken) + bound / scale, taken | chosen

    def forcing(self, domain: Domain, item: int, value: int) -> float:
        """The bound with t_j forced to this value."""
        forced = domain.copy()
        forced.lower[item] = forced.upper[item] = value
        return self.solve(forced)[0]

    def probe(self, domain: Domain, target: int) -> bool:
        """Lagrangian probing (§3.7): fix each t_j whose reversal falls short of the target.

        False if the whole domain does. Only a value that no knapsack so far has can fall short.
        """
        bound, chosen = self.solve(domain)
        in_doubt = domain.free & (bound >= target)
        for item in np.flatnonzero(in_doubt).tolist():
            if in_doubt[item]:
                domain.lower[item] = domain.upper[item] = not chosen[item]
                reversed_bound, other = self.solve(domain)
                if reversed_bound < target:
                    domain.lower[item] = domain.upper[item] = chosen[item]
                else:
                    domain.lower[item], domain.upper[item] = 0, 1
                    in_doubt &= other == chosen
        return bound >= target
