"""The master of BP-MKP (Lalonde, Côté and Gendron, §3), for a plain problem.

Column generation ends once ⌊L2(μ)⌋ is down to the LP's value z (§3.3). It is helped by subgradient
steps (§3.4): 500 from μ = 0 at the root, 50 at each other node, and 10 in each round of pricing
after a node's fifth. With g_j = Σ_i x_ij − t_j,

    μ ← max(0, μ − α g (L2(μ) − max(LB, z)) / ‖g‖²),

where α starts at 2, and halves whenever five steps in a row bring no better bound. The paper aims
at LB alone, which overshoots while the best solution is poor; no μ takes L2 below z.
"""

import math
from dataclasses import dataclass

import numpy as np

from bpmkp.common.arrays import Floats
from bpmkp.masters.choice.checks import Checks
from bpmkp.masters.choice.diving import DivableMaster
from bpmkp.masters.choice.master import GAINFUL, PRICING_EFFORT
from bpmkp.published.masters.relaxed_links import RelaxedLinks
from bpmkp.search.search import Search
from bpmkp.tree.master import Domain, Dual
from bpmkp.tree.node import Node
from bpmkp.tree.pricer import Pricer


@dataclass(frozen=True)
class SubgradientParameters:
    """The subgradient steps of §3.4, as the text above describes them."""

    root_steps: int = 500
    """The root takes so many steps from μ = 0, which also gives the first columns."""
    node_steps: int = 50
    """Each node below the root takes so many steps from the LP's duals."""
    round_steps: int = 10
    """Each round of pricing after the unaided ones takes so many steps."""
    unaided_rounds: int = 5
    """So many rounds of pricing go without subgradient steps, as most nodes converge within
    them."""
    patience: int = 5
    """After so many steps without a better bound, α halves."""
    first_alpha: float = 2.0
    """α starts at this, the longest step that still converges."""
    last_alpha: float = 1e-5
    """The steps end at this α, since shorter ones no longer move the bound."""


SUBGRADIENT = SubgradientParameters()


@dataclass
class _Visit:
    """How far column generation has got at a node."""

    node: Node
    rounds: int = 0
    lp_value: float = -math.inf
    bound: float = math.inf
    best: RelaxedLinks | None = None


