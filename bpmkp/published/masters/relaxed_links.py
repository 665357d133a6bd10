"""The Lagrangian relaxation L2 of Lalonde, Côté and Gendron, at given multipliers.

With μ on the rows t_j ≤ Σ_i x_ij and θ on the no-goods, the problem falls into m + 1 knapsacks:

    L2(μ) = Σ_i max {μ · x : w · x ≤ c_i}  +  Σ_S (|S| − 1) θ_S
          + max {Σ (p_j − μ_j − θ_j) t_j : w · t ≤ Σ c_i, t in the node's domain}.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from bpmkp.common.arrays import Floats, Mask
from bpmkp.problem.typed import TypedProblem
from bpmkp.tree.master import Domain
from bpmkp.tree.pricer import Pricer

EFFORT = 1  # past it, a bound stands in for the aggregate knapsack's optimum


@dataclass(frozen=True, eq=False)
class RelaxedLinks:
    """The relaxation L2 at given multipliers, which bounds any domain by one knapsack."""

    pricer: Pricer
    problem: TypedProblem
    """This is the aggregate knapsack, with an item for each t_j."""
    gains: Floats
    """The gain of item j is p_j − μ_j − θ_j."""
    constant: float
    """The constant is the first line of the formula, with a margin for all rounding."""

    def solve(self, domain: Domain) -> tuple[float, Mask]:
        """The bound, and the items of the aggregate knapsack."""
        problem, taken = self.problem, domain.lower > 0.5
        room = problem.capacities - taken @ problem.uses[0]
        if room[0, 0] < 0:
            return -math.inf, taken
        self.pricer.deadline.check()
        rest, gains = replace(problem, capacities=room), self.gains * domain.free
        (best,) = self.pricer.checked_price(rest, gains[None], np.zeros(1), EFFORT)
        bound = self.constant + float(self.gains @ taken) + best.bound
        taken[best.patterns[0]] = True
        return bound, taken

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
