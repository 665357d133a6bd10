"""Column generation to the very end, with smoothed duals (Wentges, 1997).

The bound depends only on the item rows' multipliers μ. The LP's own jump about, so patterns are
also sought at points between them and the best μ so far. That starts as the better of μ = 0, which
gives the surrogate bound under the aggregate knapsack, and the linear relaxation's μ_j = λ w_j.
"""

import numpy as np

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.common.arrays import Floats
from bpmkp.masters.choice.master import ChoiceMaster
from bpmkp.tree.master import Dual

SHARES = (0.3, 0.1, 0.03)  # of the way from the best μ to the LP's
CONVERGED = 1e-10  # of the value


def converged_value(master: ChoiceMaster) -> float:
    """An upper bound that equals the value of the LP, of a master without pools, counter or cuts.

    Raises:
        Infeasible: With a proof.
    """
    relaxation, domain, kinds = master.relaxation, master.domain, master.kinds
    linear = lagrangian(master.search.problem).multiplier * kinds.weights

    def value(dual: Dual) -> float:
        return dual.value(domain)

    best = min(_priced_at(master, linear), _priced_at(master, 0 * linear), key=value)
    while True:
        columns = len(master.columns)
        dual = relaxation.solve(domain, rounds=1)
        if dual is None:
            return value(best)
        best = min(best, dual, key=value)
        if len(master.columns) == columns or (
            value(best) - relaxation.objective <= CONVERGED * abs(value(best))
        ):
            return value(best)
        for share in SHARES:
            mixed = share * dual.multipliers + (1 - share) * best.multipliers
            best = min(best, _priced_at(master, mixed[: kinds.num_items]), key=value)


def _priced_at(master: ChoiceMaster, values: Floats) -> Dual:
    """The bound at this μ. The aggregate knapsack sees p_j − μ_j."""
    multipliers = np.zeros(len(master.rows))
    multipliers[: len(values)] = values
    if master.aggregate:
        gains = master.profits[master.t] - values[master.kinds.of_item[master.optional]]
        multipliers[master.aggregate_rows[:-1]] = np.maximum(gains, 0)
    return master.price(multipliers)
