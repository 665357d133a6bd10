"""The pooled LP, solved by Dantzig-Wolfe decomposition over blocks of items.

With x_gj copies of item j in pool g, and y_k knapsacks of type k open,

    maximise  Σ p_gj x_gj − Σ f_k y_k
    for each item:             Σ_g x_gj ≤ q_j, and = q_j if it is required
    for each row i of pool g:  Σ_j a_ij x_gj ≤ Σ_k b_ik y_k

Any prices λ ≥ 0 on the rows give an item the gain θ_j = max_g (p_gj − Σ_i λ_i a_ij), and a
knapsack the gain η_k = Σ_i λ_i b_ik − f_k. Then

    Σ_required q_j θ_j + Σ_optional q_j max(θ_j, 0) + Σ_k max(η_k · fewest_k, η_k · most_k)

bounds every solution. Only this sum is ever reported, with a margin for its rounding. The LP
solver merely suggests prices, so none of its tolerances can cause a false proof.

A column is one way to send a whole block of items to pools. The LP thus has a few dozen rows,
however many items there are.
"""

import math
from dataclasses import dataclass

import numpy as np

from bpmkp.bounds.pooled.parameters import PARAMETERS
from bpmkp.bounds.pooled.pools import Pool, Row
from bpmkp.common.arrays import Floats, Ints
from bpmkp.kernels.lp.pools import best_pools, block_totals
from bpmkp.lp.generation import ColumnGeneration
from bpmkp.lp.soplex import Entries, LinearProgram
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline

LP_WORTH = 128  # of a typical knapsack in the LP, which suits its absolute tolerances
FIRST_FINE = 8 * LP_WORTH  # for overfilling a row by a whole knapsack; it caps the prices
FINE_GROWTH = 64
LAST_FINE = FIRST_FINE * FINE_GROWTH**3
NOISE = 1e-6  # in the LP's units
ROUND_EFFORT, ENTRIES_PER_EFFORT = 0.2, 100_000  # what pricing takes
RAY = 2.0**60  # prices so many times higher drown every profit


@dataclass(frozen=True, eq=False)
class PricedBound:
    """Prices on the rows, and the bound that they give, which includes a margin for rounding."""

    prices: Floats
    value: float
    homes: Ints
    gains: Floats
    """These are the gains θ. They and `homes` are in the relaxation's own order of the items."""