class AggregateMaster(DivableMaster):
    """The choice master with the aggregate knapsack, helped by subgradient steps.

    Its variables are the t_j alone. It learns of the tree's current node from its pricer.
    """

    def __init__(self, search: Search, checks: Checks, pricer: Pricer, aggregate: Pricer) -> None:
        super().__init__(search, checks, pricer, (), aggregate, counted=False, exchanges=False)
        self._first_cut = len(self.rows)
        self._visit: _Visit | None = None
        self._converged = False

    def relaxed(self, node: Node | None) -> RelaxedLinks | None:
        """L2 at the best multipliers found at this node, if it is the last one priced."""
        return self._visit.best if self._visit and self._visit.node is node else None

    def loss(self, dual: Dual, domain: Domain, variable: int, value: int) -> float:
        visit = self._visit
        if visit is None or visit.best is None or visit.node.domain is not domain:
            return super().loss(dual, domain, variable, value)
        return visit.bound - visit.best.forcing(domain, variable, value)

    def generate(self, multipliers: Floats, *, farkas: bool) -> None:
        node = self.pricer.node
        if node is None or farkas:
            super().generate(multipliers, farkas=farkas)
            if node is not None:
                self._add_least_pattern(node.domain)
            return
        if self._visit is None or self._visit.node is not node:
            self._visit = _Visit(node)
        visit, noise = self._visit, GAINFUL * self.unit
        visit.rounds += 1
        visit.lp_value = self._lp_value(multipliers, node.domain)
        if visit.rounds == 1:
            self._subgradient(
                visit,
                multipliers,
                SUBGRADIENT.node_steps if self.columns else SUBGRADIENT.root_steps,
            )
        elif visit.rounds > SUBGRADIENT.unaided_rounds:
            self._subgradient(visit, multipliers, SUBGRADIENT.round_steps)
        self._converged = node.branch.bound <= visit.lp_value + noise
        super().generate(multipliers, farkas=False)
        supply = float(self.kinds.numbers @ multipliers[list(self.knapsack_rows.values())])
        values = multipliers[: self.kinds.num_items]
        bound, taken = self._evaluate(visit, multipliers, values, supply)
        if bound > visit.lp_value + noise:
            self.add_aggregate_pattern(taken)
        self._converged = False

    def fix(self, dual: Dual, domain: Domain, target: int) -> bool:
        """A node is probed once, and its children inherit what that fixes."""
        if not super().fix(dual, domain, target):
            return False
        node = self.pricer.node
        if node is None or domain is not node.domain or (relaxed := self.relaxed(node)) is None:
            return True
        free = int(domain.free.sum())
        promising = relaxed.probe(domain, target)
        self.search.stats["probed"] += free - int(domain.free.sum())
        return promising and self.propagate(domain)

    def _is_new(self, knapsack: int, pattern: list[int]) -> bool:
        return not self._converged and super()._is_new(knapsack, pattern)

    def _add_least_pattern(self, domain: Domain) -> None:
        """Only an aggregate pattern with all the items fixed to 1 can make the LP feasible."""
        problem, taken = self.search.problem, np.flatnonzero(domain.lower)
        if problem.weights[taken].sum() <= problem.capacities.sum():
            self.add_aggregate_pattern(taken.tolist())

    def _lp_value(self, duals: Floats, domain: Domain) -> float:
        """The LP's value, by duality. It steers, and proves nothing."""
        rows, variables, coefficients, limits = self._entries()
        charges = np.bincount(variables, coefficients * duals[rows], len(self.profits))
        return Dual(duals, self.profits - charges, float(duals @ limits)).value(domain)

    def _evaluate(
        self, visit: _Visit, duals: Floats, values: Floats, supply: float
    ) -> tuple[float, list[int]]:
        """Bound the node by L2 with μ = values and θ from the duals. Also gives the t_j at 1."""
        charges, constant = values[self.kinds.of_item], supply
        for cut in np.flatnonzero(duals[self._first_cut :]) + self._first_cut:
            variables, coefficients, limit = self.rows[cut]
            charges[variables] += duals[cut] * coefficients
            constant += duals[cut] * limit
        size, branch = len(self.profits), visit.node.branch
        magnitude = supply + np.abs(self.profits).sum() + values @ self.kinds.copies
        magnitude += 2 * size * duals[self._first_cut :].sum()
        margin = magnitude * (len(self.rows) + size + 8) * 2.0**-53
        assert self.aggregate is not None
        gains = self.profits - charges
        relaxed = RelaxedLinks(self.aggregate, self.aggregate_problem, gains, constant + margin)
        bound, taken = relaxed.solve(visit.node.domain)
        if bound < visit.bound:
            visit.bound, visit.best = bound, relaxed
            branch.bound = min(branch.bound, math.floor(max(bound, self.search.value)))
        return bound, np.flatnonzero(taken).tolist()

    def _subgradient(self, visit: _Visit, duals: Floats, steps: int) -> None:
        """Lower the node's bound, and add patterns: all at the root, else those that gain."""
        kinds, search, at_root = self.kinds, self.search, not self.columns
        numbers = kinds.numbers.tolist()
        values, aim = duals[: kinds.num_items] * (not at_root), max(search.value, visit.lp_value)
        alpha, best, stalled, floors = SUBGRADIENT.first_alpha, math.inf, 0, np.zeros(len(numbers))
        for _ in range(steps):
            search.stats["subgradient_steps"] += 1
            priced = self.price_knapsacks(values, floors, PRICING_EFFORT)
            supply = sum(
                number * max(0, each.bound) for number, each in zip(numbers, priced, strict=True)
            )
            bound, taken = self._evaluate(visit, duals, values, supply)
            if visit.node.branch.bound < search.target:
                return
            patterns = [each.patterns[0] if each.patterns else [] for each in priced]
            self._add_patterns(patterns, taken, None if at_root else duals.tolist())

            best, stalled = (bound, 0) if bound < best else (best, stalled + 1)
            if stalled == SUBGRADIENT.patience:
                alpha, stalled = alpha / 2, 0
            packed = [kind for n, each in zip(numbers, patterns, strict=True) for kind in each * n]
            slope = np.bincount(np.array(packed, dtype=np.int64), minlength=kinds.num_items)
            slope -= np.bincount(kinds.of_item[taken], minlength=kinds.num_items)
            if (
                alpha < SUBGRADIENT.last_alpha
                or not slope.any()
                or bound < aim + GAINFUL * self.unit
            ):
                return
            values = np.maximum(values - alpha * (bound - aim) / float(slope @ slope) * slope, 0)

    def _add_patterns(
        self, patterns: list[list[int]], taken: list[int], duals: list[float] | None
    ) -> None:
        least = GAINFUL * self.unit

        def gains(rows: list[int], own_row: int) -> bool:
            return duals is None or sum(map(duals.__getitem__, rows)) > duals[own_row] + least

        for (knapsack, row), pattern in zip(self.knapsack_rows.items(), patterns, strict=True):
            if pattern and gains(pattern, row):
                self.add_pattern(knapsack, pattern)
        links = self.aggregate_rows
        if gains([links[item] for item in taken], links[-1]):
            self.add_aggregate_pattern(taken)
