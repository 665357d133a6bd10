"""Where every plan has the same profit, its value is one that some knapsacks cost together."""

import math

from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.problem.typed import TypedProblem


class ReachableValues:
    """The values that a plan can have, to which a bound is rounded down."""

    def __init__(self, problem: TypedProblem) -> None:
        self._step, self._profit = problem.step, int(problem.profits[0] @ problem.quantities)
        self._unit, self._costs = max(1, math.gcd(*problem.costs.tolist())), 0
        same_profit = len(problem.profits) == 1 and not problem.profits[0, ~problem.required].any()
        if (
            same_profit
            and not (problem.has_penalty or problem.setup_costs.any())
            and problem.num_types <= PARAMETERS.rounded_types
        ):
            self._costs = self._reachable(problem)

    def below(self, bound: int) -> int:
        least = -((bound - self._profit) // self._unit)
        above = self._costs >> least if 0 <= least < PARAMETERS.rounded_costs else 0
        if not above:
            return bound // self._step * self._step
        return self._profit - (least + (above & -above).bit_length() - 1) * self._unit

    def _reachable(self, problem: TypedProblem) -> int:
        """Bit c is set if some knapsacks cost c units together."""
        costs, limit = 1, PARAMETERS.rounded_costs
        for cost, count in zip(problem.costs.tolist(), problem.counts.tolist(), strict=True):
            units = cost // self._unit
            left, batch = min(count, limit // max(1, units)), 1
            while left > 0:
                costs |= costs << units * min(batch, left)
                left, batch = left - batch, 2 * batch
            costs &= (1 << limit) - 1
        return costs