class PooledRelaxation(ColumnGeneration):
    """The LP for these pools. It keeps its columns when rows are added or counts are limited."""

    lp: LinearProgram

    def __init__(self, problem: TypedProblem, pools: list[Pool], deadline: Deadline) -> None:
        self.problem, self.pools, self.deadline = problem, pools, deadline
        self.is_solved = False
        """This is true if the last solve ran to its end, so that `opened` and `contents` are
        known."""
        self.fewest, self.most = problem.counts * (problem.costs == 0), problem.counts.copy()
        """The number of open knapsacks of each type lies between these."""
        shares = _shares(problem, pools)
        self.order = np.argsort(shares, kind="stable")
        """Items of a size tend to go to the same pool, so a block is a run of this order."""
        self._set_items()
        self._unit = _typical_worth(problem, shares) / LP_WORTH
        self._uses = np.empty((len(self.order), 0))
        self._limits, self._base = np.empty((0, problem.num_types)), np.empty(0)
        self.row_pools, self.row_scales = np.empty(0, dtype=np.int64), np.empty(0)
        self._costly = np.flatnonzero(self.fewest < self.most)
        self._fine, self._fined = float(FIRST_FINE), list[int]()
        self._proposals: list[tuple[Ints, Ints, int]] = []
        """Each round leaves here its homes, the blocks that became columns, and its first
        column."""
        self._start_lp()

    def add_rows(self, rows: list[tuple[int, Row]]) -> None:
        """Add rows, each for the pool of this number. They are scaled by powers of two."""
        pools = np.array([pool for pool, _ in rows], dtype=np.int64)
        scales = np.array([2.0 ** -int(row.limits.max()).bit_length() for _, row in rows])
        uses = np.empty((len(self.order), len(rows)))
        limits = np.zeros((len(rows), len(self.most)))
        for place, (pool, row) in enumerate(rows):
            uses[:, place] = row.uses[self.order] * scales[place]
            limits[place, self.pools[pool].types] = row.limits * scales[place]
        self._add(pools, scales, uses, limits, np.zeros(len(rows)))

    def demand(self, amounts: Ints, least: int) -> None:
        """Add the row Σ amounts · y ≥ least."""
        scales = np.array([2.0 ** -int(amounts.max()).bit_length()])
        uses, pools = np.zeros((len(self.order), 1)), np.zeros(1, dtype=np.int64)
        self._add(pools, scales, uses, scales[:, None] * amounts, scales * least)

    def limit_counts(self, fewest: Ints, most: Ints) -> None:
        """From now on, bound only the solutions that open so many knapsacks of each type."""
        changed = ((fewest != self.fewest) | (most != self.most))[self._costly]
        for column in np.flatnonzero(changed).tolist():
            self.lp.set_bounds(column, fewest[self._costly[column]], most[self._costly[column]])
        self.fewest, self.most = fewest, most

    def bound_at(self, prices: Floats) -> PricedBound:
        """The bound of these prices. Rows that are newer than they are have the price 0."""
        prices = np.append(prices, np.zeros(len(self.row_pools) - len(prices)))
        homes, gains = best_pools(
            self._profits, self._uses, self.row_pools, prices, self._required, self.deadline.check
        )
        self.deadline.spend(ROUND_EFFORT + self._uses.size / ENTRIES_PER_EFFORT)
        earned = np.where(homes >= 0, gains, 0) * self._quantities
        worth, opened = self._best_counts(prices)
        owed = (prices * self._base).sum()
        value = earned.sum() + ((worth - self.problem.costs) * opened).sum() - owed
        # A pool that could be an item's best charges it no more than its profit less its gain.
        magnitude = 2 * self._turnover + np.abs(earned).sum() + (worth * self.most).sum() + owed
        margin = magnitude * (len(gains) + len(prices) + len(worth) + 8) * 2.0**-52
        return PricedBound(prices, float(value + margin), homes, gains)

    def solve(self, start: Floats, target: float) -> PricedBound:
        """The best prices found from these, stopping once the bound is below the target."""
        self._best, self._target, self.is_solved = self.bound_at(start), target, False
        if not self._proposals:
            self._propose(self._best, None)
            if len(self.pools) > PARAMETERS.pools:
                self._keep(*self._balanced())
        if self._goes_on:
            self.generate()
        return self._best

    def price(self, duals: Floats) -> bool:
        objective, prices = self.lp.objective * self._unit, duals[2 * self._num_blocks :]
        for weight in PARAMETERS.smoothing, 0:
            priced = self.bound_at(weight * self._best.prices + (1 - weight) * prices * self._unit)
            self._keep(priced)
            if self._is_close(self._best.value, objective, self._target):
                break
            if self._propose(priced, duals):
                return self._goes_on
        self._values = self.lp.values()
        self.is_solved = self._values[self._fined].max(initial=0) < NOISE
        if self.is_solved:
            return False
        self._keep(self.bound_at(self._best.prices * RAY))
        return self._goes_on and self._raise_fine()

    def add_columns(self) -> None:
        """Add nothing: `_propose` has added the columns, since it records their places."""

    def _keep(self, *others: PricedBound) -> None:
        self._best = min(self._best, *others, key=lambda each: each.value)

    def opened(self) -> Floats:
        """How many knapsacks of each type the LP opens: y."""
        opened = self.most.astype(np.float64)
        opened[self._costly] = self._values[: len(self._costly)]
        return opened

    def contents(self) -> Floats:
        """The copies that the LP puts into each pool: x, as pools by items."""
        shares = np.zeros((len(self.pools) + 1, len(self.order)))
        for homes, blocks, first in self._proposals:
            values = self._values[first : first + len(blocks)]
            for place in np.flatnonzero(values > NOISE).tolist():
                run = slice(*self._ends[blocks[place] : blocks[place] + 2])
                shares[homes[run], self.order[run]] += values[place]
        return shares[:-1] * self.problem.quantities

    @property
    def _goes_on(self) -> bool:
        work = self.lp.pivots * len(self.row_pools)
        has_effort = self.rounds < PARAMETERS.rounds and work < PARAMETERS.work
        return has_effort and self._best.value >= self._target

    def _set_items(self) -> None:
        problem, order = self.problem, self.order
        profits = np.column_stack([np.where(g.takes, g.profits, -np.inf) for g in self.pools])
        self._profits = profits[order]
        self._quantities = problem.quantities[order].astype(np.float64)
        self._required = (problem.required & (problem.quantities > 0))[order].view(np.uint8)
        largest = np.abs(problem.profits).max(axis=0)
        self._turnover = float((largest * 1.0 * problem.quantities).sum())
        self._turnover += float((problem.costs * 1.0 * problem.counts).sum())
        self._num_blocks = min(len(order), PARAMETERS.blocks)
        self._ends = np.arange(self._num_blocks + 1) * len(order) // self._num_blocks

    def _start_lp(self) -> None:
        """The columns of a block add up to 1, which takes two rows. The first columns are y."""
        self.lp, self._num_columns = LinearProgram(self.deadline), 0
        blocks, costs = self._num_blocks, self.problem.costs[self._costly]
        self.lp.add_rows([[]] * 2 * blocks, [1.0] * blocks + [-1.0] * blocks)
        self._add_columns([[]] * len(costs), (-costs / self._unit).tolist())
        for column, count in enumerate(self.most[self._costly].tolist()):
            self.lp.set_bounds(column, 0, count)
        self._values = np.zeros(len(costs))

    def _add(self, pools: Ints, scales: Floats, uses: Floats, limits: Floats, base: Floats) -> None:
        """Add the rows base + uses · x ≤ limits · y, each of which may be overfilled for a fine."""
        rows = range(len(pools))
        entries = np.zeros((len(rows), self._num_columns))
        entries[:, : len(self._costly)] = -limits[:, self._costly]
        for homes, blocks, first in self._proposals:
            self.deadline.check()
            totals = block_totals(self._profits, uses, pools, homes, self._quantities, self._ends)
            entries[:, first : first + len(blocks)] = totals[blocks, :-1].T
        first_row = 2 * self._num_blocks + len(self.row_pools)
        free = (limits * (self.problem.costs == 0) * self.most).sum(axis=1)
        self.lp.add_rows(_nonzeros(entries), (free - base).tolist())
        self._fined += [self._num_columns + place for place in rows]
        overfills = [[(first_row + place, -1.0)] for place in rows]
        self._add_columns(overfills, [-self._fine] * len(rows))
        self._uses, self._limits = np.hstack([self._uses, uses]), np.vstack([self._limits, limits])
        self.row_pools, self._base = np.append(self.row_pools, pools), np.append(self._base, base)
        self.row_scales = np.append(self.row_scales, scales)

    def _add_columns(self, columns: list[Entries], profits: list[float]) -> None:
        self.lp.add_columns(columns, profits)
        self._num_columns += len(columns)

    def _balanced(self) -> list[PricedBound]:
        """Raise the prices of overfilled rows and lower the others, by ever smaller factors."""
        prices, tried = np.full(len(self.row_pools), LP_WORTH * self._unit), list[PricedBound]()
        for pace in np.geomspace(1, 0.002, PARAMETERS.balancing_steps):
            tried = [*tried[-3:], self.bound_at(prices)]
            used = self._totals(tried[-1].homes)[:, :-1].sum(axis=0)
            room = np.einsum("ik,k->i", self._limits, self._best_counts(prices)[1])
            # The common level of the prices moves the totals little, so it gets a step of its own.
            level = np.sign((prices * (used - room)).sum())
            prices = prices * np.exp(pace * (level + (used - room) / (used + room + NOISE) / 10))
        for priced in tried:
            self._propose(priced, None)
        return tried

    def _best_counts(self, prices: Floats) -> tuple[Floats, Ints]:
        """What a knapsack of each type is worth at these prices, and how many would open."""
        worth = np.einsum("i,ik->k", prices, self._limits)
        return worth, np.where(worth > self.problem.costs, self.most, self.fewest)

    def _totals(self, homes: Ints) -> Floats:
        return block_totals(
            self._profits, self._uses, self.row_pools, homes, self._quantities, self._ends
        )

    def _propose(self, priced: PricedBound, duals: Floats | None) -> bool:
        """Add the blocks' answers to these prices, if they gain under the duals. Say if any did."""
        totals, own = self._totals(priced.homes), np.eye(self._num_blocks)
        columns, profits = np.hstack([own, -own, totals[:, :-1]]), totals[:, -1] / self._unit
        blocks = np.arange(self._num_blocks)
        if duals is not None:
            blocks = np.flatnonzero(profits - np.einsum("bi,i->b", columns, duals) > NOISE)
        if len(blocks):
            self._proposals.append((priced.homes, blocks, self._num_columns))
            self._add_columns(_nonzeros(columns[blocks]), profits[blocks].tolist())
        return len(blocks) > 0

    def _is_close(self, bound: float, objective: float, target: float) -> bool:
        """Whether more rounds would gain too little, and could not reach the target either."""
        return bound - objective <= PARAMETERS.tolerance * abs(bound) and objective >= target

    def _raise_fine(self) -> bool:
        if self._fine >= LAST_FINE:
            return False
        self._fine *= FINE_GROWTH
        for column in self._fined:
            self.lp.set_profit(column, -self._fine)
        return True


def _shares(problem: TypedProblem, pools: list[Pool]) -> Floats:
    """For each item, the greatest share that it takes of a resource of the largest knapsack."""
    largest = np.max([pool.largest for pool in pools], axis=0)
    return (problem.uses.min(axis=0) / np.maximum(largest, 1)).max(axis=1).clip(max=1)


def _typical_worth(problem: TypedProblem, shares: Floats) -> float:
    """About what one knapsack earns or costs, as a power of two."""
    needed = max(1.0, float((shares * problem.quantities).sum()))
    profit = float((np.abs(problem.profits).mean(axis=0) * problem.quantities).sum())
    return 2.0 ** math.ceil(math.log2(1 + profit / needed + problem.costs.max()))


def _nonzeros(matrix: Floats) -> list[Entries]:
    """The entries of each line of the matrix."""
    lines, places = np.nonzero(matrix)
    entries = list(zip(places.tolist(), matrix[lines, places].tolist(), strict=True))
    ends = np.searchsorted(lines, np.arange(len(matrix) + 1)).tolist()
    return [entries[ends[line] : ends[line + 1]] for line in range(len(matrix))]
